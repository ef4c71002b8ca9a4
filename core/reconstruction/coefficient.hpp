#pragma once

#include <span>

#include "core/model/symmetric.hpp"
#include "core/reconstruction/tally.hpp"

namespace ghostphase {

/// c_j, in √(counts/s), as the steps of one mask give it.
struct Coefficient {
    Complex value;
    /// From shot noise; for a table, that of readings of unit variance. It spans one direction
    /// only if the steps measure one quadrature, and none if they measure nothing.
    Symmetric covariance;
    /// A second value fits the same counts, and is too near for the choice to be safe.
    bool ambiguous = false;
    /// From `value` to that second one, near or far; 0 if the counts rule it out.
    Complex to_other_root{};
};

/// 2αβ·e^{-iφ}: the rate rises by a·dot(fringe, c_j).
Complex fringe_of(const Step& step);

/// Whether differences of the steps cancel everything but the fringe, as in `pairs`, `three-step`
/// and `four-step`. The solution is then linear, and blind to background and reference power.
bool is_balanced(std::span<const Reading> readings);

/// For any steps, with a = |c_0| > 0. A quadrature that they do not measure is taken from `guess`.
Coefficient solve_coefficient(std::span<const Reading> readings, double a, Noise noise,
                              Complex guess = 0);

/// a·c_j from balanced steps.
Coefficient solve_balanced(std::span<const Reading> readings, Noise noise);

/// Of `Reading::rate_hz`.
double rate_variance(const Reading& reading, Noise noise);

}  // namespace ghostphase
