#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/base/image.hpp"
#include "core/review/shapes.hpp"

namespace ghostphase {

/// A number and its 68 % uncertainty, if that is known.
struct Uncertain {
    double value = 0;
    std::optional<double> sigma{};

    Uncertain operator*(double factor) const {
        return {value * factor, sigma ? std::optional(*sigma * std::abs(factor)) : std::nullopt};
    }
};

struct AreaMeans {
    Uncertain phase_rad;  ///< above the first area's
    Uncertain amplitude;
};

/// Throws InputError if an area is not within a picture of this size.
void check_areas(std::span<const CropBox> areas, int width, int height);

/// The uncertainties are the scatter of `draws` (see FieldDraws) about the values. Phases are
/// within ±π, unless `unwrapped_rad` is given, which then decides the whole turns. Pixels that are
/// 0 do not count; an area of nothing else is an InputError.
std::vector<AreaMeans> measure_areas(const ComplexImage& field, std::span<const ComplexImage> draws,
                                     std::span<const CropBox> areas,
                                     const RealImage& unwrapped_rad = {});

/// Of the pixels in `area` at which `field` is not 0.
double mean_within(const RealImage& values, const ComplexImage& field, const CropBox& area);

}  // namespace ghostphase
