#include "core/analysis/worked_picture.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/error.hpp"
#include "core/base/geometry.hpp"
#include "core/reconstruction/blur.hpp"
#include "core/reconstruction/statistics.hpp"
#include "core/review/sections.hpp"

namespace ghostphase {
namespace {

Section cut_along(const ComplexImage& field, const SectionPath& path) {
    return path.circle ? section_round(field, *path.circle)
                       : section_along(field, path.from, path.to);
}

/// The section's own phase, with the whole turns of the unwrapped picture.
std::vector<double> unwrapped_along(const Reviewed& whole, const SectionPath& path,
                                    std::vector<double> phases_rad) {
    const auto as_complex = [](double value) { return Complex(value); };
    const Section guide = cut_along(map_pixels(whole.unwrapped_phase_rad, as_complex), path);
    for (std::size_t i = 0; i < phases_rad.size(); ++i) {
        const double near_rad = guide.values[i].real();
        phases_rad[i] = near_rad + wrap_phase(phases_rad[i] - near_rad);
    }
    return phases_rad;
}

void add_error_band(ProfileCurve& curve, const Section& section, const SectionPath& path,
                    std::span<const ComplexImage> draws) {
    const std::size_t count = draws.empty() ? 0 : section.values.size();
    curve.phase_sigma_rad.resize(count);
    curve.amplitude_sigma.resize(count);
    for (const ComplexImage& draw : draws) {
        const Section drawn = cut_along(draw, path);
        for (std::size_t i = 0; i < count; ++i) {
            const Complex own = section.values[i];
            curve.phase_sigma_rad[i] += std::pow(std::arg(drawn.values[i] * std::conj(own)), 2);
            curve.amplitude_sigma[i] += std::pow(std::abs(drawn.values[i]) - std::abs(own), 2);
        }
    }
    for (std::vector<double>* squares : {&curve.phase_sigma_rad, &curve.amplitude_sigma}) {
        for (double& value : *squares) {
            value = std::sqrt(value / std::ssize(draws));
        }
    }
}

/// The whole turns by which `curve` typically stands above `guide`.
double turns_above_rad(const std::vector<double>& curve, const std::vector<double>& guide) {
    std::vector<double> gaps_rad;
    for (std::size_t i = 0; i < curve.size(); ++i) {
        if (std::isfinite(curve[i] - guide[i])) {
            gaps_rad.push_back(curve[i] - guide[i]);
        }
    }
    return two_pi * std::round(median(std::move(gaps_rad)) / two_pi);
}

/// At least half of the amplitude of the bright pixels: r < 0.8 in the standard beam.
Image<char> lit_part(const ComplexImage& beam) {
    const double noise = noise_power_of(beam);
    const RealImage power = blurred(
        map_pixels(without_corner(beam), [&](Complex pixel) { return std::norm(pixel) - noise; }),
        beam.width() / 32.0);
    const double bright = quantile({power.begin(), power.end()}, 0.95);
    return map_pixels(power, [&](double pixel) { return static_cast<char>(pixel >= bright / 4); });
}

}  // namespace

Profile take_profile(const SectionPath& path, std::span<const WorkedPicture> pictures,
                     double zero_rad) {
    Profile profile{path};
    for (const WorkedPicture& picture : pictures) {
        const Result& result = picture.whole.result;
        const Section section = cut_along(result.field, path);
        if (section.values.empty()) {
            throw InputError(fmt::format(
                "The cross-section misses the {} × {} picture. Give it in pixels, counted from 0.",
                result.field.width(), result.field.height()));
        }
        profile.positions = section.positions;
        ProfileCurve curve{.name = picture.name,
                           .label = picture.label,
                           .phase_rad = section.phase_rad(),
                           .amplitude = section.amplitude()};
        add_error_band(curve, section, path, picture.draws);
        const bool is_unwrapped = !picture.whole.unwrapped_phase_rad.empty();
        curve.level_rad =
            is_unwrapped ? unwrapped_along(picture.whole, path, curve.phase_rad) : curve.phase_rad;
        for (std::size_t i = 0; i < curve.level_rad.size(); ++i) {
            const bool has_phase = result.has_phase && section.values[i] != 0.0;
            curve.level_rad[i] = has_phase ? curve.level_rad[i] - zero_rad : NAN;
        }
        if (is_unwrapped && !profile.curves.empty()) {
            const double turns_rad = turns_above_rad(curve.level_rad, profile.curves[0].level_rad);
            for (double& level_rad : curve.level_rad) {
                level_rad -= turns_rad;
            }
        }
        profile.curves.push_back(std::move(curve));
    }
    return profile;
}

void add_differences(Comparison& comparison, const WorkedPicture& first,
                     const WorkedPicture& second, const ComplexImage& beam, const CropBox& shown) {
    const ComplexImage& one = first.whole.result.field;
    const ComplexImage& two = second.whole.result.field;
    const auto shows_phase = [](const WorkedPicture& picture) {
        return picture.whole.result.has_phase && !picture.whole.result.dark_reference;
    };
    const Image<char> lit = lit_part(beam);
    const std::size_t draws = std::min(first.draws.size(), second.draws.size());
    RealImage phase_rad(shown.width, shown.height, NAN);
    comparison.amplitude_difference = phase_rad;
    double squares = 0;
    double noise_squares = 0;
    double count = 0;
    for (std::size_t i = 0; i < phase_rad.size(); ++i) {
        const std::size_t pixel =
            (shown.top + i / shown.width) * one.width() + shown.left + i % shown.width;
        if (one[pixel] == 0.0 || two[pixel] == 0.0) {
            continue;
        }
        phase_rad[i] = std::arg(one[pixel] * std::conj(two[pixel]));
        comparison.amplitude_difference[i] = std::abs(one[pixel]) - std::abs(two[pixel]);
        if (lit[pixel] == 0 || pixel == 0) {
            continue;
        }
        squares += phase_rad[i] * phase_rad[i];
        ++count;
        for (std::size_t k = 0; k < draws; ++k) {
            const double drawn_rad =
                std::arg(first.draws[k][pixel] * std::conj(second.draws[k][pixel]));
            noise_squares += std::pow(wrap_phase(drawn_rad - phase_rad[i]), 2) / draws;
        }
    }
    if (shows_phase(first) && shows_phase(second)) {
        comparison.phase_difference_rad = std::move(phase_rad);
        if (count > 0) {
            comparison.rms_rad = std::sqrt(squares / count);
        }
        if (count > 0 && draws > 0) {
            comparison.noise_rms_rad = std::sqrt(noise_squares / count);
        }
    }
}

}  // namespace ghostphase
