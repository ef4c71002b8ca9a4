#pragma once

#include <QWidget>

#include "core/lab/listeners.hpp"
#include "ui/align/calibration_plots.hpp"

class QComboBox;
class QLabel;
class QProgressBar;
class QPushButton;
class QTimer;

namespace ghostphase::ui {

class Workbench;

/// Follows a calibration, plots its curves, and changes the bench only when the user agrees.
class CalibrationPanel : public QWidget {
    Q_OBJECT
public:
    explicit CalibrationPanel(Workbench& workbench);

    /// One for each calibration. The page places them.
    QWidget* buttons() const { return buttons_; }

signals:
    void started();

private:
    QWidget* make_buttons();
    void run(const CalibrationKind& kind);
    void follow_start();
    void follow_end();
    void show_outcome(std::shared_ptr<const CalibrationOutcome> outcome);
    void show_plot(int index);
    void show_state();
    void apply();
    void discard();

    Workbench& workbench_;
    QWidget* buttons_;
    QComboBox* plot_names_;
    CurvePlot* plot_;
    QLabel* text_;
    QProgressBar* bar_;
    QPushButton* apply_;
    QPushButton* discard_;
    QTimer* progress_timer_;
    std::shared_ptr<const CalibrationOutcome> outcome_;
    std::vector<PlotContent> plots_;
    bool can_apply_ = false;
    bool is_discarded_ = false;
    std::vector<Subscription> subscriptions_;
};

}  // namespace ghostphase::ui
