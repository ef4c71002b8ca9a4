#pragma once

#include "core/model/coefficient_map.hpp"

namespace ghostphase {

/// What a picture says of each Hadamard mask of its grid, by natural index, under one reference.
struct Forecast {
    /// c_j, turned so that c_0 is real and positive.
    Planes expected;
    /// How far the real and the imaginary part of c_j may be from that: relative variances.
    Planes variance;
};

/// The variance is what shifting the edges of `field` a little, and rippling its phase and, unless
/// `phase_only`, its modulus would do to each coefficient.
Forecast forecast_coefficients(const CoefficientMap& map, const Planes& field, bool phase_only);

}  // namespace ghostphase
