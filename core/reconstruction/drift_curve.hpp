#pragma once

#include <span>
#include <vector>

namespace ghostphase {

/// Keeps a gate taken in the dark from being scaled up without limit.
inline constexpr double lowest_gain = 0.02;

/// Counts whose true rate is that of their series times the drift.
struct Observation {
    double time_s = 0;
    double signal = 0;  ///< counts, less the background
    double background = 0;
    double exposure_s = 0;
    std::size_t series = 0;
    double extra_variance = 0;  ///< of `signal`, beyond shot noise
};

struct TrackingOptions {
    bool noise_free = false;
    bool may_jump = true;
};

/// The drift, about 1, at each of `times_s`, from observations in time order. Each series has a
/// rate of its own. Empty if there is no sign of drift.
std::vector<double> track_drift(std::vector<Observation> observations,
                                std::span<const double> times_s, const TrackingOptions& options);

}  // namespace ghostphase
