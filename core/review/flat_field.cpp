#include "core/review/flat_field.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/error.hpp"
#include "core/base/geometry.hpp"
#include "core/reconstruction/blur.hpp"
#include "core/reconstruction/statistics.hpp"
#include "core/review/placement.hpp"

namespace ghostphase {
namespace {

constexpr double faintest_share = 0.1;
/// The blank is smoothed until its noise is this share of its peak.
constexpr double wanted_noise = 0.02;

double peak_amplitude(const ComplexImage& field) {
    const RealImage amplitude = amplitude_of(field);
    return quantile({amplitude.begin(), amplitude.end()}, 0.99);
}

void check_blank(const Result& result, const Result& blank) {
    if (blank.dark_reference || !(peak_amplitude(blank.field) > 0)) {
        throw InputError(
            "The flat field shows no light. Scan the blank again, with nothing in the beam.");
    }
    if (result.has_phase && !blank.has_phase) {
        throw InputError(
            "The flat field has no phase. Scan the blank with the same protocol as the object.");
    }
}

/// Blurs, and adds the blur of what that took away. Unlike a plain blur, this leaves the beam's
/// curvature, which would else show as a transmission above 1. White noise falls by about 2.5·σ.
ComplexImage smoothed_beam(const ComplexImage& beam, double sigma_px) {
    ComplexImage smooth = blurred(beam, sigma_px);
    ComplexImage rest = beam;
    std::ranges::transform(beam, smooth, rest.begin(), std::minus());
    std::ranges::transform(smooth, blurred(rest, sigma_px), smooth.begin(), std::plus());
    return smooth;
}

}  // namespace

void divide_by_blank(Result& result, const Result& blank) {
    if (!blank.field.has_shape_of(result.field)) {
        throw InputError(
            fmt::format("The flat field is {} × {} pixels and the picture {} × {}. Scan the blank "
                        "at the same size.",
                        blank.field.width(), blank.field.height(), result.field.width(),
                        result.field.height()));
    }
    divide_by_blank(result, blank, {});
}

RealImage divide_by_blank(Result& result, const Result& blank, const PixelMap& map) {
    check_blank(result, blank);
    ComplexImage beam = without_corner(blank.field);
    if (!result.has_phase) {
        beam = map_pixels(beam, [](Complex pixel) { return Complex(pixel.real()); });
    }
    constexpr double calming_per_px = 2.5;
    const double noise = std::sqrt(noise_power_of(beam));
    const double needed = noise / (wanted_noise * peak_amplitude(beam));
    const double sigma_px =
        needed > 1 ? std::min(std::max(needed / calming_per_px, 0.7), beam.width() / 11.0) : 0;
    beam = smoothed_beam(beam, sigma_px);
    const double area = map.scale() * map.scale();
    const double noise_left =
        area * noise / std::max({calming_per_px * sigma_px, map.scale(), 1.0});
    const double floor = std::max(faintest_share * area * peak_amplitude(beam), 3 * noise_left);
    beam = regridded(beam, map, result.field.width(), result.field.height(), Enlarging::smoothly);

    RealImage clear(beam.width(), beam.height());
    for (std::size_t i = 0; i < beam.size(); ++i) {
        const double amplitude = std::abs(beam[i]);
        const double fade = std::min(amplitude / floor, 1.0);
        result.field[i] *= std::conj(beam[i]) * fade / std::pow(std::max(amplitude, floor), 2);
        clear[i] = fade * fade * fade;
        if (!result.phase_sigma_rad.empty()) {
            const double own_rad =
                amplitude > 0 ? noise_left / (std::numbers::sqrt2 * amplitude) : pi;
            result.phase_sigma_rad[i] =
                std::min(std::hypot(result.phase_sigma_rad[i], own_rad), pi);
        }
    }
    return clear;
}

}  // namespace ghostphase
