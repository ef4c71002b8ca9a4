#pragma once

#include <cstdint>
#include <span>

namespace ghostphase {

/// The next arrival times of the two detectors. Each list rises, within a block and from one
/// block to the next; the two need not cover quite the same stretch of time.
struct TagBlock {
    std::span<const std::int64_t> a_ps;
    std::span<const std::int64_t> b_ps;
};

/// Receives the tags that fall inside each gate, on the counting thread.
class TagSink {
public:
    virtual ~TagSink() = default;
    /// A gate that is cancelled or spoiled is simply followed by the next `begin_gate`.
    virtual void begin_gate(double tick_ps) = 0;
    virtual void add(const TagBlock& block) = 0;
    /// In place of `begin_gate` where ticks start anew at each sync pulse, as in T3 records. Delays
    /// then lie on no one grid, but are no finer than the tick.
    virtual void begin_gate_off_grid(double /*tick_ps*/) { begin_gate(1); }
};

/// Gives the same tags to two sinks.
class TagSplitter final : public TagSink {
public:
    /// The second may be null.
    TagSplitter(TagSink& first, TagSink* second) : first_(&first), second_(second) {}

    void begin_gate(double tick_ps) override { tell(&TagSink::begin_gate, tick_ps); }
    void add(const TagBlock& block) override { tell(&TagSink::add, block); }
    void begin_gate_off_grid(double tick_ps) override {
        tell(&TagSink::begin_gate_off_grid, tick_ps);
    }

private:
    template <typename Method, typename Argument>
    void tell(Method method, const Argument& argument) {
        (first_->*method)(argument);
        if (second_ != nullptr) {
            (second_->*method)(argument);
        }
    }

    TagSink* first_;
    TagSink* second_;
};

}  // namespace ghostphase
