#include "ui/control/scan_controller.hpp"

#include <algorithm>

#include "core/base/error.hpp"
#include "core/bench/bench_settings.hpp"
#include "core/results/result_files.hpp"
#include "core/session/layout.hpp"
#include "ui/qt_text.hpp"

namespace ghostphase::ui {
namespace {

constexpr std::chrono::milliseconds poll_interval(50);
constexpr auto speedup_key = "bench.simulator.speedup";

/// What `reconstruct` would write for this session.
void write_result(const Path& folder, const Result& result, const ScanData& data,
                  const Services& services) {
    const SessionInfo info = read_session_info(folder, services.schema);
    write_result_files(result_folder(folder),
                       session_bundle(folder, info, data, result, *services.codecs),
                       *services.codecs);
}

}  // namespace

ScanController::ScanController(const Services& services, BenchAccess& access)
    : services_(services), access_(access), settings_(services.schema) {
    connect(&timer_, &QTimer::timeout, this, &ScanController::poll);
    connect(&redraw_, &BackgroundTask::failed, this, &ScanController::failed);
    connect(&writer_, &BackgroundTask::failed, this, [this](const QString& message) {
        emit failed(
            "The result could not be written; the Review page can make it again from the "
            "counts. " +
            message);
    });
    connect(&writer_, &BackgroundTask::became_idle, this, &ScanController::finish);
}

double ScanController::pace(const Settings& settings, double duration_s) const {
    if (!is_simulated(settings)) {
        return 1;
    }
    const double own = settings.number(speedup_key);
    return own > 0 || services_.simulated_scan_s == 0
               ? own
               : std::max(1.0, duration_s / services_.simulated_scan_s);
}

void ScanController::start(const Settings& settings, const QString& notes,
                           const Path& sessions_folder) {
    const double duration_s = estimate_scan(settings, *services_.codecs).duration_s;
    launch(settings, duration_s, notes, [&](const Bench& bench, const Settings& paced) {
        return Scan::start(bench, paced, new_session_folder(sessions_folder), *services_.codecs,
                           {.notes = notes.toStdString(), .gives_up = false});
    });
}

void ScanController::resume(const Path& folder, const ResumePlan& plan) {
    const SessionInfo info = read_session_info(folder, services_.schema);
    const double duration_s = estimate_scan(plan.settings, *services_.codecs).duration_s;
    launch(plan.settings, duration_s, qt(info.notes),
           [&](const Bench& bench, const Settings& paced) {
               return Scan::resume(bench, paced, folder, *services_.codecs,
                                   {.notes = info.notes, .gives_up = false});
           });
}

void ScanController::launch(const Settings& settings, double duration_s, const QString& notes,
                            const Launch& make_scan) {
    if (is_active()) {
        throw InputError("A scan is under way. Stop it first, or wait until it has finished.");
    }
    const Settings paced = with_simulator_pace(settings, pace(settings, duration_s));
    const auto loan = access_.borrow("a scan", paced);
    scan_ = make_scan(loan->bench, paced);
    loan_ = loan;
    settings_ = paced;
    folder_ = scan_->folder();
    notes_ = notes;
    status_ = scan_->status();
    log_lines_seen_ = 0;
    phase_ = Phase::measuring;
    redraw_.cancel();
    final_data_ = nullptr;
    live_ = std::make_unique<LiveResult>(*scan_, shown_options());
    timer_.start(poll_interval);
    result_ = nullptr;
    emit started();
    emit result_changed();
    emit status_changed();
}

void ScanController::pause() {
    if (is_measuring()) {
        scan_->pause();
    }
}

void ScanController::proceed() {
    if (is_measuring()) {
        scan_->proceed();
    }
}

void ScanController::stop() {
    if (is_measuring()) {
        scan_->stop();
    }
}

void ScanController::abandon() {
    if (is_measuring()) {
        emit about_to_finish();
        scan_->stop();
        scan_->wait();
        status_ = scan_->status();
        timer_.stop();
        release_bench();
        finish();
    } else if (scan_) {
        release_bench();
        emit status_changed();
    }
}

void ScanController::set_notes(const QString& notes) {
    if (is_measuring() && notes != notes_) {
        scan_->set_notes(notes.toStdString());
        notes_ = notes;
    }
}

void ScanController::show_unregularised(bool unregularised) {
    unregularised_ = unregularised;
    if (live_) {
        live_->set_options(shown_options());
    } else if (final_data_) {
        redraw();
    }
}

Path ScanController::save_copy(const Path& parent) {
    if (!scan_) {
        throw InputError("There is nothing left to save: every count is in " + to_utf8(folder_) +
                         '.');
    }
    const Path copy = new_session_folder(parent);
    scan_->save_copy(copy);
    if (!is_measuring()) {
        abandon();
    }
    return copy;
}

void ScanController::poll() {
    status_ = scan_->status();
    if (const auto lines = scan_->log_lines(log_lines_seen_); !lines.empty()) {
        log_lines_seen_ += lines.size();
        emit logged(lines_text(lines));
    }
    if (has_ended(status_.state)) {
        conclude();
    } else {
        show_result(live_->newest().result);
    }
    emit status_changed();
}

void ScanController::conclude() {
    timer_.stop();
    emit about_to_finish();
    live_.reset();
    scan_->wait();
    status_ = scan_->status();
    auto data = std::make_shared<ScanData>();
    scan_->update(*data);
    final_data_ = data;
    phase_ = Phase::writing_result;
    if (!status_.has_unsaved_counts) {
        release_bench();
    }
    const ReconstructionOptions options = read_reconstruction_options(settings_);
    const bool writes = !status_.has_unsaved_counts && !data->records.empty();
    writer_.run([this, data, options, writes, folder = folder_](const std::stop_token& stop) {
        const auto result = std::make_shared<Result>(reconstruct(*data, options, nullptr, stop));
        if (writes) {
            write_result(folder, *result, *data, services_);
        }
        return [this, result] {
            if (shown_options().method == result->method) {
                redraw_.cancel();
                show_result(result);
            } else {
                redraw();
            }
        };
    });
}

void ScanController::finish() {
    phase_ = Phase::idle;
    emit status_changed();
    emit finished();
}

void ScanController::release_bench() {
    live_.reset();
    scan_.reset();
    loan_.reset();
}

void ScanController::redraw() {
    redraw_.run([this, data = final_data_, options = shown_options()](const std::stop_token& stop) {
        return
            [this, result = std::make_shared<Result>(reconstruct(*data, options, nullptr, stop))] {
                show_result(result);
            };
    });
}

void ScanController::show_result(std::shared_ptr<const Result> result) {
    if (result && result != result_ && result->measurements > 0) {
        result_ = std::move(result);
        emit result_changed();
    }
}

ReconstructionOptions ScanController::shown_options() const {
    ReconstructionOptions options = read_reconstruction_options(settings_);
    if (unregularised_ && options.method == Method::regularised) {
        options.method = Method::exact;
    }
    return options;
}

}  // namespace ghostphase::ui
