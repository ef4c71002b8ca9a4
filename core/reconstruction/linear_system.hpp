#pragma once

#include <stop_token>

#include "core/model/mask_operator.hpp"
#include "core/model/symmetric.hpp"

namespace ghostphase {

/// Weighted least squares for a field, given coefficients under one or more reference patterns.
class LinearSystem {
public:
    struct Block {
        MaskOperator masks;
        ComplexVector pattern;           ///< multiplies the field first; empty for none
        std::vector<Symmetric> weights;  ///< one per mask; empty for all 1
    };

    struct Effort {
        double tolerance = 1e-4;  ///< of the gradient, as a share of that at 0
        int most_iterations = 100;
        std::stop_token stop;
    };

    std::vector<Block> blocks;

    ComplexVector forward(std::size_t block, const ComplexVector& field) const;
    /// Adds the weighted adjoint of a block's coefficients to `field`.
    void add_adjoint(std::size_t block, ComplexVector coefficients, ComplexVector& field) const;

    /// Improves `field` towards the least misfit + damping·|field|², by conjugate gradients.
    /// `values` has one entry per block. Returns whether it got there; throws Cancelled on a stop.
    bool solve(const std::vector<ComplexVector>& values, double damping, const Effort& effort,
               ComplexVector& field) const;

private:
    ComplexVector apply_normal(const ComplexVector& field, double damping) const;
};

double squared_length(const ComplexVector& values);
ComplexVector difference(ComplexVector from, const ComplexVector& less);
/// ±1 ± i, the same on every platform: a stand-in for noise, to see what a solver does with it.
ComplexVector probe_signs(std::size_t count, int number);

}  // namespace ghostphase
