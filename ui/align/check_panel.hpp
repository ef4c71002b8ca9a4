#pragma once

#include <QWidget>
#include <atomic>

#include "core/lab/bench_keeper.hpp"
#include "core/lab/check_history.hpp"
#include "ui/control/background_task.hpp"

class QLabel;
class QProgressBar;
class QPushButton;
class QTimer;

namespace ghostphase::ui {

class CurvePlot;
class TextTable;
class Workbench;

/// The morning's check, beside this bench's earlier ones.
class CheckPanel : public QWidget {
public:
    explicit CheckPanel(Workbench& workbench);

    /// It takes the check, or cancels it. The page places it.
    QPushButton* button() const { return button_; }

protected:
    void showEvent(QShowEvent* event) override;

private:
    void start();
    void show_state();
    void show_report(const CheckReport& report);

    Workbench& workbench_;
    QPushButton* button_;
    TextTable* table_;
    CurvePlot* spectrum_;
    QLabel* warnings_;
    QProgressBar* bar_;
    QTimer* progress_timer_;
    std::string shown_bench_;
    std::atomic<double> share_done_ = 0;
    std::shared_ptr<BenchLoan> loan_;
    BackgroundTask checking_;
};

}  // namespace ghostphase::ui
