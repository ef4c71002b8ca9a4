#pragma once

#include <array>

#include "core/model/plane.hpp"

// What the edge prior reads off the present field.

namespace ghostphase {

/// The structure tensor: which way the field changes around each pixel, beyond its slope.
struct Outlines {
    Outlines(const Planes& field, const Planes& slope_x, const Planes& slope_y);

    /// Where a clear edge runs in this direction, about 1 / its squared length; else near 0.
    Plane alignment(int right, int down, float brightness) const;

    Plane xx;
    Plane yy;
    Plane xy;
};

/// How fast the modulus grows to the right and downwards, as a share of itself per pixel: the
/// beam's envelope, which the prior must not flatten into terraces.
std::array<Plane, 2> envelope_growth(const Planes& field, const Plane& interior);

/// Noise throws up a few odd pixels in any large picture. Those that differ from a smooth
/// neighbourhood by less than `allowance` get its mean, so that their ties stay firm.
Planes without_lone_pixels(const Planes& field, float allowance);

}  // namespace ghostphase
