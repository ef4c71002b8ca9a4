#pragma once

#include <QTableWidget>
#include <string>
#include <vector>

namespace ghostphase::ui {

/// A table to read, whose cells are plain text.
class TextTable : public QTableWidget {
public:
    TextTable(const QString& name, const QString& tooltip);

    /// The first row is the heading.
    void set_rows(const std::vector<std::vector<std::string>>& rows);
};

}  // namespace ghostphase::ui
