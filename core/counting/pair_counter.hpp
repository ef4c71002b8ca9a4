#pragma once

#include "core/counting/coincidences.hpp"
#include "core/counting/pulse_finder.hpp"

namespace ghostphase {

/// A CoincidenceEngine that looks for the pump's pulses in the tags, unless the window gives their
/// rate or an offset for accidentals. While it looks, up to a million tags of a gate are held back,
/// so that what is found serves that gate already.
class PairCounter final : public TagSink {
public:
    /// Throws InputError as the engine does.
    explicit PairCounter(const CoincidenceWindow& window, double tick_ps = 1);

    void begin_gate(double tick_ps) override;
    void add(const TagBlock& block) override;
    CoincidenceTotals finish();

    /// As given or found; nothing for a continuous pump.
    std::optional<double> pump_rate_hz() const;

private:
    void judge_and_release();

    CoincidenceWindow window_;
    double tick_ps_;
    CoincidenceEngine engine_;
    PulseFinder finder_;
    std::uint64_t judged_lags_ = 0;
    int gates_of_rest_ = 0;
    bool is_holding_ = false;
    std::vector<std::int64_t> held_ps_;
    std::vector<std::pair<std::size_t, std::size_t>> held_blocks_;  ///< their tags of A and of B
};

}  // namespace ghostphase
