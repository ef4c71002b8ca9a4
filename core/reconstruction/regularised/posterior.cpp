#include "core/reconstruction/regularised/posterior.hpp"

#include <algorithm>
#include <cmath>

#include "core/model/conjugate_gradients.hpp"

namespace ghostphase {
namespace {

constexpr int steps_per_improvement = 6;
constexpr int steps_per_probe = 10;

}  // namespace

Posterior::Posterior(const Evidence& evidence, int coarsening, std::stop_token stop)
    : misfit_(evidence, coarsening),
      prior_(evidence.data.width() / coarsening, evidence.data.height() / coarsening),
      stop_(std::move(stop)) {}

double Posterior::linearise(const Planes& field, bool only_fringes) {
    misfit_descent_ = misfit_.linearise(field, only_fringes);
    return 1 / std::sqrt(misfit_.information());
}

void Posterior::weigh(const Planes& field, const PriorStage& stage) {
    prior_.adapt(field, stage);
    const double weight = 1 / (std::pow(stage.noise * stage.brightness, 2) * misfit_.information());
    misfit_weight_ = std::isfinite(weight) ? static_cast<float>(weight) : 0;
}

void Posterior::improve(Planes& field) {
    Planes descent = prior_.descent(field);
    add_scaled(descent, misfit_weight_, misfit_descent_);
    add_scaled(field, 1, solve(std::move(descent), steps_per_improvement));
}

Planes Posterior::draw_error(SplitMix64& random) {
    Planes descent(misfit_descent_.width(), misfit_descent_.height());
    add_scaled(descent, std::sqrt(misfit_weight_), misfit_.noise_gradient(random));
    prior_.add_noise(descent, random);
    return solve(std::move(descent), steps_per_probe);
}

double Posterior::residual_variance(SplitMix64& random) {
    // The field has used up as many degrees of freedom as it would follow made-up noise.
    const Planes descent = misfit_.noise_gradient(random);
    const double used = misfit_weight_ * dot(descent, solve(descent, steps_per_probe));
    const auto readings = static_cast<double>(misfit_.reading_count());
    return misfit_.squared_residuals() / std::max(readings - used, 0.05 * readings + 1);
}

Posterior::Leftover Posterior::leftover(float radius_px) {
    constexpr int probes = 4;
    const double scale = 1 / misfit_.information();
    // Every gate sees c_0, so its one direction would outweigh all the rest.
    const Planes open = misfit_.first_guess();
    const auto blurred = [&](Planes gradient) {
        add_scaled(gradient, static_cast<float>(-dot(open, gradient) / (dot(open, open) + 1e-30)),
                   open);
        return blur(gradient, radius_px);
    };
    Leftover leftover{Planes(misfit_descent_.width(), misfit_descent_.height())};
    add_scaled(leftover.field, static_cast<float>(scale), blurred(misfit_descent_));
    SplitMix64 random(1);
    for (int probe = 0; probe < probes; ++probe) {
        const Planes noise = blurred(misfit_.noise_gradient(random));
        leftover.noise_power += scale * scale * dot(noise, noise) / (probes * noise.size());
    }
    return leftover;
}

Planes Posterior::solve(Planes descent, int steps) {
    const int count = descent.size();
    Plane scale = prior_.diagonal();
    const auto misfit_diagonal = static_cast<float>(misfit_weight_ * misfit_.information());
    for (float& entry : scale) {
        entry = 1 / (entry + misfit_diagonal + 1e-20F);
    }
    const auto apply = [&](const Planes& from, Planes& to) {
        prior_.curvature(from, to);
        misfit_.add_curvature(from, misfit_weight_, to);
    };
    const auto precondition = [&](const Planes& from, Planes& to) {
#pragma omp simd
        for (int i = 0; i < count; ++i) {
            to.re[i] = scale[i] * from.re[i];
            to.im[i] = scale[i] * from.im[i];
        }
    };
    Planes change(descent.width(), descent.height());
    // Rounding would turn the field's free constant phase.
    conjugate_gradients(
        apply, precondition,
        {.most_steps = steps, .least_curvature = 1e-6 * misfit_diagonal, .stop = stop_},
        std::move(descent), change);
    return change;
}

}  // namespace ghostphase
