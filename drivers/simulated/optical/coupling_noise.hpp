#pragma once

#include <cstdint>

namespace ghostphase {

/// How the pairs' coupling into the fibres changes at random. It depends on the time alone, so a
/// resumed scan goes on with the same walk.
struct CouplingNoise {
    double wander = 0;  ///< of the logarithm: the RMS of its random walk after one second
    double jitter = 0;  ///< of the logarithm, from gate to gate
    std::uint64_t seed = 0;

    double gain(double begin_s, double end_s) const;
};

}  // namespace ghostphase
