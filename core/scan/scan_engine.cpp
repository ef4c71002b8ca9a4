#include "core/scan/scan_engine.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/text.hpp"
#include "core/scan/bench_check.hpp"
#include "core/scan/referee.hpp"

namespace ghostphase {

void ScanEngine::run() {
    Ending ending;
    try {
        ending = measure_to_the_end();
    } catch (const std::exception& error) {
        ending = {ScanEvent::fail, error.what()};
    }
    close(std::move(ending));
}

ScanEngine::Ending ScanEngine::measure_to_the_end() {
    while (const auto stop = parts_.control.await_turn()) {
        try {
            get_going(*stop);
            if (const auto ending = check_first(*stop)) {
                return *ending;
            }
            while (const auto measurement = next_gate(*stop)) {
                measure_one(*measurement, *stop);
                if (const auto ending = wait_out_bad_counts(*stop)) {
                    return *ending;
                }
            }
            return {ScanEvent::complete,
                    parts_.queue.has_reached_target() ? "The target error was reached." : ""};
        } catch (const Cancelled&) {
            if (trouble_) {
                trouble_->clock.set_now(0);  // a pause is not time spent on the fault
            }
        } catch (const Fault& fault) {
            note_fault(fault);
            if (should_give_up(fault.kind())) {
                return {ScanEvent::fail, fault.what()};
            }
        }
    }
    return {ScanEvent::stop, "Stopped by the user."};
}

/// At the start, and after every pause or fault.
void ScanEngine::get_going(const std::stop_token& stop) {
    if (trouble_) {
        // At once for a glitch, then less and less often.
        SteadyClock().wait(std::min(0.1 * trouble_->retries++, 2.0), stop);
        if (trouble_->needs_reopening) {
            parts_.gates.reopen(*trouble_->needs_reopening, stop);
            trouble_->needs_reopening.reset();
        }
    }
    save();
    parts_.gates.forget_screens();
    parts_.gates.bench().clock->set_now(elapsed_s(parts_.progress.data()));
    // The length of the gap before a resume follows from the session's times.
    if (!parts_.progress.data().records.empty()) {
        gap_s_ += std::max(has_measured_ ? since_last_record_.now_s() : 0, least_gap_s);
    }
    since_last_record_.set_now(0);
    since_progress_.set_now(0);
    progress_time_s_ = elapsed_s(parts_.progress.data());
}

/// These gates are not the scan's: they are no rows, and take none of its time.
std::optional<ScanEngine::Ending> ScanEngine::check_first(const std::stop_token& stop) {
    if (!parts_.check_dwell_s) {
        return std::nullopt;
    }
    const ScanData& data = parts_.progress.data();
    std::string logged;
    for (SteadyClock clock; const auto failure = check_bench(parts_.gates, parts_.guard, data,
                                                             *parts_.check_dwell_s, stop);
         clock.wait(std::min(clock.now_s() / 4, 2.0), stop)) {
        // The numbers in it change from one try to the next.
        const std::string kind = failure->substr(0, failure->find_first_of("0123456789"));
        const bool is_first = logged.empty();
        if (std::exchange(logged, kind) != kind) {
            parts_.writer.log().write(*failure);
        }
        parts_.control.apply(ScanEvent::fault, *failure);
        if (give_up_s_ && !is_first && clock.now_s() >= *give_up_s_) {
            return Ending{ScanEvent::fail, *failure};
        }
    }
    parts_.check_dwell_s.reset();
    parts_.control.apply(ScanEvent::recover);
    parts_.writer.log().write(
        "Checked: there are pairs, and the counts follow both SLMs without lag.");
    parts_.gates.bench().clock->set_now(elapsed_s(data));
    since_last_record_.set_now(0);
    since_progress_.set_now(0);
    return std::nullopt;
}

/// The planner is asked only when every measurement so far has a sound count.
std::optional<Measurement> ScanEngine::next_gate(const std::stop_token& stop) {
    const ScanData& data = parts_.progress.data();
    if (const auto extra = parts_.referee != nullptr ? parts_.referee->next(data) : std::nullopt) {
        return extra;
    }
    if (parts_.queue.is_empty()) {
        parts_.progress.add_references(parts_.queue.refill(
            parts_.referee != nullptr ? parts_.referee->for_planner(data) : data, stop));
        parts_.progress.set_remainder(parts_.queue.remainder());
        save();
    }
    return parts_.queue.is_empty() ? std::nullopt : std::optional(parts_.queue.front());
}

void ScanEngine::measure_one(const Measurement& measurement, const std::stop_token& stop) {
    throw_if_stopped(stop);
    const ScanData& data = parts_.progress.data();
    const bool is_from_plan = measurement.purpose < Purpose::retake;
    const Pattern pattern = parts_.gates.pattern_for(measurement, data);
    std::optional<Pattern> next;
    if (const Measurement* second = is_from_plan ? parts_.queue.second() : nullptr) {
        next = parts_.gates.pattern_for(*second, data);
    }
    parts_.progress.note_shown(pattern);

    const Counts counts = parts_.gates.take(pattern, measurement.dwell_s, next, stop);
    if (!parts_.guard.accepts(counts)) {
        return;
    }
    const Record record{parts_.gates.bench().clock->now_s(), measurement, counts,
                        std::exchange(gap_s_, 0)};
    if (TagStoreWriter* tags = parts_.writer.tags()) {
        tags->commit(data.records.size());
    }
    // From here on the gate is never taken again: if the disk refuses it, it waits in memory.
    Remainder remainder = parts_.queue.remainder();
    if (is_from_plan) {
        parts_.queue.pop();
        remainder = parts_.queue.remainder();
    } else {
        const std::size_t retakes = parts_.referee->retakes_waiting();
        remainder.measurements += retakes;
        remainder.dwell_s += static_cast<double>(retakes) * measurement.dwell_s;
    }
    parts_.progress.add(record, remainder, since_last_record_.now_s());
    since_last_record_.set_now(0);
    // A bench that fails every other gate must not fill the log all night.
    constexpr int most_remarks = 1000;
    if (const std::string remark = parts_.referee != nullptr ? parts_.referee->take_in(data) : "";
        !remark.empty() && remarks_++ < most_remarks) {
        parts_.writer.log().write(remark);
    }
    if (!std::exchange(has_measured_, true) && parts_.guard.is_blind_to(counts)) {
        parts_.writer.log().write(
            "Warning: this counter gives no singles, so bench.limits cannot act.");
    }
    save();

    if (trouble_) {
        trouble_.reset();
        parts_.control.apply(ScanEvent::recover);
        parts_.writer.log().write("The fault has cleared, and the scan goes on.");
    }
}

/// While the counts are bad the scan counts as paused, and its only gates are the referee's checks.
std::optional<ScanEngine::Ending> ScanEngine::wait_out_bad_counts(const std::stop_token& stop) {
    if (parts_.referee == nullptr) {
        return std::nullopt;
    }
    const Referee& referee = *parts_.referee;
    const double now_s = elapsed_s(parts_.progress.data());
    if (referee.idle_gates() == 1) {
        since_progress_.set_now(0);
        progress_time_s_ = now_s;
    }
    if (referee.trouble().empty()) {
        if (std::exchange(is_paused_by_counts_, false)) {
            parts_.control.apply(ScanEvent::recover);
        }
        return std::nullopt;
    }
    is_paused_by_counts_ = true;
    parts_.control.apply(ScanEvent::fault, referee.trouble());
    const double waited_s = std::max(since_progress_.now_s(), now_s - progress_time_s_);
    if (give_up_s_ && waited_s >= *give_up_s_ && referee.idle_gates() > survey_gates &&
        !referee.is_settling()) {
        return Ending{ScanEvent::fail, referee.trouble()};
    }
    // Every check is a row, so a counter that answers at once is asked less and less often.
    constexpr std::size_t prompt_checks = 256;
    if (referee.idle_gates() > prompt_checks) {
        SteadyClock().wait(std::clamp(since_progress_.now_s() / 500, 0.001, 2.0), stop);
    }
    return std::nullopt;
}

void ScanEngine::save() {
    parts_.writer.catch_up(parts_.progress.data());
    parts_.progress.note_saved(parts_.writer.records_written());
}

void ScanEngine::note_fault(const Fault& fault) {
    if (!trouble_) {
        trouble_.emplace();
    }
    // The limits on the singles sit out a dropped laser, so that time is not spent on a fault.
    if (fault.kind() == FaultKind::singles_out_of_range) {
        trouble_->is_waiting_for_light = true;
    } else if (std::exchange(trouble_->is_waiting_for_light, false)) {
        trouble_->clock.set_now(0);
        trouble_->retries = 0;
    }
    // A device that fails to reopen is still the same device, whatever its fault is called now.
    if (!trouble_->needs_reopening) {
        trouble_->needs_reopening = fault.kind();
    }
    // A fault that words itself anew each time must not fill the log all night.
    constexpr int logged_retries = 20;
    if (std::exchange(trouble_->message, fault.what()) != fault.what() &&
        trouble_->retries < logged_retries) {
        parts_.writer.log().write(fmt::format("Paused by a fault at measurement {}: {}",
                                              parts_.writer.records_written(), fault.what()));
    }
    parts_.control.apply(ScanEvent::fault, fault.what());
}

bool ScanEngine::should_give_up(FaultKind kind) const {
    // The limits on the singles exist to sit out a dropped laser, however long that takes.
    if (!give_up_s_ || kind == FaultKind::singles_out_of_range) {
        return false;
    }
    // A counter that has never given a count is set up wrongly, and its user is still there.
    const bool never_worked =
        !has_measured_ && kind != FaultKind::screen_lost && kind != FaultKind::disk;
    constexpr int retries_of_first_gate = 2;
    return trouble_->clock.now_s() >= *give_up_s_ ||
           (never_worked && trouble_->retries >= retries_of_first_gate);
}

void ScanEngine::close(Ending ending) {
    const Outcome outcome = ending.event == ScanEvent::complete ? Outcome::completed
                            : ending.event == ScanEvent::stop   ? Outcome::stopped
                                                                : Outcome::failed;
    try {
        parts_.writer.catch_up_and_verify(parts_.progress.data());
        save();
        parts_.writer.finish(outcome, ending.reason, identify_devices(parts_.gates.bench()));
    } catch (const std::exception& error) {
        ending = {ScanEvent::fail, error.what()};
    }
    const ScanData& data = parts_.progress.data();
    parts_.writer.log().write(std::string(
        trim(fmt::format("The scan {} after {} measurements and {}. {}",
                         ending.event == ScanEvent::fail ? "failed" : outcome_name(outcome),
                         data.records.size(), format_duration(elapsed_s(data)), ending.reason))));
    parts_.writer.release();
    parts_.control.apply(ending.event, std::move(ending.reason));
}

}  // namespace ghostphase
