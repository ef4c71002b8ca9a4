#pragma once

#include <cstdint>
#include <string>

#include "core/base/image.hpp"
#include "core/pictures/colour_range.hpp"

namespace ghostphase {

/// Equal steps in value are equal steps in perceived colour, as measured in Oklab.
enum class ColourMap {
    phase,      ///< cyclic: blue at ±π, green at -π/2, yellow at 0, pink at π/2
    ember,      ///< black through purple and orange to white, for amplitudes
    ocean,      ///< dark blue through green to yellow
    diverging,  ///< blue, dark at the middle, orange, for signed images
    grey,
};

std::string colour_map_name(ColourMap map);

/// The colour (0xFFRRGGBB) at `position`, 0..1. Beyond that a cyclic map repeats and the others
/// keep their end colours. NaN is a neutral grey.
std::uint32_t colour_at(ColourMap map, double position);

RgbImage colourise(const RealImage& values, ColourMap map, ColourRange range);

/// The same with a colour of one's own for NaN.
RgbImage colourise(const RealImage& values, ColourMap map, ColourRange range, std::uint32_t blank);

/// One column of the whole map, with the highest value on top.
RgbImage colour_bar(ColourMap map);

/// Each pixel as a square of `factor` × `factor`.
RgbImage enlarge(const RgbImage& image, int factor);

}  // namespace ghostphase
