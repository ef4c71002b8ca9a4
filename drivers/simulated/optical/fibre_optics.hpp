#pragma once

#include "drivers/simulated/optical/coupling_noise.hpp"
#include "drivers/simulated/optical/pair_map.hpp"
#include "drivers/simulated/optics.hpp"

namespace ghostphase {

/// The optical bench. It sees only frames, and couples their first order into Gaussian fibre modes.
///
/// A pair picks up both panels coherently. A single photon on its own is incoherent across the
/// beam, so the singles follow the first order's power under the mode, whatever its phase.
class FibreOptics final : public Optics {
public:
    explicit FibreOptics(const HiddenOptics& hidden);

    bool needs_frames() const override { return true; }
    void show(Arm arm, const Hologram& hologram, double time_s) override;
    Coupling coupling(double begin_s, double end_s) override;

private:
    struct Panel {
        explicit Panel(const HiddenArm& arm);
        /// Returns whether the light has changed.
        bool move_to(double time_s);

        LiquidCrystal crystal;
        double memory;
        std::shared_ptr<const Frame> shown;
        std::shared_ptr<const Frame> remembered;  ///< shown during the last gate
        FirstOrder order;
        ComplexImage mode;      ///< at each block, with the aberration
        RealImage power_share;  ///< of each block, in the singles of an open standard field
        double singles = 0;
    };

    void follow_a();
    Coupling coupling_at(double time_s);
    Coupling steady_coupling(double begin_s, double end_s);
    /// Adds the integral over a stretch in which no frame starts to act.
    void integrate(double begin_s, double end_s, Coupling& total);

    Panel a_;
    Panel b_;
    PairMap map_;
    double open_amplitude_;
    CouplingNoise noise_;
    /// What each block of B adds to the pair's amplitude, at each instant of A's flicker.
    /// A scan changes only B.
    std::vector<ComplexImage> partners_;
    double pairs_ = 0;
};

}  // namespace ghostphase
