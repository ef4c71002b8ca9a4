#include <algorithm>
#include <cmath>

#include "core/model/conjugate_gradients.hpp"
#include "core/reconstruction/direct_solve.hpp"
#include "core/reconstruction/estimate.hpp"

namespace ghostphase {
namespace {

/// The coefficients of masks that are not orthogonal, about the flat field that mask 0 implies.
class Problem {
public:
    Problem(const ScanData& data, const Spectrum& spectrum, Noise noise, std::stop_token stop)
        : pixels_(static_cast<std::size_t>(data.width()) * data.height()), stop_(std::move(stop)) {
        // Without weights, a mask that lacks a step would pass for a measured 0.
        const auto whole = std::ranges::count_if(
            spectrum.coefficients, [](const Coefficient& c) { return c.covariance.is_full(); });
        const bool drop_halves =
            noise != Noise::poisson && 2 * static_cast<std::size_t>(whole) > spectrum.masks.size();
        std::vector<int> masks;
        for (std::size_t k = 0; k < spectrum.masks.size(); ++k) {
            const Coefficient& coefficient = spectrum.coefficients[k];
            if (!drop_halves || coefficient.covariance.is_full()) {
                masks.push_back(spectrum.masks[k].mask);
                values_.push_back(coefficient.value);
                covariances_.push_back(coefficient.covariance);
            }
        }
        system_.blocks.push_back({MaskOperator(data, std::move(masks))});
        flat_ = spectrum.has_open_mask ? spectrum.a / static_cast<double>(pixels_) : 0;
        values_ = difference(std::move(values_), system_.forward(0, ComplexVector(pixels_, flat_)));
    }

    Estimate with_flat(Estimate estimate) const {
        for (Complex& pixel : estimate.field) {
            pixel += flat_;
        }
        return estimate;
    }

    Estimate undamped() const {
        const bool determined = values_.size() >= pixels_;
        const bool direct = determined && pixels_ <= most_direct_pixels;
        Estimate estimate{ComplexVector(pixels_)};
        const LinearSystem::Effort effort{determined ? 1e-14 : 1e-6,
                                          determined ? affordable_iterations() : 60, stop_};
        const bool stalls = direct && 2 * values_.size() < 3 * pixels_;
        if (!stalls && system_.solve({values_}, 0, effort, estimate.field)) {
            return estimate;
        }
        if (direct) {
            estimate.field = solve_directly(system_.blocks[0].masks, values_, stop_);
        } else if (determined) {
            estimate.warnings.emplace_back(
                "With hardly more masks than pixels, a picture of this size is solved only "
                "approximately. Twice as many masks as pixels give it to full precision.");
        }
        return estimate;
    }

    /// The most probable field, if its pixels vary as much as the coefficients show.
    Estimate damped_to_shot_noise() {
        std::vector<Symmetric>& weights = system_.blocks[0].weights;
        weights.resize(covariances_.size());
        std::ranges::transform(covariances_, weights.begin(), &Symmetric::inverse);
        const double damping = 1 / prior_variance();
        Estimate estimate{ComplexVector(pixels_)};
        system_.solve({values_}, damping, {1e-6, affordable_iterations(), stop_}, estimate.field);
        estimate.error = probe_error(damping, 1 / damping);
        return estimate;
    }

    /// Lowers the damping while that improves the generalised cross-validation score. If the score
    /// never clearly turns, no noise can be seen and none is assumed.
    Estimate damped_by_cross_validation() {
        const ComplexVector probe = probe_signs(values_.size(), 0);
        const LinearSystem::Effort effort{1e-6, affordable_iterations() / 4, stop_};
        ComplexVector field(pixels_);
        ComplexVector probe_field(pixels_);
        Trial best;
        Trial last;
        for (int rung = 0; rung < 9; ++rung) {
            const double damping = static_cast<double>(pixels_) * std::pow(5.0, 1 - rung);
            system_.solve({values_}, damping, effort, field);
            system_.solve({probe}, damping, effort, probe_field);
            const ComplexVector left = difference(probe, system_.forward(0, probe_field));
            const double freedom = dot(left, probe) / 2;
            if (freedom < 8) {
                return undamped();
            }
            const double misfit = squared_length(difference(values_, system_.forward(0, field)));
            last = {field, damping, misfit / (freedom * freedom), misfit / (2 * freedom)};
            if (last.score > best.score * (1 + 2 / std::sqrt(freedom))) {
                return with_error(std::move(best));
            }
            best = last.score < best.score ? last : best;
        }
        Estimate estimate = undamped();
        if (values_.size() > pixels_) {
            estimate.error = with_error(std::move(last)).error;
        }
        return estimate;
    }

private:
    struct Trial {
        ComplexVector field;
        double damping = 0;
        double score = HUGE_VAL;
        double noise_variance = 0;  ///< of one quadrature of a coefficient
    };

    /// About 20 s of work at the largest size.
    int affordable_iterations() const {
        const double work = static_cast<double>(pixels_) * static_cast<double>(values_.size());
        return static_cast<int>(std::clamp(6e10 / work, 100.0, 3000.0));
    }

    /// Of one measured quadrature of a pixel.
    double prior_variance() const {
        double noise = 0;
        double quadratures = 0;
        for (const Symmetric& covariance : covariances_) {
            noise += covariance.trace();
            quadratures += covariance.is_full() ? 2 : 1;
        }
        const double signal =
            std::max(squared_length(values_) - noise, noise / std::sqrt(quadratures));
        return std::max(signal / quadratures / static_cast<double>(pixels_), 1e-100);
    }

    Estimate with_error(Trial trial) {
        std::ranges::fill(covariances_, Symmetric::isotropic(trial.noise_variance));
        return {std::move(trial.field), probe_error(trial.damping, prior_variance())};
    }

    /// Solves a made-up scan of a known field, and sees what is left wrong.
    PixelError probe_error(double damping, double prior_variance) const {
        ComplexVector truth = probe_signs(pixels_, 1);
        for (Complex& pixel : truth) {
            pixel *= std::sqrt(prior_variance);
        }
        ComplexVector values = system_.forward(0, truth);
        const ComplexVector signs = probe_signs(values.size(), 2);
        for (std::size_t k = 0; k < values.size(); ++k) {
            values[k] += Complex(signs[k].real() * std::sqrt(covariances_[k].xx),
                                 signs[k].imag() * std::sqrt(covariances_[k].yy));
        }
        ComplexVector found(pixels_);
        system_.solve({values}, damping, {1e-4, affordable_iterations() / 2, stop_}, found);
        const double power =
            squared_length(difference(found, truth)) / static_cast<double>(pixels_);
        return {.noise = Symmetric::isotropic(power / 2), .is_damped = true};
    }

    std::size_t pixels_;
    std::stop_token stop_;
    LinearSystem system_;
    ComplexVector values_;
    std::vector<Symmetric> covariances_;
    double flat_ = 0;
};

}  // namespace

Estimate invert_general(const ScanData& data, const Spectrum& spectrum, Noise noise,
                        const std::stop_token& stop) {
    Problem problem(data, spectrum, noise, stop);
    if (noise == Noise::none) {
        return problem.with_flat(problem.undamped());
    }
    return problem.with_flat(noise == Noise::poisson ? problem.damped_to_shot_noise()
                                                     : problem.damped_by_cross_validation());
}

}  // namespace ghostphase
