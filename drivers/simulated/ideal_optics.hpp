#pragma once

#include "drivers/simulated/optics.hpp"

namespace ghostphase {

/// The standard bench: both patterns in perfect register, under the standard envelope.
class IdealOptics final : public Optics {
public:
    /// `sample` stands in arm A and fills the field.
    explicit IdealOptics(ComplexImage sample = {}) : sample_(std::move(sample)) {}

    bool needs_frames() const override { return false; }
    void show(Arm arm, const Hologram& hologram, double time_s) override;
    Coupling coupling(double begin_s, double end_s) override;

private:
    /// Sums over all cells, each with the sign of a mask.
    struct Sums {
        Complex field;
        double power_b = 0;
    };

    void weigh_cells();
    Sums sums_under(int mask) const;

    ComplexImage sample_;
    // Dark until something is shown.
    Pattern a_{.level_plus = 0};
    Pattern b_{.level_plus = 0};
    bool is_weighed_ = false;
    /// Envelope × A × B's base, and envelope × |B's base|². For Hadamard masks they are held
    /// transformed, which gives the sums under every mask at once.
    ComplexImage field_;
    RealImage power_b_;
    double power_a_ = 0;
    Sums open_;
};

}  // namespace ghostphase
