#pragma once

#include <QDialog>

#include "core/lab/series_table.hpp"
#include "ui/control/background_task.hpp"
#include "ui/control/settings_model.hpp"

class QComboBox;
class QLabel;
class QLineEdit;

namespace ghostphase::ui {

/// Asks which settings of a recipe to vary, and says how long that takes.
class SeriesDialog : public QDialog {
public:
    SeriesDialog(Settings recipe, const FileCodecs& codecs, QWidget* parent);

    /// Throws InputError.
    Series series() const;

private:
    struct AxisRow {
        QComboBox* key;
        QLineEdit* values;
    };

    QLayout* add_axis_row();
    void estimate();

    Settings recipe_;
    const FileCodecs& codecs_;
    SettingsModel choices_;
    std::vector<AxisRow> rows_;
    QLabel* verdict_;
    QPushButton* queue_;
    BackgroundTask estimator_;
};

void show_series_table(QWidget* parent, const SeriesTable& table);

}  // namespace ghostphase::ui
