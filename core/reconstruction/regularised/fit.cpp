#include "core/reconstruction/regularised/fit.hpp"

#include <algorithm>
#include <cmath>

namespace ghostphase {
namespace {

// See docs/method.md.
constexpr int full_rounds = 16;
constexpr int rough_rounds = 8;
constexpr int warm_rounds = 5;
/// Each grid begins as if the noise were no less than this. A stronger prior fills in the masks
/// that were not measured, which a weak one would take thousands of steps to do.
constexpr double first_noise = 0.5;
/// The share of the rounds by which the true noise is reached. Faint edges must show before the
/// prior sharpens, or they never will.
constexpr double descent_share = 0.3;
constexpr double least_noise = 0.003;
/// How the prior gives way, each time that the counts contradict it.
constexpr double misfit_sigmas = 1.5;
constexpr double weakening = 0.8;
constexpr double blunting = 0.06;
constexpr int most_easings = 4;
/// The prior turns gentle between these noises of an edge...
constexpr std::pair gentle_noises = {0.7, 1.15};
/// ...if a smooth field leaves between these multiples of the power of noise unexplained.
constexpr std::pair gentle_leftovers = {1.2, 1.45};
/// Without features, all that could break through the prior is noise.
constexpr double blank_firming = 1;
constexpr double concentration_power = 0.8;
constexpr double leftover_radius_px = 1.3;
constexpr double leftover_radius_power = 0.6;  ///< of the noise
constexpr double restored_share = 1.5;
constexpr double restored_threshold = 0.55;  ///< of the power of noise

/// From 0 to 1 between the ends.
double ramp(double value, std::pair<double, double> ends) {
    return value > ends.first ? std::min((value - ends.first) / (ends.second - ends.first), 1.0)
                              : 0;
}

/// The modulus of the bright part of the field, however little of the frame that fills.
float brightness_of(const Planes& field) {
    double squares = 0;
    double fourth_powers = 0;
    for (const double value : mean_around(modulus(field), 1.5F)) {
        squares += value * value;
        fourth_powers += value * value * value * value;
    }
    return static_cast<float>(std::max(std::sqrt(fourth_powers / (squares + 1e-30)), 1e-3));
}

class Fitter {
public:
    Fitter(const Evidence& evidence, const FitOptions& options)
        : evidence_(evidence), options_(options) {
        if (evidence.tally.noise == Noise::none && !options.rough) {
            reading_noise_ = 0;
        } else if (evidence.tally.noise == Noise::unknown) {
            reading_noise_ = std::sqrt(Misfit(evidence, 1).variance_of_finest());
        } else {
            reading_noise_ = std::sqrt(evidence.tally.variance_ratio);
        }
    }

    /// From coarse grids to fine ones, for as long as the counts support them.
    Fit run() {
        const int size = evidence_.data.width();
        int coarsening =
            evidence_.data.has_hadamard_masks() ? std::max(1, size / coarsest_grid) : 1;
        fit_.posterior = std::make_unique<Posterior>(evidence_, coarsening, options_.stop);
        fit_.field =
            options_.start ? start_on(size / coarsening) : fit_.posterior->misfit().first_guess();
        for (; coarsening > 1; coarsening /= 2) {
            if (!options_.start) {
                iterate(rough_rounds, 0);
            }
            if (!move_to(coarsening / 2)) {
                break;
            }
        }
        if (options_.start) {
            iterate(warm_rounds, 0.5);
        } else {
            iterate(options_.rough ? rough_rounds : full_rounds, 0);
        }
        if (fit_.stage.gentleness > 0 && !options_.rough) {
            restore_leftover();
        }
        fit_.reading_noise = reading_noise_;
        return std::move(fit_);
    }

private:
    Planes start_on(int grid) const {
        const auto pixels = static_cast<double>(options_.start->size());
        return resample(Planes(*options_.start, pixels / evidence_.unit()), grid);
    }

    /// Goes to a finer grid, unless that is too noisy.
    bool move_to(int coarsening) {
        const int grid = evidence_.data.width() / coarsening;
        Planes field = options_.start ? start_on(grid) : resample(fit_.field, grid);
        auto finer = std::make_unique<Posterior>(evidence_, coarsening, options_.stop);
        if (!(reading_noise_ * finer->linearise(field) <= noisiest_grid * brightness_of(field))) {
            return false;
        }
        fit_.field = std::move(field);
        fit_.posterior = std::move(finer);
        return true;
    }

