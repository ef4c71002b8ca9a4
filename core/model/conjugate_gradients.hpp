#pragma once

#include <stop_token>
#include <utility>

#include "core/base/error.hpp"
#include "core/model/mask_operator.hpp"
#include "core/model/plane.hpp"
#include "core/model/symmetric.hpp"

namespace ghostphase {

/// Re Σ conj(a)·b
inline double dot(const ComplexVector& a, const ComplexVector& b) {
    double sum = 0;
    for (std::size_t i = 0; i < a.size(); ++i) {
        sum += dot(a[i], b[i]);
    }
    return sum;
}

/// target += factor · source
inline void add_scaled(ComplexVector& target, double factor, const ComplexVector& source) {
    for (std::size_t i = 0; i < target.size(); ++i) {
        target[i] += factor * source[i];
    }
}

struct SolverLimits {
    int most_steps = 0;
    double goal = 0;  ///< for residual · preconditioned residual
    /// A direction with no more than this, per squared length, is rounding and is not followed.
    double least_curvature = 0;
    std::stop_token stop;
};

/// Adds A⁻¹·residual to `solution`, for a symmetric A that is not negative. `apply(x, y)` sets
/// y = A·x, and `precondition(x, y)` sets y to a cheap guess of A⁻¹·x. Returns whether the goal was
/// reached; throws Cancelled on a stop.
template <typename Vector, typename Apply, typename Precondition>
bool conjugate_gradients(Apply apply, Precondition precondition, const SolverLimits& limits,
                         Vector residual, Vector& solution) {
    Vector direction = residual;
    Vector work = residual;
    double last_size = 0;
    for (int step = 0;; ++step) {
        precondition(residual, work);
        const double size = dot(residual, work);
        if (!(size > limits.goal) || step == limits.most_steps) {
            return size <= limits.goal;
        }
        throw_if_stopped(limits.stop);
        if (step > 0) {
            add_scaled(work, size / last_size, direction);
        }
        std::swap(work, direction);
        last_size = size;
        apply(direction, work);
        const double curvature = dot(direction, work);
        if (!(curvature > limits.least_curvature * dot(direction, direction))) {
            return false;
        }
        add_scaled(solution, size / curvature, direction);
        add_scaled(residual, -size / curvature, work);
    }
}

}  // namespace ghostphase
