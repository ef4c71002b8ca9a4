#pragma once

#include <stop_token>

#include "core/reconstruction/regularised/edge_prior.hpp"
#include "core/reconstruction/regularised/misfit.hpp"

namespace ghostphase {

/// Misfit and prior together on one grid: a Gaussian about the present field.
class Posterior {
public:
    Posterior(const Evidence& evidence, int coarsening, std::stop_token stop);

    /// Linearises about `field`, and returns the noise of a pixel's quadrature without a prior, if
    /// the readings had the noise that Misfit assumes.
    double linearise(const Planes& field, bool only_fringes = false);
    /// Adapts the prior, and weights the misfit so that a pixel has the noise that `stage` says.
    void weigh(const Planes& field, const PriorStage& stage);
    /// One Gauss-Newton step, after `linearise` and `weigh`.
    void improve(Planes& field);

    /// A random error that the field could have.
    Planes draw_error(SplitMix64& random);
    /// The variance of a reading, in Misfit's units, that the residuals imply.
    double residual_variance(SplitMix64& random);

    /// What the residuals hold at the scale of a Gaussian blur, after `linearise`.
    struct Leftover {
        Planes field;            ///< the blurred change that would explain them, for white noise
        double noise_power = 0;  ///< its mean square, were they unit noise alone
    };
    Leftover leftover(float radius_px);

    const Misfit& misfit() const { return misfit_; }

private:
    /// Hessian⁻¹ · descent, roughly: a few steps of conjugate gradients.
    Planes solve(Planes descent, int steps);

    Misfit misfit_;
    EdgePrior prior_;
    std::stop_token stop_;
    Planes misfit_descent_;
    float misfit_weight_ = 1;
};

}  // namespace ghostphase
