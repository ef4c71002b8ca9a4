#pragma once

#include <array>
#include <memory>

#include "core/base/progress.hpp"
#include "core/base/split_mix.hpp"
#include "core/bench/bench.hpp"
#include "core/holograms/arm.hpp"
#include "core/holograms/hologram_renderer.hpp"

namespace ghostphase {

/// The transmission of an SLM's cells.
using Cells = std::shared_ptr<const ComplexImage>;

inline Cells shared_cells(ComplexImage cells) {
    return std::make_shared<const ComplexImage>(std::move(cells));
}

/// One gate under known patterns.
struct Probe {
    double time_s = 0;
    Counts counts;
};

/// Shows known patterns on both SLMs and counts, within a budget of bench time.
class Prober {
public:
    /// `usual_gates` is how many all parts will ask for together.
    Prober(const Bench& bench, const Progress& progress, double budget_s, int usual_gates);

    /// The bench's own at first.
    const SlmProfile& profile(Arm arm) const { return panel(arm).renderer->profile(); }
    void set_profile(Arm arm, const SlmProfile& profile);

    /// The next part has this share of the budget. Returns how many gates it should take: fewer
    /// than `usual_gates` where settling would eat the time.
    int begin_part(double share, int usual_gates);
    Probe take(const Cells& a, const Cells& b);

    /// From 0 to 1, the same in every run.
    double random() { return static_cast<double>(random_() >> 11U) * 0x1p-53; }
    Complex random_phasor();

private:
    struct Panel {
        std::shared_ptr<Display> display;
        std::shared_ptr<HologramRenderer> renderer;
        Cells shown;
    };

    const Panel& panel(Arm arm) const { return panels_[static_cast<int>(arm)]; }
    /// A counter may answer sooner than its gates are long.
    double spent_s() const;

    const Bench& bench_;
    const Progress& progress_;
    std::array<Panel, 2> panels_;
    double budget_s_;
    double start_s_;
    double overhead_s_;
    double gate_share_;
    double nominal_s_ = 0;
    double part_end_s_ = 0;
    int gates_left_ = 0;
    SplitMix64 random_{1};
};

}  // namespace ghostphase
