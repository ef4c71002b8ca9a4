#pragma once

#include <stop_token>

#include "core/bench/display.hpp"
#include "core/counting/counts.hpp"
#include "core/counting/tags.hpp"

namespace ghostphase {

/// What a counter promises, as its settings have set it up.
struct CounterAbilities {
    bool tags = false;
    bool delay = false;  ///< it follows `bench.counter.delay_ps`
    bool singles = false;
};

/// A coincidence counter. Any thread may use it, one thread at a time.
class Counter {
public:
    virtual ~Counter() = default;

    /// Counts one gate that opens no earlier than this call and has closed when it returns.
    /// Throws Fault rather than give a doubtful count, and Cancelled within 0.3 s of a stop.
    /// After a Cancelled, the next gate holds nothing of the cancelled one.
    virtual Counts count(double dwell_s, const std::stop_token& stop) = 0;
    /// After a Fault. Throws Fault while the cause remains.
    virtual void reopen(const std::stop_token& stop) = 0;
    virtual Identity identity() const = 0;

    /// The time that `count` is expected to take, for estimates.
    /// Throws InputError if the device cannot make such a gate.
    virtual double gate_cost_s(double dwell_s) const { return dwell_s; }
    /// Sends the tags of each gate to `sink` (null: to nobody). False if the device has no tags.
    virtual bool set_tag_sink(TagSink* /*sink*/) { return false; }
    virtual CounterAbilities abilities() const { return {}; }
};

}  // namespace ghostphase
