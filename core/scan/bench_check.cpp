#include "core/scan/bench_check.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "core/judging/gate_physics.hpp"
#include "core/masks/orders.hpp"

namespace ghostphase {
namespace {

constexpr double first_check_dwell_s = 0.2;
/// With this many counts, a change would have shown.
constexpr double telling_counts = 200;

/// An SLM goes dark for two gates and comes back for two. The second of each is right even if the
/// counts are one gate behind.
struct Blink {
    std::array<Counts, 2> dark;
    std::array<Counts, 2> lit;
};

struct Trial {
    Counts open;
    std::array<Blink, 2> blinks;  ///< of SLM B, then of SLM A
    /// Masks of two phases pass all the light, so they change the pairs and not the accidentals.
    std::vector<Counts> phase_masks;
};

using Channel = double (*)(const Counts&);
constexpr std::array<Channel, 3> check_channels = {
    [](const Counts& counts) { return counts.singles_a.value_or(0); },
    [](const Counts& counts) { return counts.singles_b.value_or(0); },
    [](const Counts& counts) { return counts.coincidences; }};

bool differ_in(Channel channel, const Counts& first, const Counts& second) {
    return !rates_agree(channel(first), first.dwell_s, channel(second), second.dwell_s, 0.15);
}

Trial take_trial(GateTaker& gates, SinglesGuard& guard, const ScanData& data, double dwell_s,
                 const std::stop_token& stop) {
    const Bench& bench = gates.bench();
    const auto show = [&](const Slm& slm, const Pattern& pattern) {
        slm.display->show(slm.prepare(pattern), stop);
    };
    const auto count = [&] { return bench.settle_and_count(dwell_s, stop); };
    const Pattern grating;
    const Pattern closed{.level_plus = 0, .level_minus = 0};
    gates.forget_screens();
    show(bench.slm_a, grating);
    show(bench.slm_b, grating);
    guard.accepts(count());
    Trial trial{.open = count()};
    guard.accepts(trial.open);
    for (const int arm : {0, 1}) {
        const Slm& slm = arm == 0 ? bench.slm_b : bench.slm_a;
        for (const bool is_lit : {false, true}) {
            for (Counts& counts : is_lit ? trial.blinks.at(arm).lit : trial.blinks.at(arm).dark) {
                show(slm, is_lit ? grating : closed);
                counts = count();
            }
        }
    }
    // A sample in arm A may send the open mask no pairs at all, as a vortex does.
    for (const Sequency sequency : {Sequency{0, 1}, {1, 0}, {1, 1}}) {
        const int mask = data.has_hadamard_masks() ? natural_index_of(sequency, data.masks.size)
                                                   : 2 * sequency.vertical + sequency.horizontal;
        show(bench.slm_b, gates.pattern_for({mask, 0, {0, 1, 0}}, data));
        trial.phase_masks.push_back(count());
    }
    return trial;
}

struct Finding {
    std::string text;
    bool may_be_too_dim = false;
};

std::optional<Finding> blink_finding(const Blink& blink, char arm) {
    const Channel own = check_channels.at(arm == 'A' ? 0 : 1);
    for (const Channel channel : {own, check_channels[2], check_channels.at(arm == 'A' ? 1 : 0)}) {
        const double dark = channel(blink.dark[1]);
        const double lit = channel(blink.lit[1]);
        if (lit <= dark || !differ_in(channel, blink.dark[1], blink.lit[1])) {
            continue;
        }
        const double middle = (dark + lit) / 2;
        if (channel(blink.dark[0]) > middle && channel(blink.lit[0]) < middle) {
            return Finding{fmt::format(
                "the counts lag one gate behind SLM {}. Restart the counter, check the script that "
                "reads it, or raise bench.settle_s.",
                arm)};
        }
        return std::nullopt;
    }
    const double seen = std::max(own(blink.lit[1]), blink.lit[1].coincidences);
    return Finding{
        fmt::format("SLM {} does not change the counts: {:.0f} with its grating and {:.0f} "
                    "without. Check that the laser is on, that this SLM shows its "
                    "picture, and that the fibre takes the first order.",
                    arm, seen, std::max(own(blink.dark[1]), blink.dark[1].coincidences)),
        seen < 10 * telling_counts};
}

std::optional<Finding> pairs_finding(const Trial& trial) {
    std::vector<Counts> lit = trial.phase_masks;
    lit.push_back(trial.open);
    const auto [dimmest, brightest] = std::ranges::minmax(lit, {}, &Counts::coincidences);
    const double accidentals = brightest.accidentals.value_or(brightest.coincidences);
    if (differ_in(check_channels[2], dimmest, brightest) ||
        (brightest.coincidences > 2 * accidentals &&
         !rates_agree(brightest.coincidences, 1, accidentals, 1, 0))) {
        return std::nullopt;
    }
    return Finding{
        fmt::format(
            "there are no pairs: the {:.0f} coincidences in {:g} s are only what chance gives. "
            "Check the laser, the counter's channels, window and delay, and the "
            "fibre coupling.",
            brightest.coincidences, brightest.dwell_s),
        brightest.coincidences < telling_counts};
}

std::optional<Finding> trial_finding(const Trial& trial) {
    const Blink& first = trial.blinks[0];
    const auto total = [](const Counts& counts) {
        return counts.singles_b.value_or(counts.coincidences);
    };
    if (total(trial.open) > 0 && total(first.dark[1]) >= total(trial.open) &&
        total(trial.phase_masks.back()) > 2 * total(trial.open) + 50) {
        return Finding{
            "the counter is not cleared between gates. Check it, and the script that reads it."};
    }
    if (surprise_at_repeat(trial.open) > 2 && repeats_exactly(trial.open, first.dark[1]) &&
        repeats_exactly(trial.open, trial.blinks[1].dark[1]) &&
        repeats_exactly(trial.open, first.lit[1])) {
        return Finding{
            "the counter is frozen: it gives one answer whatever the SLMs show. Check it, "
            "the script that reads it, and both SLMs."};
    }
    std::optional<Finding> slm_b = blink_finding(first, 'B');
    std::optional<Finding> slm_a = blink_finding(trial.blinks[1], 'A');
    std::optional<Finding> pairs = pairs_finding(trial);
    if (slm_a && slm_b && pairs && slm_b->text.starts_with("SLM")) {
        pairs->text.insert(0, "neither SLM changes the counts, and ");
        return pairs;
    }
    return slm_b ? slm_b : slm_a ? slm_a : pairs;
}

/// Some counters make only gates of certain lengths.
bool can_count(const Counter& counter, double dwell_s) {
    try {
        return counter.gate_cost_s(dwell_s) > 0;
    } catch (const InputError&) {
        return false;
    }
}

}  // namespace

std::optional<std::string> check_bench(GateTaker& gates, SinglesGuard& guard, const ScanData& data,
                                       double longest_dwell_s, const std::stop_token& stop) {
    std::optional<Finding> finding;
    constexpr double growth = 5;
    for (double dwell_s = first_check_dwell_s;; dwell_s *= growth) {
        if (can_count(*gates.bench().counter, dwell_s)) {
            finding = trial_finding(take_trial(gates, guard, data, dwell_s, stop));
            if (!finding || !finding->may_be_too_dim) {
                break;
            }
        }
        if (dwell_s >= longest_dwell_s) {
            break;
        }
    }
    if (!finding) {
        return std::nullopt;
    }
    return "The check before the scan failed: " + finding->text +
           " To scan without it, turn bench.check_before_scan off.";
}

}  // namespace ghostphase