    /// Sharpens the prior step by step, from `first_sharpness` on.
    void iterate(int rounds, double first_sharpness) {
        Posterior& posterior = *fit_.posterior;
        const bool learns_noise =
            evidence_.tally.noise == Noise::unknown && fit_.field.width() == evidence_.data.width();
        const bool checks_prior = evidence_.tally.noise == Noise::poisson && rounds == full_rounds;
        for (int round = 0; round < rounds; ++round, ++rounds_done_) {
            const double sharpness = std::lerp(first_sharpness, 1.0, round / (rounds - 1.0));
            const bool is_guess = !options_.start && rounds_done_ < 2;
            const double unit_noise = posterior.linearise(fit_.field, is_guess);
            if (learns_noise && round >= 2) {
                learn_noise();
            }
            if (checks_prior && round % 2 == 0 && 3 * round >= rounds) {
                ease_prior_if_it_misfits();
            }
            const float brightness = brightness_of(fit_.field);
            const double found = reading_noise_ * unit_noise / brightness;
            const double noise = found < 100 ? std::max(found, least_noise) : 100;
            if (round == 0) {
                concentration_ = std::clamp(4 * posterior.misfit().coarse_share(), 1.0, 4.0);
            }
            const double faintness =
                options_.rough || !evidence_.data.has_hadamard_masks()
                    ? 0
                    : ramp(noise / std::pow(concentration_, concentration_power), gentle_noises);
            if (round == 2 && faintness > 0) {
                check_for_features(noise);
            }
            const double height = std::max(0.0, 1 - round / (descent_share * rounds));
            fit_.stage = {.brightness = brightness,
                          .noise = static_cast<float>(
                              noise * std::pow(std::max(1.0, first_noise / noise), height)),
                          .sharpness = static_cast<float>(sharpness - blunting * easings_),
                          .strength = static_cast<float>(
                              options_.prior_scale * std::pow(weakening, easings_) *
                              (1 + blank_firming * noise * faintness * (1 - has_features_))),
                          .phase_only = options_.phase_only,
                          .gentleness = static_cast<float>(faintness * has_features_)};
            posterior.weigh(fit_.field, fit_.stage);
            posterior.improve(fit_.field);
        }
    }

    static float leftover_radius(double noise) {
        return static_cast<float>(leftover_radius_px * std::pow(noise, leftover_radius_power));
    }

    /// Whether a much smoother field would leave more than noise. A blank would not, and keeps the
    /// firm prior.
    void check_for_features(double noise) {
        const auto smoothed = [&](const Planes& rough) {
            Planes means;
            means.re = mean_around(rough.re, 4 * leftover_radius(noise));
            means.im = mean_around(rough.im, 4 * leftover_radius(noise));
            return means;
        };
        // The second pass puts back the beam's envelope, which the first has flattened.
        Planes smooth = smoothed(fit_.field);
        Planes rest = fit_.field;
        add_scaled(rest, -1, smooth);
        add_scaled(smooth, 1, smoothed(rest));
        fit_.posterior->linearise(smooth);
        const auto [field, noise_power] = fit_.posterior->leftover(leftover_radius(noise));
        const double expected = field.size() * noise_power * reading_noise_ * reading_noise_;
        has_features_ =
            std::max(has_features_, ramp(dot(field, field) / expected, gentle_leftovers));
        fit_.posterior->linearise(fit_.field);
    }

    /// So close to the noise, a blur does better than edges on whatever has none. This puts back
    /// the blurred residuals where they stand out.
    void restore_leftover() {
        fit_.posterior->linearise(fit_.field);
        const float radius_px = leftover_radius(fit_.stage.noise);
        const auto [field, noise_power] = fit_.posterior->leftover(radius_px);
        const Plane power =
            mean_around(map_pixels(modulus(field), [](float length) { return length * length; }),
                        2 * radius_px);
        const double threshold = restored_threshold * noise_power * reading_noise_ * reading_noise_;
        for (int i = 0; i < field.size(); ++i) {
            const double share = power[i] > threshold ? 1 - threshold / power[i] : 0;
            fit_.field.set(i, fit_.field.at(i) + restored_share * fit_.stage.gentleness * share /
                                                     concentration_ * field.at(i));
        }
    }

    /// The finest masks saw some of the object too, so the first estimate can only be too high.
    void learn_noise() {
        SplitMix64 random(1);
        const double implied = std::sqrt(fit_.posterior->residual_variance(random));
        reading_noise_ = std::min(reading_noise_, implied);
    }

    /// Residuals clearly above the shot noise mean that the prior is smoothing detail away.
    void ease_prior_if_it_misfits() {
        SplitMix64 random(1);
        const auto readings = static_cast<double>(fit_.posterior->misfit().reading_count());
        const double excess =
            fit_.posterior->residual_variance(random) / evidence_.tally.variance_ratio - 1;
        if (excess > misfit_sigmas * std::sqrt(2 / readings) && easings_ < most_easings) {
            ++easings_;
        }
    }

    const Evidence& evidence_;
    const FitOptions& options_;
    /// In the units that Misfit takes for the noise of a reading.
    double reading_noise_ = 1;
    int rounds_done_ = 0;
    int easings_ = 0;
    /// 1 if all masks had the same time, and 4 if only those of half the resolution had any.
    double concentration_ = 1;
    double has_features_ = 0;
    Fit fit_;
};

}  // namespace

Fit fit_field(const Evidence& evidence, const FitOptions& options) {
    return Fitter(evidence, options).run();
}

bool is_sound(const Fit& fit) {
    // All of the reference's light in one pixel would make this 1.
    const double power = dot(fit.field, fit.field) / std::pow(fit.field.size(), 2);
    return power > 0 && power < 100;
}

}  // namespace ghostphase
