#pragma once

#include <cmath>
#include <numbers>

#include "core/base/image.hpp"

namespace ghostphase {

inline constexpr double pi = std::numbers::pi;
inline constexpr double two_pi = 2 * pi;

/// Into [-π, π].
inline double wrap_phase(double phase_rad) {
    return std::remainder(phase_rad, two_pi);
}

/// A place in the field, which spans -1..1 both ways with y upwards.
struct FieldPoint {
    double x = 0;
    double y = 0;

    double radius() const { return std::hypot(x, y); }
    double angle_rad() const { return std::atan2(y, x); }
};

inline FieldPoint pixel_centre(int size, int row, int column) {
    return {(2.0 * column + 1) / size - 1, 1 - (2.0 * row + 1) / size};
}

/// The `size` × `size` image of `function` at the centres of the pixels.
template <typename Function>
auto sample_field(int size, Function function) {
    Image<decltype(function(FieldPoint()))> image(size, size);
    for (int row = 0; row < size; ++row) {
        for (int column = 0; column < size; ++column) {
            image(row, column) = function(pixel_centre(size, row, column));
        }
    }
    return image;
}

}  // namespace ghostphase
