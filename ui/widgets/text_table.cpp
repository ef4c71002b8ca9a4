#include "ui/widgets/text_table.hpp"

#include <QHeaderView>

#include "ui/qt_text.hpp"

namespace ghostphase::ui {

TextTable::TextTable(const QString& name, const QString& tooltip) {
    setObjectName(name);
    setToolTip(plain_tooltip(tooltip));
    setEditTriggers(NoEditTriggers);
    setTabKeyNavigation(false);
    setHorizontalScrollMode(ScrollPerPixel);
    verticalHeader()->hide();
}

void TextTable::set_rows(const std::vector<std::vector<std::string>>& rows) {
    clear();
    setRowCount(std::max(static_cast<int>(rows.size()) - 1, 0));
    setColumnCount(rows.empty() ? 0 : static_cast<int>(rows.front().size()));
    for (int column = 0; column < columnCount(); ++column) {
        setHorizontalHeaderItem(column, new QTableWidgetItem(qt(rows.front()[column])));
        for (int row = 0; row < rowCount(); ++row) {
            auto* cell = new QTableWidgetItem(qt(rows[row + 1].at(column)));
            cell->setTextAlignment(Qt::AlignVCenter |
                                   (column == 0 ? Qt::AlignLeft : Qt::AlignRight));
            setItem(row, column, cell);
        }
    }
    resizeColumnsToContents();
}

}  // namespace ghostphase::ui
