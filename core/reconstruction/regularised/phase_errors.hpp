#pragma once

#include "core/reconstruction/regularised/fit.hpp"

namespace ghostphase {

/// How wrong the phase of a fit is, by refits of simulated counts. See docs/method.md.
struct PhaseErrors {
    RealImage sigma_rad;     ///< for each pixel of the scan
    double overall_rad = 0;  ///< the RMS over the lit pixels
    /// The variance of the simulated readings, over that of the model: what the residuals call for.
    double variance_ratio = 1;
};

/// As many as make the overall figure good to about a tenth.
int usual_refits(const ScanData& data);

/// The same evidence gives the same figures. Throws Cancelled on a stop.
PhaseErrors phase_errors(const Evidence& evidence, FitOptions options, const Fit& fit, int refits);

}  // namespace ghostphase
