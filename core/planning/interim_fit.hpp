#pragma once

#include <optional>
#include <stop_token>

#include "core/measurement/scan_data.hpp"
#include "core/model/plane.hpp"

namespace ghostphase {

/// A quick picture of the counts so far, for a planner to go by.
struct InterimFit {
    Planes field;      ///< on a grid of its own; each pixel in √(counts/s) times their number
    double noise = 0;  ///< of a pixel without a prior, as a share of the field's brightness
};

/// Nothing while no reference pattern has been bright.
std::optional<InterimFit> interim_fit(const ScanData& data, bool phase_only,
                                      const std::stop_token& stop, double prior_scale = 1);

/// The unit-modulus pattern under which the sine step learns most about `field`, on its grid.
///
/// That is the conjugate of the field's phase, which makes the reference beam as bright as can be
/// and puts every error of phase in quadrature with it. At an edge the question is which side a
/// pixel is on, so with `watch_edges` the pattern there puts the jump between the sides in
/// quadrature.
Planes matched_pattern(const Planes& field, bool watch_edges);

/// The phase of `pattern` in whole milliradians, with each pixel a block of the scan's.
RealImage pattern_phase(const Planes& pattern, int size);

/// e^{i·phase}, averaged over each pixel of a coarser grid.
Planes pattern_on_grid(const RealImage& phase_rad, int grid);

/// The central differences of a field.
struct Gradient {
    explicit Gradient(const Planes& field);
    Planes x;
    Planes y;
};

}  // namespace ghostphase
