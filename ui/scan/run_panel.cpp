#include "ui/scan/run_panel.hpp"

#include <QBoxLayout>
#include <QLabel>
#include <QPushButton>

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "ui/control/workbench.hpp"
#include "ui/qt_text.hpp"
#include "ui/widgets/controls.hpp"

namespace ghostphase::ui {

RunPanel::RunPanel(Workbench& workbench)
    : workbench_(workbench),
      estimate_label_(make_paragraph()),
      start_(make_button("Start", "Start this scan in a new session folder",
                         [this] { emit start_asked(); })),
      pause_(make_button("Pause", "Pause the scan, or continue it. The open gate is taken again.",
                         [this] { pause_or_continue(); })),
      stop_(make_button("Stop", "End the scan. Its counts are kept, and it can be resumed.",
                        [this] { workbench_.lab.scans.stop(); })) {
    estimate_label_->setObjectName("estimate");
    pause_->setObjectName("pause");
    set_role(start_, "primary");
    set_shortcut(start_, "F5");
    set_shortcut(stop_, "F7");
    QPushButton* queue = make_button("Add to queue", "Take this scan later, with its notes",
                                     [this] { emit queue_asked(); });
    set_shortcut(queue, "F8");
    set_shortcut(pause_, "F6");
    QPushButton* series =
        make_button("Series…", "Queue this scan over lists of settings, with repeats",
                    [this] { emit series_asked(); });
    setLayout(make_column(
        {estimate_label_, start_, make_row({pause_, stop_}), make_row({queue, series})}));

    connect(&workbench.model, &SettingsModel::changed, this, &RunPanel::estimate);
    connect(&workbench.scan_watcher, &ScanWatcher::status_changed, this, &RunPanel::show_state);
    connect(&estimator_, &BackgroundTask::failed, this, [this](const QString& message) {
        estimate_.reset();
        set_role(estimate_label_, "error");
        estimate_label_->setText(message);
    });
    connect(&clock_, &QTimer::timeout, this, &RunPanel::show_estimate);
    clock_.start(std::chrono::seconds(10));
    estimate();
    show_state();
}

void RunPanel::estimate() {
    estimator_.run([this, settings = workbench_.model.settings(),
                    codecs = workbench_.services.codecs](const std::stop_token&) {
        return [this, estimate = estimate_scan(settings, *codecs)] {
            estimate_ = estimate;
            show_estimate();
        };
    });
}

void RunPanel::show_estimate() {
    if (!estimate_) {
        return;
    }
    const Settings& settings = workbench_.model.settings();
    const double duration_s = estimate_->duration_s;
    const double pace = workbench_.lab.scans.pace(settings, duration_s);
    QString text = (settings.has_value("scan.target_error_rad") ? "Takes at most " : "Takes ") +
                   qt(format_duration(duration_s));
    if (pace == 1) {
        text += ", until " + finishing_time(duration_s);
    } else if (pace > 0) {
        text += ", simulated in " + qt(format_duration(duration_s / pace));
    } else {
        text += ", simulated at full speed";
    }
    const bool adaptive = settings.text("scan.protocol") == efficient_protocol;
    set_role(estimate_label_, "");
    estimate_label_->setText(text + (adaptive ? "\nAbout " : "\n") +
                             rounded_number(static_cast<double>(estimate_->measurements)) +
                             " measurements");
}

void RunPanel::show_state() {
    const ScanRunner& scans = workbench_.lab.scans;
    const bool paused = scans.is_measuring() && scans.status().state == ScanState::paused;
    start_->setEnabled(!scans.is_active());
    pause_->setEnabled(scans.is_measuring());
    stop_->setEnabled(scans.is_measuring());
    pause_->setText(paused ? "Continue" : "Pause");
}

void RunPanel::pause_or_continue() {
    ScanRunner& scans = workbench_.lab.scans;
    if (scans.status().state == ScanState::paused) {
        scans.proceed();
    } else {
        scans.pause();
    }
}

}  // namespace ghostphase::ui
