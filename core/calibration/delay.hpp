#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "core/base/progress.hpp"
#include "core/bench/bench.hpp"
#include "core/calibration/delay_peak.hpp"
#include "core/settings/settings.hpp"

namespace ghostphase {

struct DelaySearch {
    double centre_ps = 0;
    /// The full width searched. Unset: 2 µs in tags, and 200 ns in a sweep.
    std::optional<double> span_ps{};
    double duration_s = 5;  ///< of counting tags
    double step_ps = 5000;  ///< of a sweep
    double step_dwell_s = 0.5;
    /// 0 for a continuous pump. Unset: the bench's setting, else what the tags show.
    std::optional<double> pump_rate_hz{};

    /// The histogram in which to look for the peak.
    HistogramRange histogram_range() const;
};

/// Finds the pair peak in the tags that `play` gives to its sink.
DelayCalibration search_tags(const DelaySearch& search, const std::function<void(TagSink&)>& play);

/// Opens both SLMs fully and finds the pair peak in the counter's tags. It takes the place of any
/// other tag sink, and leaves none. Throws InputError if the counter has no tags.
DelayCalibration calibrate_delay(const Bench& bench, const DelaySearch& search,
                                 const Progress& progress);

/// Opens the bench's counter with another delay. Throws InputError if it cannot have that one.
using DelayedCounter = std::function<std::shared_ptr<Counter>(double delay_ps)>;

/// For a counter that has a delay of its own but no tags: counts at one delay after another.
/// `bench` must have let go of its counter, so that the device is free.
DelayCalibration sweep_delay(Bench bench, const DelayedCounter& open_counter,
                             const DelaySearch& search, const Progress& progress);

using CounterOpener = std::function<std::shared_ptr<Counter>(const Settings&)>;

/// Whichever of the two suits the counter. A sweep leaves `bench` without its counter.
DelayCalibration measure_delay(Bench& bench, const Settings& settings,
                               const CounterOpener& open_counter, const DelaySearch& search,
                               const Progress& progress);

/// Sets the counter's delay, and its window if one is proposed.
void apply_delay_peak(Settings& settings, const DelayPeak& peak);

}  // namespace ghostphase
