#include "core/reconstruction/error_bars.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "core/base/geometry.hpp"
#include "core/reconstruction/blur.hpp"
#include "core/reconstruction/statistics.hpp"

namespace ghostphase {
namespace {

constexpr double table_step = 0.125;
constexpr std::size_t table_length = 65;

/// Integrates over the density of the angle of a Gaussian cloud that is off centre.
double integrated_phase_error(double signal_to_noise) {
    constexpr int points = 400;
    double sum = 0;
    for (int point = 0; point < points; ++point) {
        const double angle = pi * (point + 0.5) / points;
        const double along = signal_to_noise * std::cos(angle);
        const double across = signal_to_noise * std::sin(angle);
        const double density = std::exp(-signal_to_noise * signal_to_noise / 2) / two_pi +
                               along * std::exp(-across * across / 2) *
                                   std::erfc(-along / std::numbers::sqrt2) /
                                   (2 * std::sqrt(two_pi));
        sum += angle * angle * density * two_pi / points;
    }
    return std::sqrt(sum);
}

/// The true field lies within one σ of the measured one, at right angles to itself, 68 % of the
/// time. That holds however faint the pixel is, which σ/|F| would not.
double phase_sigma_rad(Complex value, const Symmetric& noise) {
    const Complex tangent(-value.imag(), value.real());
    const double power = std::norm(value);
    const double sine_squared = dot(tangent, noise * tangent) / (power * power);
    return sine_squared < 1 ? std::asin(std::sqrt(std::max(sine_squared, 0.0))) : pi;
}

/// |F|² without the noise's share, averaged over as many pixels as the noise calls for.
RealImage local_power(const ComplexImage& field, double noise_power) {
    const RealImage power =
        map_pixels(without_corner(field), [](Complex value) { return std::norm(value); });
    double mean = 0;
    for (const double pixel : power) {
        mean += pixel / static_cast<double>(power.size());
    }
    const double noise_to_signal =
        noise_power / std::max(mean - noise_power, 1e-3 * noise_power + 1e-300);
    const double sigma_px =
        std::min({2 * std::sqrt(noise_to_signal) + 2 * noise_to_signal, power.width() / 8.0, 12.0});
    return map_pixels(blurred(power, sigma_px),
                      [&](double pixel) { return std::max(pixel - noise_power, 0.0); });
}

/// Over the pixels with at least half of the amplitude of the bright ones: r < 0.8 in the standard
/// beam.
double overall_error_rad(const ComplexImage& field, double noise_power, double error_power) {
    const RealImage power = local_power(field, noise_power);
    std::vector<double> ranked(power.begin(), power.end());
    const auto bright =
        ranked.begin() + static_cast<std::ptrdiff_t>(0.95 * static_cast<double>(ranked.size()));
    std::ranges::nth_element(ranked, bright);
    double sum = 0;
    int count = 0;
    for (const double pixel : power) {
        if (pixel >= *bright / 4) {
            sum += std::pow(rms_phase_error_rad(std::sqrt(2 * pixel / (error_power + 1e-300))), 2);
            ++count;
        }
    }
    return count > 0 ? std::sqrt(sum / count) : rms_phase_error_rad(0);
}

}  // namespace

int resolution_level(int mask, int size) {
    const auto bits = static_cast<unsigned>(mask / size | mask % size);
    return bits == 0 ? 0 : std::countr_zero(static_cast<unsigned>(size)) - std::countr_zero(bits);
}

double rms_phase_error_rad(double signal_to_noise) {
    static const std::array<double, table_length> table = [] {
        std::array<double, table_length> errors{};
        for (std::size_t i = 0; i < table_length; ++i) {
            errors[i] = integrated_phase_error(static_cast<double>(i) * table_step);
        }
        return errors;
    }();
    const double place = signal_to_noise / table_step;
    if (!(place < table_length - 1)) {
        return std::sqrt(1 + 1 / (signal_to_noise * signal_to_noise)) / signal_to_noise;
    }
    const auto below = static_cast<std::size_t>(place);
    return std::lerp(table[below], table[below + 1], place - static_cast<double>(below));
}

void add_error_bars(Result& result, const PixelError& error) {
    result.phase_sigma_rad = map_pixels(
        result.field, [&](Complex value) { return phase_sigma_rad(value, error.noise); });
    result.phase_sigma_rad[0] = pi;
    if (error.systematic) {
        result.estimated_error_rad =
            overall_error_rad(result.field, error.is_damped ? 0 : error.noise.trace(),
                              error.noise.trace() + *error.systematic);
    }
}

std::optional<double> missing_mask_error(std::span<const int> masks,
                                         std::span<const Coefficient> coefficients, int size,
                                         double noise_scale) {
    constexpr std::size_t fewest_masks = 64;
    constexpr double fewest_of_a_level = 8;
    // Sharp edges lose half of their power with each doubling of the resolution; fringes lose less.
    constexpr double decay = 0.75;
    const double pixels = static_cast<double>(size) * size;
    if (static_cast<double>(masks.size()) >= pixels) {
        return 0.0;
    }
    if (masks.size() < fewest_masks) {
        return std::nullopt;
    }
    const int levels = std::countr_zero(static_cast<unsigned>(size)) + 1;
    std::vector<double> powers(levels);
    std::vector<double> counts(levels);
    for (std::size_t k = 0; k < masks.size(); ++k) {
        const int level = resolution_level(masks[k], size);
        const Coefficient& coefficient = coefficients[k];
        powers[level] +=
            std::norm(coefficient.value) - noise_scale * coefficient.covariance.trace();
        ++counts[level];
    }
    double missing = 0;
    double level_power = 0;
    for (int level = 1; level < levels; ++level) {
        const double total = 3 * std::pow(4.0, level - 1);
        const double measured = std::max(powers[level], 0.0);
        if (counts[level] >= total) {
            level_power = measured;
            continue;
        }
        // Good orders take a level's strongest masks first, so their mean overrates the rest.
        const double scaled_up =
            counts[level] >= fewest_of_a_level ? measured * total / counts[level] : HUGE_VAL;
        const double share = counts[level] / total;
        level_power =
            std::min(scaled_up, measured + (1 - share) * std::max(decay * level_power, measured));
        missing += level_power - measured;
    }
    return missing / (pixels * pixels);
}

std::optional<double> noise_of_finest_masks(const Spectrum& spectrum, int size) {
    constexpr std::size_t fewest_masks = 32;
    std::vector<double> ratios;
    for (std::size_t k = 0; k < spectrum.masks.size(); ++k) {
        const int mask = spectrum.masks[k].mask;
        const Coefficient& coefficient = spectrum.coefficients[k];
        if (mask % 2 == 1 && mask / size % 2 == 1 && coefficient.covariance.is_full()) {
            ratios.push_back(std::norm(coefficient.value) / coefficient.covariance.trace());
        }
    }
    if (ratios.size() < fewest_masks) {
        return std::nullopt;
    }
    return median(std::move(ratios)) / std::numbers::ln2;
}

}  // namespace ghostphase
