#pragma once

#include <memory>

#include "core/reconstruction/regularised/posterior.hpp"

namespace ghostphase {

struct FitOptions {
    bool phase_only = false;
    double prior_scale = 1;
    /// Stops early, and takes noise-free counts for noisy ones: good enough to plan with.
    bool rough = false;
    /// A fit of much the same counts, in √(counts/s), to go on from.
    const ComplexImage* start = nullptr;
    std::stop_token stop;
};

struct Fit {
    /// On the finest grid that the counts support. Its mean is in units of Evidence::unit.
    Planes field;
    PriorStage stage;  ///< the last one
    std::unique_ptr<Posterior> posterior;
    /// That the fit went by, in the units that Misfit takes for the noise of a reading.
    double reading_noise = 1;
};

/// A grid is too fine when the noise of its pixels passes this multiple of the field's brightness.
inline constexpr double noisiest_grid = 5.0;
/// Fits begin on a grid of this side, or on the scan's if that is coarser.
inline constexpr int coarsest_grid = 32;

/// The most probable field under the edge prior. Throws Cancelled on a stop.
Fit fit_field(const Evidence& evidence, const FitOptions& options);
/// Whether the field is finite, and no brighter than the counts could make it.
bool is_sound(const Fit& fit);

}  // namespace ghostphase
