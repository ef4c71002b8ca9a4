#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/counting/delay_histogram.hpp"

namespace ghostphase {

struct DelayPeak {
    double delay_ps = 0;  ///< proposed: the middle of the window
    /// Proposed: the narrowest with nearly the best ratio of pairs to shot noise. A sweep cannot
    /// tell, since its peak is as wide as the window that the counter already has.
    std::optional<double> window_ps{};
    double pairs = 0;        ///< in that window, above the background
    double accidentals = 0;  ///< the background in that window
};

struct DelayCalibration {
    /// For a plot: the peak and its surroundings, or all that was searched if there is none.
    DelayCurve curve;
    std::optional<DelayPeak> peak{};
    std::string verdict{};  ///< for the user: what was found, or why nothing was
    std::vector<std::string> warnings{};
    std::optional<double> pump_rate_hz{};  ///< if the source was taken as pulsed
};

/// Looks for one peak that stands out from the background and from every other
/// peak. Chance gives one in fewer than 1 of 10 000 flat curves.
DelayCalibration find_delay_peak(const DelayCurve& curve);
/// The same under a pump that may be pulsed. The background of a tooth is then its neighbours.
DelayCalibration find_delay_peak(const DelayCurve& curve, std::optional<double> pump_rate_hz);

}  // namespace ghostphase
