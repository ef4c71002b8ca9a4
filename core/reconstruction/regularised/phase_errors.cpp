#include "core/reconstruction/regularised/phase_errors.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/geometry.hpp"

namespace ghostphase {
namespace {

// Set so that the overall figure matches the true error of simulated scans.
constexpr float spread_share = 0.3F;
constexpr float spread_power = -0.2F;  ///< of the noise, as are the other powers
constexpr float jump_share = 0.003F;
constexpr float jump_power = 0.7F;
constexpr float blend_share = 2.5F;
constexpr float blend_power = 0.7F;
constexpr float relief_share = 0.3F;
constexpr float relief_power = 1.7F;
constexpr float coarse_share_power = 0.8F;
constexpr float coarse_jump_share = 0.03F;

constexpr int draws = 3;
constexpr float random_phase_variance = static_cast<float>(pi * pi / 3);

/// The variance of each pixel's phase under the posterior, with the edges held where they are.
Plane spread_variance(const Fit& fit, const Plane& amplitude) {
    const Planes& field = fit.field;
    const Plane length = modulus(field);
    Plane variance(field.width(), field.height());
    SplitMix64 random(1);
    for (int draw = 0; draw < draws; ++draw) {
        const Planes error = fit.posterior->draw_error(random);
        for (int i = 0; i < field.size(); ++i) {
            const float across = (field.re[i] * error.im[i] - field.im[i] * error.re[i]) /
                                 (length[i] * amplitude[i] + 1e-12F);
            variance[i] += std::min(across * across, random_phase_variance) / draws;
        }
    }
    return mean_around(variance, 1.0F);
}

/// What the neighbours on either side say of a pixel.
struct EdgeSigns {
    float relief = 0;  ///< the mean step: the prior has flattened some of it
    /// These two count only what exceeds the slope that the pixels lie on.
    float jump = 0;   ///< the larger step in phase, squared: the cost of being on the wrong side
    float blend = 0;  ///< the smaller step, squared: 0 unless the fit could not choose a side
};

EdgeSigns edge_signs(const Planes& field, int pixel, int step, float amplitude) {
    const auto at = [&](int steps) {
        return std::complex<float>(field.re[pixel + steps * step], field.im[pixel + steps * step]);
    };
    const auto gap = [&](int from) { return std::sqrt(std::norm(at(from + 1) - at(from))); };
    const float slope = std::min(gap(-2), gap(1));
    const auto beyond_slope = [&](float distance) {
        const float chord = std::clamp((distance - slope) / (amplitude + 1e-12F), 0.0F, 2.0F);
        // Close to the square of the angle that has this chord.
        return chord * chord * (1 + 0.09F * chord * chord * chord * chord);
    };
    return {std::min((gap(-1) + gap(0)) / (2 * amplitude + 1e-12F), 2.0F),
            beyond_slope(std::max(gap(-1), gap(0))), beyond_slope(std::min(gap(-1), gap(0)))};
}

/// The posterior holds the edges still, so the uncertainty of their places is added here.
void add_edge_variance(const Fit& fit, float noise, bool is_coarse, const Plane& amplitude,
                       Plane& variance) {
    const float jump_weight =
        jump_share * std::pow(noise, jump_power) + (is_coarse ? coarse_jump_share : 0);
    const float blend_weight = blend_share * std::pow(noise, blend_power);
    const float relief_weight = relief_share * std::pow(noise, relief_power);
    const int width = variance.width();
    for (int row = 2; row + 2 < variance.height(); ++row) {
        for (int pixel = row * width + 2; pixel + 2 < (row + 1) * width; ++pixel) {
            const EdgeSigns across = edge_signs(fit.field, pixel, 1, amplitude[pixel]);
            const EdgeSigns down = edge_signs(fit.field, pixel, width, amplitude[pixel]);
            variance[pixel] += relief_weight * std::sqrt(across.relief * across.relief +
                                                         down.relief * down.relief) +
                               jump_weight * std::max(across.jump, down.jump) +
                               blend_weight * std::max(across.blend, down.blend);
        }
    }
}

}  // namespace

PhaseErrors phase_errors(const Fit& fit, const Planes& field) {
    const Plane amplitude = mean_around(modulus(fit.field), 1.5F);
    Planes parts;  // the variance and the amplitude, to be resampled together
    parts.re = spread_variance(fit, amplitude);
    parts.im = amplitude;
    // The prior makes more of photons that went to coarse masks.
    const auto coarse_share = static_cast<float>(fit.posterior->misfit().coarse_share());
    const float noise =
        fit.stage.noise / std::pow(4 * std::max(coarse_share, 0.1F), coarse_share_power);
    const float spread_weight = spread_share * std::pow(noise, spread_power);
    for (float& variance : parts.re) {
        variance *= spread_weight;
    }
    add_edge_variance(fit, noise, fit.field.width() < field.width(), amplitude, parts.re);
    parts = resample(parts, field.width());

    PhaseErrors errors{RealImage(field.width(), field.height())};
    double sum = 0;
    int lit = 0;
    for (int i = 0; i < parts.size(); ++i) {
        const double variance = std::clamp(parts.re[i], 0.0F, random_phase_variance);
        errors.sigma_rad[i] = std::sqrt(variance);
        // In the standard beam this is r < 0.8.
        if (parts.im[i] >= 0.62F * fit.stage.brightness) {
            sum += variance;
            ++lit;
        }
    }
    errors.overall_rad = std::sqrt(lit > 0 ? sum / lit : random_phase_variance);
    return errors;
}

}  // namespace ghostphase
