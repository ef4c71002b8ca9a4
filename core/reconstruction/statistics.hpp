#pragma once

#include <utility>
#include <vector>

#include "core/base/image.hpp"

namespace ghostphase {

/// The value with `share` of the others below it; 0 if there are none.
double quantile(std::vector<double> values, double share);

/// Of an even number of values, the upper of the middle two.
inline double median(std::vector<double> values) {
    return quantile(std::move(values), 0.5);
}

/// The mean |noise|² of a pixel, from how rough the field typically is. Edges hardly move it.
double noise_power_of(const ComplexImage& field);

}  // namespace ghostphase
