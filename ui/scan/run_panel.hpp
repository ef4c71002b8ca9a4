#pragma once

#include <QTimer>
#include <QWidget>
#include <optional>

#include "core/scan/scan.hpp"
#include "ui/control/background_task.hpp"

class QLabel;
class QPushButton;

namespace ghostphase::ui {

class Workbench;

/// What the next scan will take, and the buttons that start, pause and stop scans.
class RunPanel : public QWidget {
    Q_OBJECT
public:
    explicit RunPanel(Workbench& workbench);

signals:
    void start_asked();
    void queue_asked();
    void series_asked();

private:
    void estimate();
    void show_estimate();
    void show_state();
    void pause_or_continue();

    Workbench& workbench_;
    QLabel* estimate_label_;
    QPushButton* start_;
    QPushButton* pause_;
    QPushButton* stop_;
    std::optional<ScanEstimate> estimate_;
    QTimer clock_;
    BackgroundTask estimator_;
};

}  // namespace ghostphase::ui
