#pragma once

#include <string_view>

#include "drivers/counters/tag_gate.hpp"

namespace ghostphase {

/// Reads the six-byte records of one gate, which opens when the tagger's timer starts from zero.
class FpgaGateReader {
public:
    FpgaGateReader(double tick_ps, std::int64_t gate_ticks, std::string name = "The time tagger")
        : tick_ps_(tick_ps), gate_ticks_(gate_ticks), name_(std::move(name)) {}

    /// Takes the next bytes, cut anywhere. Throws Fault for a lost or damaged record.
    void read(std::string_view bytes, TagLists& tags);
    bool has_started() const { return wraps_ >= 0; }
    /// Whether a later record has arrived, and so every record of the gate.
    bool has_ended() const { return latest_tick_ >= gate_ticks_; }
    double latest_s() const { return static_cast<double>(latest_tick_) * tick_ps_ * 1e-12; }

private:
    void read_record(std::uint64_t record, TagLists& tags);

    double tick_ps_;
    std::int64_t gate_ticks_;
    std::string name_;
    std::string rest_;
    std::int64_t wraps_ = -1;  ///< the start is marked like a wrap
    std::int64_t latest_tick_ = 0;
};

}  // namespace ghostphase
