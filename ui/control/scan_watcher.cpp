#include "ui/control/scan_watcher.hpp"

#include <chrono>

#include "ui/qt_text.hpp"

namespace ghostphase::ui {

ScanWatcher::ScanWatcher(ScanRunner& scans)
    : scans_(scans),
      subscriptions_{scans.started.add([this] { follow_start(); }),
                     scans.about_to_finish.add([this] { emit about_to_finish(); }),
                     scans.unsaved_counts_gone.add([this] { emit status_changed(); }),
                     scans.finished.add([this] { follow_end(); })} {
    connect(&timer_, &QTimer::timeout, this, &ScanWatcher::poll);
    connect(&redraw_, &BackgroundTask::failed, this, &ScanWatcher::failed);
}

void ScanWatcher::follow_start() {
    redraw_.cancel();
    if (unregularised_) {
        scans_.set_live_options(shown_options());
    }
    timer_.start(std::chrono::milliseconds(50));
    result_ = nullptr;
    emit started();
    emit result_changed();
    emit status_changed();
}

void ScanWatcher::poll() {
    if (scans_.is_measuring()) {
        show_result(scans_.picture());
    }
    emit status_changed();
}

void ScanWatcher::follow_end() {
    timer_.stop();
    if (scans_.result_failure()) {
        emit failed(
            "The result could not be written; the Review page can make it again from the counts. " +
            qt(message_of(scans_.result_failure())));
    }
    show_final_picture();
    emit status_changed();
    emit finished();
}

void ScanWatcher::show_unregularised(bool unregularised) {
    unregularised_ = unregularised;
    if (scans_.is_measuring()) {
        scans_.set_live_options(shown_options());
    } else if (!scans_.is_active()) {
        show_final_picture();
    }
}

void ScanWatcher::show_final_picture() {
    const auto picture = scans_.picture();
    if (!picture || picture->method == shown_options().method) {
        redraw_.cancel();
        show_result(picture);
    } else if (const auto data = scans_.final_data()) {
        redraw_.run([this, data, options = shown_options()](const std::stop_token& stop) {
            return [this, result = std::make_shared<Result>(
                              reconstruct(*data, options, nullptr, stop))] { show_result(result); };
        });
    }
}

void ScanWatcher::show_result(std::shared_ptr<const Result> result) {
    if (result && result != result_) {
        result_ = std::move(result);
        emit result_changed();
    }
}

ReconstructionOptions ScanWatcher::shown_options() const {
    ReconstructionOptions options = read_reconstruction_options(scans_.settings());
    if (unregularised_ && options.method == Method::regularised) {
        options.method = Method::exact;
    }
    return options;
}

}  // namespace ghostphase::ui
