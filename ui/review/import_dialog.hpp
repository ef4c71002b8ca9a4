#pragma once

#include <QDialog>

#include "core/analysis/source.hpp"
#include "core/formats/file_codecs.hpp"
#include "ui/control/background_task.hpp"
#include "ui/control/settings_model.hpp"

class QLabel;

namespace ghostphase::ui {

class PictureGrid;

/// Reads another program's table, showing its first lines and the picture that it would give.
class ImportDialog : public QDialog {
public:
    /// One file, or one for each step.
    ImportDialog(const QStringList& files, const FileCodecs& codecs, QWidget* parent);

    /// Null until the choices make sense of the table.
    const SharedSource& source() const { return source_; }

private:
    QWidget* make_form();
    QWidget* make_first_lines() const;
    void read();
    void show_verdict(const QString& text, const char* role);

    std::vector<Path> files_;
    const FileCodecs& codecs_;
    SettingsModel choices_;
    SharedSource source_;
    PictureGrid* preview_;
    QLabel* verdict_;
    QPushButton* import_;
    BackgroundTask reader_;
};

}  // namespace ghostphase::ui
