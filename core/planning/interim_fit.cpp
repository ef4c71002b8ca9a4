#include "core/planning/interim_fit.hpp"

#include <algorithm>
#include <cmath>

#include "core/reconstruction/regularised/fit.hpp"

namespace ghostphase {
namespace {

// See docs/method.md.
constexpr float field_blur_px = 0.35F;
constexpr float jump_blur_px = 0.9F;
constexpr float jump_weight = 5.0F;

}  // namespace

std::optional<InterimFit> interim_fit(const ScanData& data, bool phase_only,
                                      const std::stop_token& stop, double prior_scale) {
    Tally tally = tally_records(data);
    fit_background(data, tally);
    const std::vector<Spectrum> spectra = solve_spectra(data, tally);
    if (spectra.empty() || main_spectrum(spectra).dark) {
        return std::nullopt;
    }
    const Evidence evidence{data, tally, spectra};
    const Fit fit = fit_field(
        evidence,
        {.phase_only = phase_only, .prior_scale = prior_scale, .rough = true, .stop = stop});
    if (!is_sound(fit)) {
        return std::nullopt;
    }
    InterimFit interim{Planes(fit.field.width(), fit.field.height()), fit.stage.noise};
    add_scaled(interim.field, static_cast<float>(evidence.unit()), fit.field);
    return interim;
}

Gradient::Gradient(const Planes& field) : x(field.width(), field.height()), y(x) {
    const int width = field.width();
    for (int i = 0; i < field.size(); ++i) {
        const int left = i % width > 0 ? i - 1 : i;
        const int right = i % width + 1 < width ? i + 1 : i;
        const int above = i >= width ? i - width : i;
        const int below = i + width < field.size() ? i + width : i;
        x.set(i, (field.at(right) - field.at(left)) / 2.0);
        y.set(i, (field.at(below) - field.at(above)) / 2.0);
    }
}

Planes matched_pattern(const Planes& field, bool watch_edges) {
    // Squares, because a direction in the complex plane counts the same as its opposite.
    Planes jumps(field.width(), field.height());
    if (watch_edges) {
        const Gradient gradient(field);
        for (int i = 0; i < field.size(); ++i) {
            jumps.set(i, gradient.x.at(i) * gradient.x.at(i) + gradient.y.at(i) * gradient.y.at(i));
        }
        jumps = blur(jumps, jump_blur_px);
    }
    Planes pattern = field.width() < 8 ? field : blur(field, field_blur_px);
    for (int i = 0; i < field.size(); ++i) {
        const Complex value = pattern.at(i);
        const Complex axis = std::sqrt(value * value - double{jump_weight} * jumps.at(i));
        const double length = dot(axis, value) < 0 ? -std::abs(axis) : std::abs(axis);
        pattern.set(i, length != 0 ? std::conj(axis) / length : 1);
    }
    return pattern;
}

Planes pattern_on_grid(const RealImage& phase_rad, int grid) {
    return resample(Planes(phasors_of(phase_rad), 1), grid);
}

RealImage pattern_phase(const Planes& pattern, int size) {
    const int block = size / pattern.width();
    RealImage phase_rad(size, size);
    for (int row = 0; row < size; ++row) {
        for (int column = 0; column < size; ++column) {
            const Complex value = pattern.at(row / block * pattern.width() + column / block);
            phase_rad(row, column) = std::round(1000 * std::arg(value)) / 1000;
        }
    }
    return phase_rad;
}

}  // namespace ghostphase
