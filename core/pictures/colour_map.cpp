#include "core/pictures/colour_map.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <string_view>

#include "core/pictures/oklab.hpp"

namespace ghostphase {
namespace {

constexpr std::array<std::string_view, 5> names = {"phase", "ember", "ocean", "diverging", "grey"};
constexpr int steps = 1024;
constexpr std::uint32_t no_value_colour = 0xFF808080;

using Palette = std::array<std::uint32_t, steps + 1>;

Oklab from_hue(double lightness, double chroma, double hue_deg) {
    return {lightness, chroma * std::cos(hue_deg * pi / 180),
            chroma * std::sin(hue_deg * pi / 180)};
}

/// Each map is a smooth path through colour space that stays within what a monitor shows.
Oklab path_point(ColourMap map, double t) {
    switch (map) {
        case ColourMap::phase: {
            const double along = -std::cos(two_pi * t);
            const double across = -std::sin(two_pi * t);
            return {0.65 + 0.26 * along, 0.005 - 0.015 * along + 0.11 * across, 0.125 * along};
        }
        case ColourMap::ember:
            return from_hue(0.1 + 0.88 * t, 0.17 * std::sin(pi * (0.05 + 0.88 * t)), 275 + 190 * t);
        case ColourMap::ocean:
            return from_hue(0.25 + 0.68 * t, 0.11 - 0.16 * t + 0.22 * t * t, 295 - 190 * t);
        case ColourMap::diverging: {
            const double distance = std::abs(2 * t - 1);
            return from_hue(0.2 + 0.62 * distance, 0.115 * std::sin(0.68 * pi * distance),
                            t < 0.5 ? 245 : 55);
        }
        case ColourMap::grey:
            break;
    }
    return {0.06 + 0.94 * t, 0, 0};  // 8 bits hold nothing darker but black
}

/// Walks the path at constant perceived speed.
Palette make_palette(ColourMap map) {
    std::array<double, steps + 1> length{};
    for (int i = 1; i <= steps; ++i) {
        length[i] = length[i - 1] + distance(path_point(map, (i - 1.0) / steps),
                                             path_point(map, static_cast<double>(i) / steps));
    }
    Palette palette{};
    for (int i = 0, end = 1; i <= steps; ++i) {
        const double wanted = length.back() * i / steps;
        while (end < steps && length[end] < wanted) {
            ++end;
        }
        const double short_by = (length[end] - wanted) / (length[end] - length[end - 1]);
        palette[i] = to_rgb(path_point(map, (end - short_by) / steps));
    }
    return palette;
}

const Palette& palette_of(ColourMap map) {
    static const auto palettes = [] {
        std::array<Palette, names.size()> made{};
        for (std::size_t i = 0; i < made.size(); ++i) {
            made[i] = make_palette(static_cast<ColourMap>(i));
        }
        return made;
    }();
    return palettes[static_cast<std::size_t>(map)];
}

}  // namespace

std::string colour_map_name(ColourMap map) {
    return std::string(names[static_cast<std::size_t>(map)]);
}

std::uint32_t colour_at(ColourMap map, double position) {
    position =
        map == ColourMap::phase ? position - std::floor(position) : std::clamp(position, 0.0, 1.0);
    return std::isnan(position) ? no_value_colour : palette_of(map)[std::lrint(position * steps)];
}

RgbImage colourise(const RealImage& values, ColourMap map, ColourRange range) {
    return colourise(values, map, range, no_value_colour);
}

RgbImage colourise(const RealImage& values, ColourMap map, ColourRange range, std::uint32_t blank) {
    return map_pixels(values, [&](double value) {
        return std::isnan(value) ? blank : colour_at(map, range.position_of(value));
    });
}

RgbImage colour_bar(ColourMap map) {
    constexpr int shades = 256;
    RgbImage bar(1, shades);
    for (int row = 0; row < shades; ++row) {
        bar[row] = colour_at(map, 1 - (row + 0.5) / shades);
    }
    return bar;
}

RgbImage enlarge(const RgbImage& image, int factor) {
    RgbImage large(image.width() * factor, image.height() * factor);
    for (int row = 0; row < large.height(); ++row) {
        for (int column = 0; column < large.width(); ++column) {
            large(row, column) = image(row / factor, column / factor);
        }
    }
    return large;
}

}  // namespace ghostphase
