#pragma once

#include <cstdint>
#include <mutex>
#include <vector>

#include "core/counting/tag_join.hpp"

namespace ghostphase {

inline constexpr std::size_t max_histogram_bins = 4'000'000;

/// The delays tB − tA to look at. Bins are rounded to whole ticks, since any other width gives a
/// false comb, and the span to whole bins. The middle bin holds `centre_ps`.
struct HistogramRange {
    double centre_ps = 0;
    double span_ps = 200'000;  ///< the full width
    double bin_ps = 100;
};

/// Pairs by delay.
struct DelayCurve {
    double first_delay_ps = 0;  ///< the middle of the first bin
    double bin_ps = 0;          ///< as used
    double tick_ps = 0;
    std::vector<std::uint64_t> pairs{};

    double delay_ps(std::size_t bin) const {
        return first_delay_ps + static_cast<double>(bin) * bin_ps;
    }
};

/// Sums the pairs of any number of gates. One thread may add while others read or clear.
class DelayHistogram final : public TagSink {
public:
    /// Throws InputError beyond `max_delay_ps` or `max_histogram_bins`.
    explicit DelayHistogram(const HistogramRange& range, double tick_ps = 1);

    /// Ends the previous gate. Another tick than before starts the histogram afresh.
    void begin_gate(double tick_ps) override;
    void begin_gate_off_grid(double tick_ps) override { begin_gate(tick_ps); }
    void add(const TagBlock& block) override;
    /// Takes in the gate's last few tags, which were waiting for partners.
    void end_gate();

    DelayCurve curve() const;
    void clear();

private:
    void lay_out_bins(double tick_ps);
    void fill(const TagBlock& batch);

    HistogramRange range_;
    mutable std::mutex mutex_;
    DelayCurve curve_;
    double lower_edge_ps_ = 0;
    DelayRange reach_;
    TagJoin join_;
};

}  // namespace ghostphase
