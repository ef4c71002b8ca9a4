#pragma once

#include <span>
#include <vector>

namespace ghostphase {

/// One noisy reading of a slowly changing quantity of order 1.
struct Sample {
    double time = 0;  ///< never falling
    double value = 0;
    double variance = 0;  ///< positive
};

/// How the quantity wanders: the variance that its level and its slope each gain over the whole
/// span of the samples. With neither, it is constant but for jumps.
struct Wander {
    double level = 0;
    double slope = 0;
    bool may_jump = true;
};

/// The smoothed quantity at each sample.
struct Trend {
    std::vector<double> times;
    std::vector<double> values;
    std::vector<bool> jumps;  ///< whether it jumped just before that sample

    bool is_constant() const;
    /// Straight between samples, and level beyond them and up to a jump.
    std::vector<double> at(std::span<const double> rising_times) const;
};

/// The most likely wander, which is none unless the samples clearly call for it.
Wander likeliest_wander(std::span<const Sample> samples, bool may_jump);
/// A Kalman smoother. `samples` must not be empty.
Trend smooth(std::span<const Sample> samples, const Wander& wander);

}  // namespace ghostphase
