#pragma once

#include "core/reconstruction/regularised/fit.hpp"

namespace ghostphase {

/// How wrong the phase of a fit may be, if the object is as the prior supposes.
struct PhaseErrors {
    RealImage sigma_rad;     ///< for each pixel of the scan
    double overall_rad = 0;  ///< the RMS over the lit pixels
};

/// `field` is the fit's, on the scan's grid.
PhaseErrors phase_errors(const Fit& fit, const Planes& field);

}  // namespace ghostphase
