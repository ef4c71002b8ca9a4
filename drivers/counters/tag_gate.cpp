#include "drivers/counters/tag_gate.hpp"

#include <fmt/core.h>

#include "core/base/log.hpp"
#include "core/base/text.hpp"
#include "drivers/transports/link_faults.hpp"

namespace ghostphase {

TagGate::TagGate(const CoincidenceWindow& window, double tick_ps)
    : window_(window), tick_ps_(tick_ps), engine_(window, tick_ps) {
    if (effective_window_ps(window, tick_ps) <= 0) {
        throw InputError(fmt::format(
            "bench.counter.window_ps: a window of {} ps at a delay of {} ps falls between two of "
            "the counter's ticks, so it would never count. Make it at least {} ps wide.",
            format_number(window.window_ps), format_number(window.delay_ps),
            format_number(2 * tick_ps)));
    }
}

void TagGate::open(TagSink* sink) {
    sink_ = sink;
    engine_.begin_gate(tick_ps_);
    if (sink_ != nullptr) {
        sink_->begin_gate(tick_ps_);
    }
}

void TagGate::add(const TagBlock& block) {
    if (block.a_ps.empty() && block.b_ps.empty()) {
        return;
    }
    engine_.add(block);
    if (sink_ != nullptr) {
        sink_->add(block);
    }
}

Counts TagGate::close(double dwell_s, const std::string& name) {
    const CoincidenceTotals totals = engine_.finish();
    if (engine_.pump_rate_hz() && !window_.pump_rate_hz) {
        window_.pump_rate_hz = engine_.pump_rate_hz();
        program_log().info("{} sees a pump that is pulsed at {:.6g} MHz.", name,
                           *window_.pump_rate_hz / 1e6);
    }
    if (totals.late_tags > 0) {
        throw link_fault::garbled(name, "sent its tags far out of order");
    }
    return totals.to_counts(dwell_s);
}

std::map<std::string, std::string> TagGate::describe() const {
    return {{"tick_ps", format_number(tick_ps_)},
            {"window_ps", format_number(effective_window_ps(window_, tick_ps_))}};
}

void check_tag_time(double tag_s, double elapsed_s, const std::string& name) {
    // The margin is for the two clocks' rates, and for the system's coarse timers.
    if (tag_s > 1.001 * elapsed_s + 0.02) {
        throw link_fault::garbled(name,
                                  "sent a tag from the future, so bytes were lost or damaged");
    }
}

}  // namespace ghostphase
