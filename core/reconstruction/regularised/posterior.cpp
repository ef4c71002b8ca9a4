#include "core/reconstruction/regularised/posterior.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/error.hpp"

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
    misfit_pull_ = misfit_.linearise(field, only_fringes);
    return 1 / std::sqrt(misfit_.information());
}

void Posterior::weigh(const Planes& field, const PriorStage& stage) {
    prior_.adapt(field, stage);
    const double weight = 1 / (std::pow(stage.noise * stage.brightness, 2) * misfit_.information());
    misfit_weight_ = std::isfinite(weight) ? static_cast<float>(weight) : 0;
}

void Posterior::improve(Planes& field) {
    Planes pull = prior_.pull(field);
    add_scaled(pull, misfit_weight_, misfit_pull_);
    add_scaled(field, 1, solve(std::move(pull), steps_per_improvement));
}

Planes Posterior::draw_error(SplitMix64& random) {
    Planes pull(misfit_pull_.width(), misfit_pull_.height());
    add_scaled(pull, std::sqrt(misfit_weight_), misfit_.noise_pull(random));
    prior_.add_noise(pull, random);
    return solve(std::move(pull), steps_per_probe);
}

double Posterior::residual_variance(SplitMix64& random) {
    // The field has used up as many degrees of freedom as it would follow made-up noise.
    const Planes pull = misfit_.noise_pull(random);
    const double used = misfit_weight_ * dot(pull, solve(pull, steps_per_probe));
    const auto readings = static_cast<double>(misfit_.reading_count());
    return misfit_.squared_residuals() / std::max(readings - used, 0.05 * readings + 1);
}

Planes Posterior::solve(Planes pull, int steps) {
    const int count = pull.size();
    Plane scale = prior_.diagonal();
    const auto misfit_diagonal = static_cast<float>(misfit_weight_ * misfit_.information());
    for (float& entry : scale) {
        entry = 1 / (entry + misfit_diagonal + 1e-20F);
    }
    Planes change(pull.width(), pull.height());
    Planes direction = change;
    Planes work = change;
    double last_size = 0;
    for (int step = 0; step < steps; ++step) {
        throw_if_stopped(stop_);
#pragma omp simd
        for (int i = 0; i < count; ++i) {
            work.re[i] = scale[i] * pull.re[i];
            work.im[i] = scale[i] * pull.im[i];
        }
        const double size = dot(pull, work);
        add_scaled(work, step == 0 ? 0 : static_cast<float>(size / last_size), direction);
        std::swap(work, direction);
        last_size = size;
        prior_.curvature(direction, work);
        misfit_.add_curvature(direction, misfit_weight_, work);
        const double bend = dot(direction, work);
        // What is left is rounding, which would turn the field's free constant phase.
        if (!(bend > 1e-6 * misfit_diagonal * dot(direction, direction)) || !(size > 0)) {
            break;
        }
        add_scaled(change, static_cast<float>(size / bend), direction);
        add_scaled(pull, static_cast<float>(-size / bend), work);
    }
    return change;
}

}  // namespace ghostphase
