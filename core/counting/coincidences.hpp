#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/counting/counts.hpp"
#include "core/counting/tag_join.hpp"

namespace ghostphase {

/// A coincidence is every pair with |tB − tA − delay| ≤ window / 2.
struct CoincidenceWindow {
    double window_ps = 0;  ///< the full width
    double delay_ps = 0;   ///< of B after A
    /// How much later the window for accidentals lies; with a pump rate, the least that it does.
    std::optional<double> accidentals_offset_ps{};
    /// Above 0, accidentals are the mean of several windows that lie whole pump periods later.
    /// 0 is a continuous pump. So is an unset rate, except to PairCounter, which looks for one.
    std::optional<double> pump_rate_hz{};
};

/// The width that the window has in effect: the whole ticks that it holds. It may be 0.
double effective_window_ps(const CoincidenceWindow& window, double tick_ps);

/// The width by which the product of the singles' rates gives the rate of accidentals. Pulses
/// gather those of a whole period into one tooth, and the window is taken to be centred on one.
double accidentals_width_ps(double window_ps, std::optional<double> pump_rate_hz);

struct CoincidenceTotals {
    std::uint64_t singles_a = 0;
    std::uint64_t singles_b = 0;
    std::uint64_t coincidences = 0;
    std::uint64_t accidentals = 0;  ///< the pairs in all delayed windows together
    /// Tags so far out of order (see TagJoin) that pairs may be missing.
    std::uint64_t late_tags = 0;
    int delayed_windows = 1;

    double mean_accidentals() const { return static_cast<double>(accidentals) / delayed_windows; }
    Counts to_counts(double dwell_s) const;
    bool operator==(const CoincidenceTotals&) const = default;
};

/// Counts a stream of tags in bounded memory. The totals do not depend on how the stream is cut
/// into blocks; blocks of some thousand tags are the fastest.
class CoincidenceEngine final : public TagSink {
public:
    /// Tags are whole ticks, rounded to picoseconds. Throws InputError for a window that is
    /// negative, or a window, delay or offset beyond `max_delay_ps`.
    explicit CoincidenceEngine(const CoincidenceWindow& window, double tick_ps = 1);

    /// Forgets all that was added.
    void begin_gate(double tick_ps) override;
    void add(const TagBlock& block) override;
    /// The totals of all that was added. The engine is then empty, ready for another gate.
    CoincidenceTotals finish();

private:
    void set_ranges(double tick_ps);
    void count(const TagBlock& batch);

    CoincidenceWindow window_;
    std::vector<DelayRange> ranges_;  ///< the true window, then an odd number of delayed ones
    TagJoin join_;
    CoincidenceTotals totals_;
};

}  // namespace ghostphase
