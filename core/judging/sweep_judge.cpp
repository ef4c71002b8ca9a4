#include "core/judging/sweep_judge.hpp"

#include <algorithm>

#include "core/base/text.hpp"
#include "core/judging/gate_physics.hpp"

namespace ghostphase {

std::vector<Mark> judge_sweep(std::span<const Counts> gates,
                              std::optional<double> Counts::* steady) {
    std::vector<double> rates_hz;
    for (const Counts& gate : gates) {
        rates_hz.push_back((gate.*steady).value_or(0) / gate.dwell_s);
    }
    const double level_hz = middle_of(rates_hz);
    for (double& rate_hz : rates_hz) {
        rate_hz = std::abs(rate_hz - level_hz);
    }
    const double scatter_hz = 1.5 * middle_of(rates_hz);
    const bool singles_bound_pairs =
        2 * std::ranges::count_if(gates, has_more_pairs_than_singles) < std::ssize(gates);

    std::vector<Mark> marks(gates.size());
    for (std::size_t i = 0; i < gates.size(); ++i) {
        const Counts& gate = gates[i];
        const double singles = (gate.*steady).value_or(0);
        const double usual = level_hz * gate.dwell_s;
        const bool is_noisy =
            is_whole(singles) && squared(scatter_hz * gate.dwell_s) > 0.05 * usual;
        if (singles_bound_pairs && has_more_pairs_than_singles(gate)) {
            marks[i] = {Mishap::overflow, Grade::spoiled};
        } else if (i > 0 && is_noisy && repeats_exactly(gates[i - 1], gate) &&
                   surprise_at_repeat(gate) > frozen_surprise / 2) {
            marks[i] = {Mishap::frozen_counter, Grade::spoiled};
        } else if (usual > 0 && !rates_agree(singles, gate.dwell_s, usual, gate.dwell_s,
                                             0.03 + 6 * scatter_hz / level_hz)) {
            const bool is_gross = singles < usual / 4 || singles > 2 * usual;
            marks[i] = {singles < usual ? Mishap::no_light : Mishap::stray_light,
                        is_gross ? Grade::spoiled : Grade::doubtful};
        } else if (is_overflow_word(gate.coincidences)) {
            marks[i] = {Mishap::overflow, Grade::doubtful};
        }
    }
    return marks;
}

}  // namespace ghostphase
