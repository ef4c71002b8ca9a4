#pragma once

#include "core/calibration/response/wavefront.hpp"
#include "core/measurement/response.hpp"

namespace ghostphase {

/// How A's picture lies on B's, and how it is blurred. Lengths are in B's pixels.
struct ArmTransfer {
    Measured rotation_rad;             ///< anticlockwise
    Measured stretch;                  ///< the scale, less 1
    std::array<Measured, 2> shift_px;  ///< to the right and down
    std::array<Measured, 2> width_px;  ///< of the blur in x and y
    Measured tail;
    ProbeFit probes;
};

/// What was counted, and the patterns that the SLMs showed.
struct TransferProbes {
    std::vector<Probe> probes;
    std::vector<std::array<Cells, 2>> shown;
    SlmProfile a;
    SlmProfile b;
};

/// Shows waves of phase on A and their conjugates on B, `size` cells a side. The pairs fall with
/// the blur, and with any displacement. B's is displaced on purpose, to tell which way.
TransferProbes probe_transfer(Prober& prober, int gates, int size);

/// `panels` has the responses of both, as far as they are known.
ArmTransfer fit_transfer(const TransferProbes& probes, const Response& panels,
                         const ProbeNoise& noise, const Envelope& envelope);

}  // namespace ghostphase
