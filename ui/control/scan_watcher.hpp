#pragma once

#include <QObject>
#include <QTimer>
#include <memory>
#include <vector>

#include "core/lab/scan_runner.hpp"
#include "core/reconstruction/reconstruct.hpp"
#include "ui/control/background_task.hpp"

namespace ghostphase::ui {

/// Tells the widgets what happens to the lab's scans, whoever started them.
class ScanWatcher : public QObject {
    Q_OBJECT

public:
    explicit ScanWatcher(ScanRunner& scans);

    /// Null until the first picture.
    const std::shared_ptr<const Result>& result() const { return result_; }
    /// Changes what is shown, never what is saved.
    void show_unregularised(bool unregularised);

signals:
    void started();
    void status_changed();
    void result_changed();
    /// The last moment for `ScanRunner::set_notes`.
    void about_to_finish();
    void finished();
    void failed(const QString& message);

private:
    void follow_start();
    void follow_end();
    void poll();
    void show_final_picture();
    void show_result(std::shared_ptr<const Result> result);
    ReconstructionOptions shown_options() const;

    ScanRunner& scans_;
    bool unregularised_ = false;
    std::shared_ptr<const Result> result_;
    std::vector<Subscription> subscriptions_;
    QTimer timer_;
    BackgroundTask redraw_;
};

}  // namespace ghostphase::ui
