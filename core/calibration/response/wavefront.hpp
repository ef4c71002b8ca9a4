#pragma once

#include "core/base/geometry.hpp"
#include "core/calibration/response/probe_fit.hpp"

namespace ghostphase {

/// The Gaussian beam that weighs the picture's cells.
struct Envelope {
    FieldPoint centre;
    double radius_x = 0.9;
    double radius_y = 0.9;

    /// They sum to 1.
    RealImage weights(int size) const;
};

struct Wavefront {
    /// What `zernike_rad` of SLM A should be. A term stays as in `given_rad` unless it is clearly
    /// off.
    std::vector<double> correction_rad;
    /// The optics' own, beyond `given_rad`.
    std::vector<Measured> terms_rad;
    /// The RMS of those, and what the correction may leave, over r < 0.8.
    Measured rms_rad;
    double left_rad = 0;
    Envelope envelope;
    ProbeFit probes;
};

/// With B blank, adds each term in turn to SLM A, both ways. The pairs fall least for the one that
/// undoes the optics' own. `given_rad` is the user's correction; the prober's may be a better one.
Wavefront measure_wavefront(Prober& prober, int gates, const ProbeNoise& noise,
                            std::vector<double> given_rad);

}  // namespace ghostphase
