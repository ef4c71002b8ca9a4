#include "core/calibration/response/prober.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/geometry.hpp"

namespace ghostphase {
namespace {

/// Of the budget, what settling may take before gates are given up, and of the gates, what the
/// fits need in any case.
constexpr double most_settling_share = 0.5;
constexpr double least_gate_share = 0.3;

}  // namespace

Prober::Prober(const Bench& bench, const Progress& progress, double budget_s, int usual_gates)
    : bench_(bench),
      progress_(progress),
      panels_{Panel{bench.slm_a.display, bench.slm_a.renderer},
              Panel{bench.slm_b.display, bench.slm_b.renderer}},
      budget_s_(budget_s),
      start_s_(bench.clock->now_s()) {
    const double gate_s = budget_s / usual_gates;
    overhead_s_ = bench.settle_s + bench.counter->gate_cost_s(gate_s / 2) - gate_s / 2;
    gate_share_ =
        std::clamp(most_settling_share * gate_s / (overhead_s_ + 1e-9), least_gate_share, 1.0);
}

void Prober::set_profile(Arm arm, const SlmProfile& profile) {
    Panel& changed = panels_[static_cast<int>(arm)];
    changed.renderer = std::make_shared<HologramRenderer>(profile);
    changed.shown = nullptr;
}

double Prober::spent_s() const {
    return std::max(bench_.clock->now_s() - start_s_, nominal_s_);
}

int Prober::begin_part(double share, int usual_gates) {
    part_end_s_ += share * budget_s_;
    gates_left_ = static_cast<int>(std::ceil(usual_gates * gate_share_));
    return gates_left_;
}

Probe Prober::take(const Cells& a, const Cells& b) {
    const double before_s = spent_s();
    for (const auto& [each, cells] : {std::pair{&panels_.front(), a}, {&panels_.back(), b}}) {
        if (std::exchange(each->shown, cells) != cells) {
            const Pattern pattern{.base = cells, .masks = {.size = cells->width()}};
            each->display->show({pattern, each->renderer->render(pattern)}, progress_.stop);
        }
    }
    const double gate_s = (part_end_s_ - before_s) / std::max(gates_left_--, 1);
    const double dwell_s = std::max(gate_s - overhead_s_, std::max(overhead_s_ / 4, 1e-3));
    const Counts counts = bench_.settle_and_count(std::ceil(dwell_s * 1e3) / 1e3, progress_.stop);
    nominal_s_ += counts.dwell_s + bench_.settle_s;
    // Frames take time to show, which only the clock can tell.
    overhead_s_ = std::lerp(overhead_s_, std::max(spent_s() - before_s - dwell_s, 0.0), 0.1);
    progress_.report(std::min(spent_s() / budget_s_, 1.0));
    return {spent_s(), counts};
}

Complex Prober::random_phasor() {
    return std::polar(1.0, two_pi * random());
}

}  // namespace ghostphase
