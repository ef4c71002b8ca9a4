#pragma once

#include "core/bench/display.hpp"
#include "core/holograms/arm.hpp"

namespace ghostphase {

/// The light that reaches the fibres, as a share of that for a blank object and an open mask.
struct Coupling {
    double pairs = 0;
    double singles_a = 0;
    double singles_b = 0;
};

/// The simulated light between the SLMs and the detectors. It knows only what was shown.
class Optics {
public:
    virtual ~Optics() = default;
    virtual bool needs_frames() const = 0;
    virtual void show(Arm arm, const Hologram& hologram, double time_s) = 0;
    /// The mean over a gate.
    virtual Coupling coupling(double begin_s, double end_s) = 0;
};

}  // namespace ghostphase
