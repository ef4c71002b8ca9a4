#pragma once

#include <QDialog>

#include "core/analysis/analysis.hpp"
#include "ui/control/background_task.hpp"
#include "ui/figures/figure.hpp"

class QLabel;
class QListWidget;

namespace ghostphase::ui {

class SettingsForm;
class SettingsModel;

/// Shows the figure as it will be saved, beside the choices that shape it.
class FigureDialog : public QDialog {
public:
    /// The choices below `review.figure.` are changed in `choices`, so that the session keeps them.
    FigureDialog(Analysis analysis, SettingsModel& choices, QWidget* parent);

    /// Once it is accepted.
    const Path& file() const { return file_; }
    /// Throws InputError.
    Figure figure() const;

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    QWidget* make_form();
    void list_panels();
    void take_panels();
    void draw_preview();
    void ask_for_file();

    Analysis analysis_;
    SettingsModel& choices_;
    QListWidget* panels_;
    SettingsForm* panel_form_;
    QLabel* preview_;
    QLabel* verdict_;
    QPushButton* save_;
    Path file_;
    BackgroundTask painter_;
};

}  // namespace ghostphase::ui
