#pragma once

#include <array>

#include "core/model/plane.hpp"

namespace ghostphase {

/// How the prior is to be weighted for one step of the fit.
struct PriorStage {
    float brightness = 1;  ///< the field's typical modulus
    float noise = 1;       ///< of one pixel without a prior, as a share of `brightness`
    /// 0 to 1. At 0 the prior smooths everything alike, and it lets edges form as this grows.
    float sharpness = 1;
    float strength = 1;
    bool phase_only = false;
    /// 0 to 1. Where edges are near the noise, the firm prior would take whole features for noise.
    float gentleness = 0;
};

/// Says that the field is made of smooth patches, whose phase and modulus may slope, with smooth
/// outlines.
///
/// Each pixel is tied to its eight neighbours by Σ weight·|F_q − e^{slope}·F_p|². A tie weakens
/// as 1/difference², so an edge costs about the same whatever its height and is not flattened.
/// Ties that run along an edge are strengthened, which straightens it. Weights and slopes are
/// taken from the present field, and the prior is quadratic until they are taken again.
class EdgePrior {
public:
    EdgePrior(int width, int height);

    void adapt(const Planes& found, const PriorStage& stage);

    /// result = Hessian · change
    void curvature(const Planes& change, Planes& result) const;
    /// Minus the gradient.
    Planes descent(const Planes& field) const;
    /// Its name in release 0.1.0.
    Planes pull(const Planes& field) const { return descent(field); }
    const Plane& diagonal() const { return diagonal_; }
    /// Adds noise whose covariance is the Hessian of the ties.
    void add_noise(Planes& target, SplitMix64& random) const;

private:
    struct Tie {
        int right = 0;
        int down = 0;
        Plane weight;     ///< from each pixel; 0 where the neighbour is off the field
        Planes coupling;  ///< weight · e^{slope}, with a complex slope
    };

    Planes slope_along(const Tie& tie, const Planes& field, const PriorStage& stage) const;
    void hold_modulus(const Planes& field, const PriorStage& stage);
    int offset(const Tie& tie) const { return tie.down * diagonal_.width() + tie.right; }
    /// How many pixels, from the first on, have a pixel `offset` further on.
    int reach(const Tie& tie) const { return static_cast<int>(diagonal_.size()) - offset(tie); }

    std::array<Tie, 4> ties_;
    Plane diagonal_;
    /// High inside a patch and low at its edge; empty before the first `adapt`.
    Plane interior_;
    /// With `phase_only`, the prior also holds Σ (Re(conj(radial)·F) − envelope)².
    Planes radial_;
    Plane envelope_;
};

}  // namespace ghostphase
