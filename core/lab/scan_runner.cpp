#include "core/lab/scan_runner.hpp"

#include <algorithm>

#include "core/base/log.hpp"
#include "core/bench/bench_settings.hpp"
#include "core/results/session_result.hpp"
#include "core/scan/live_result.hpp"
#include "core/session/layout.hpp"
#include "core/session/session_writer.hpp"

namespace ghostphase {

ScanRunner::ScanRunner(const LabServices& services, BenchKeeper& keeper,
                       const PostToMainThread& post)
    : services_(services), keeper_(keeper), settings_(services.schema), worker_(post) {}

ScanRunner::~ScanRunner() = default;

double ScanRunner::pace(const Settings& settings, double duration_s) const {
    if (!is_simulated(settings)) {
        return 1;
    }
    const double own = settings.number("bench.simulator.speedup");
    return own > 0 || services_.simulated_scan_s == 0
               ? own
               : std::max(1.0, duration_s / services_.simulated_scan_s);
}

void ScanRunner::require_idle() const {
    if (is_active()) {
        throw BenchBusy("A scan is under way. Stop it first, or wait until it has finished.");
    }
}

void ScanRunner::start(const Settings& settings, const Path& folder, const std::string& notes,
                       ScanManner manner) {
    refuse_existing_session(folder);
    launch(settings, notes, manner, [&](const Bench& bench, const Settings& paced) {
        return Scan::start(bench, paced, folder, *services_.codecs,
                           {.notes = notes, .gives_up = manner.gives_up});
    });
}

void ScanRunner::resume(const Resumption& resumption, ScanManner manner) {
    if (resumption.is_complete) {
        require_idle();
        if (scan_) {
            keeper_.require_free();  // the last scan's unsaved counts
        }
        begin(resumption.folder, resumption.plan.settings, resumption.notes);
        last_status_ = {.state = ScanState::completed};
        make_result(true);
        started.notify();
        return;
    }
    launch(resumption.plan.settings, resumption.notes, manner,
           [&](const Bench& bench, const Settings& paced) {
               return Scan::resume(bench, paced, resumption.folder, *services_.codecs,
                                   {.notes = resumption.notes, .gives_up = manner.gives_up});
           });
}

void ScanRunner::launch(const Settings& settings, const std::string& notes, ScanManner manner,
                        const Launch& make_scan) {
    require_idle();
    // Mistakes that show without the devices come first, since opening those may take a while.
    const double duration_s = estimate_scan(settings, *services_.codecs).duration_s;
    const Settings paced = services_.simulated_scan_s > 0
                               ? with_simulator_pace(settings, pace(settings, duration_s))
                               : settings;
    const auto loan = keeper_.borrow("a scan", paced);
    scan_ = make_scan(loan->bench, paced);
    loan_ = loan;
    manner_ = manner;
    begin(scan_->folder(), paced, notes);
    program_log().info("Scanning into {}.", to_utf8(folder_));
    phase_ = Phase::measuring;
    if (manner.is_watched) {
        live_ = std::make_unique<LiveResult>(*scan_, read_reconstruction_options(settings_));
    }
    worker_.run(
        [scan = scan_.get()](const std::stop_token& stop) {
            const std::stop_callback on_stop(stop, [scan] { scan->stop(); });
            scan->wait();
        },
        [this](const std::exception_ptr& /*none*/) { conclude(); });
    started.notify();
}

void ScanRunner::begin(const Path& folder, const Settings& settings, const std::string& notes) {
    folder_ = folder;
    settings_ = settings;
    notes_ = notes;
    last_log_lines_.clear();
    last_picture_ = nullptr;
    final_data_ = nullptr;
    written_ = nullptr;
    result_failure_ = nullptr;
}

void ScanRunner::pause() {
    if (is_measuring()) {
        scan_->pause();
    }
}

void ScanRunner::proceed() {
    if (is_measuring()) {
        scan_->proceed();
    }
}

void ScanRunner::stop() {
    if (is_measuring()) {
        scan_->stop();
    }
}

void ScanRunner::cancel_result() {
    if (phase_ == Phase::writing_result) {
        worker_.request_stop();
    }
}

void ScanRunner::abandon() {
    if (is_measuring()) {
        end_measuring();
        release_bench();
        finish();
    } else if (scan_) {
        release_bench();
        unsaved_counts_gone.notify();
    }
}

ScanStatus ScanRunner::status() const {
    return scan_ ? scan_->status() : last_status_;
}

std::vector<std::string> ScanRunner::log_lines(std::size_t first) const {
    if (scan_) {
        return scan_->log_lines(first);
    }
    const auto start = static_cast<std::ptrdiff_t>(std::min(first, last_log_lines_.size()));
    return {last_log_lines_.begin() + start, last_log_lines_.end()};
}

std::shared_ptr<const Result> ScanRunner::picture() const {
    const auto newest = live_ ? live_->newest().result : last_picture_;
    return newest && newest->measurements > 0 ? newest : nullptr;
}

void ScanRunner::update(ScanData& copy) const {
    if (scan_) {
        scan_->update(copy);
    } else if (final_data_) {
        copy = *final_data_;
    }
}

void ScanRunner::set_notes(const std::string& notes) {
    if (is_measuring() && notes != notes_) {
        scan_->set_notes(notes);
        notes_ = notes;
    }
}

void ScanRunner::set_live_options(const ReconstructionOptions& options) {
    if (live_) {
        live_->set_options(options);
    }
}

std::vector<Record> ScanRunner::unsaved_records() const {
    return scan_ ? scan_->unsaved_records() : std::vector<Record>();
}

Path ScanRunner::save_copy(const Path& parent) {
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

void ScanRunner::end_measuring() {
    about_to_finish.notify();
    worker_.abandon();
    last_picture_ = picture();
    live_.reset();
    last_status_ = scan_->status();
    last_log_lines_ = scan_->log_lines(0);
    if (manner_.is_watched) {
        auto data = std::make_shared<ScanData>();
        scan_->update(*data);
        final_data_ = std::move(data);
    }
}

void ScanRunner::conclude() {
    end_measuring();
    phase_ = Phase::writing_result;
    const bool is_whole_on_disk = !last_status_.has_unsaved_counts;
    if (is_whole_on_disk) {
        release_bench();
    }
    if (manner_.is_watched ? last_status_.measurements_done > 0
                           : last_status_.state == ScanState::completed) {
        make_result(is_whole_on_disk);
    } else {
        finish();
    }
}

void ScanRunner::make_result(bool writes) {
    phase_ = Phase::writing_result;
    const auto made = std::make_shared<std::shared_ptr<const SessionResult>>();
    worker_.run(
        [this, made, writes, folder = folder_](const std::stop_token& stop) {
            const FileCodecs& codecs = *services_.codecs;
            *made = std::make_shared<const SessionResult>(folder, services_.schema, codecs, stop);
            if (writes) {
                write_result_files(result_folder(folder), (*made)->bundle, codecs);
            }
        },
        [this, made, writes](const std::exception_ptr& failure) {
            if (const auto& result = *made) {
                last_picture_ = {result, &result->result};
                final_data_ = {result, &result->session.data};
                last_status_.measurements_done = final_data_->records.size();
                last_status_.measurements_planned =
                    std::max(last_status_.measurements_planned, last_status_.measurements_done);
                last_status_.elapsed_s = elapsed_s(*final_data_);
            }
            result_failure_ = failure;
            if (failure) {
                program_log().error("No result was written. {}", message_of(failure));
            } else if (writes) {
                written_ = *made;
            }
            finish();
        });
}

void ScanRunner::finish() {
    phase_ = Phase::idle;
    finished.notify();
}

void ScanRunner::release_bench() {
    scan_.reset();
    loan_.reset();
}

}  // namespace ghostphase
