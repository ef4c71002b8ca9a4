#include "core/planning/round.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/base/geometry.hpp"
#include "core/masks/orders.hpp"
#include "core/model/coefficient_map.hpp"
#include "core/planning/reference_search.hpp"
#include "core/planning/time_account.hpp"

namespace ghostphase {
namespace {

// See docs/method.md.
constexpr double photons_per_gate = 1000;  ///< of the open mask, in a round of a million
constexpr double settling_weight = 1.3;
constexpr double coarse_sequency = 19;
constexpr double coarse_power = 1.15;
constexpr double first_dwell_share = 0.72;
constexpr double revisit_penalty = 1.0;
constexpr double dwell_power = 0.4;  ///< of a gate's worth
constexpr double cosine_efficiency = 1.3;
constexpr double coefficient_margin = 1.2;

/// Few, so that the holograms of each step can be reused and its offset found.
constexpr std::array alphas = {0.3, 0.45, std::numbers::sqrt2 / 2};
/// Gates between two repeats of mask 0, unless the user says otherwise.
constexpr int usual_monitor_every = 100;
constexpr std::size_t fewest_gates_in_round = 3;

enum class Quadrature : std::uint8_t { cosine, sine, other_sine };

struct Candidate {
    int mask = 0;
    Quadrature quadrature = Quadrature::sine;
    double sequency = 0;
    double worth = 0;
    Complex expected;  ///< c_j / c_0
};

/// Between the length of the pair of sequencies and their sum: edges along the axes are common.
double fineness(int mask, int size) {
    const Sequency sequency = sequency_of(mask, size);
    const auto power = [](double value) { return value * std::sqrt(value); };
    const double root = std::cbrt(power(sequency.vertical) + power(sequency.horizontal));
    return root * root;
}

/// The dwell so far of each mask's cosine steps and sine steps.
std::vector<std::array<float, 2>> dwell_so_far(const Round& round) {
    std::vector<std::array<float, 2>> dwell_s(static_cast<std::size_t>(round.size) * round.size);
    for (const Record& record : round.past) {
        const Measurement& gate = record.measurement;
        if (gate.step.alpha > 0) {
            dwell_s[gate.mask][gate.step.phi_rad != 0] += static_cast<float>(gate.dwell_s);
        }
    }
    return dwell_s;
}

std::vector<Candidate> candidates_for(const Round& round, double dwell_s) {
    const std::vector<std::array<float, 2>> spent_s = dwell_so_far(round);
    const Forecast* forecast = round.forecast;
    const int grid = forecast != nullptr ? forecast->variance.width() : round.size;
    std::vector<Candidate> candidates;
    for (const int mask : round.allowed_masks) {
        const int slot = coarser_mask(mask, round.size, grid);
        if (slot <= 0) {
            continue;
        }
        const double sequency = fineness(mask, round.size);
        const auto add = [&](Quadrature quadrature, double variance, Complex expected) {
            const double visits = spent_s[mask][quadrature != Quadrature::cosine] / dwell_s;
            const double worth =
                variance / (std::pow(1 + sequency / coarse_sequency, coarse_power) *
                            (1 + revisit_penalty * visits));
            candidates.push_back({mask, quadrature, sequency, worth + 1e-30, expected});
        };
        if (forecast != nullptr) {
            const Complex expected =
                forecast->expected.at(slot) / (forecast->expected.re[0] + 1e-30);
            add(Quadrature::cosine, cosine_efficiency * forecast->variance.re[slot], expected);
            add(Quadrature::sine, forecast->variance.im[slot], expected);
            continue;
        }
        // Nothing is known, and a coarse coefficient may be as large as the reference.
        const double largest = std::min(1.0, 0.8 / sequency);
        add(Quadrature::cosine, 1, largest);
        add(Quadrature::sine, 1, largest);
        if (sequency < 3.5) {
            add(Quadrature::other_sine, 1, largest);
        }
    }
    return candidates;
}

/// The weakest reference beam that outweighs both the background and the mask's own light, with as
/// much of the mask as a passive pattern allows.
Step step_for(const Candidate& candidate, const Round& round) {
    const bool is_cosine = candidate.quadrature == Quadrature::cosine;
    const auto beta_for = [&](double alpha) {
        return is_cosine ? 1 - alpha : std::sqrt(1 - alpha * alpha);
    };
    const double own =
        coefficient_margin * std::abs(candidate.expected) + 0.17 / candidate.sequency;
    const auto information = [&](double alpha) {
        const double beta = beta_for(alpha);
        const double rival =
            round.background_hz / round.reference_rate_hz + beta * beta * own * own;
        return std::pow(alpha * beta, 2) / (alpha * alpha + rival);
    };
    const double alpha = *std::ranges::max_element(alphas, {}, information);
    const double phi_rad = is_cosine                                  ? 0
                           : candidate.quadrature == Quadrature::sine ? -pi / 2
                                                                      : pi / 2;
    return {alpha, beta_for(alpha), phi_rad};
}

/// The gates, each with its share of the time for a dwell.
std::vector<Measurement> gates_for(const std::vector<Candidate>& chosen, const Round& round) {
    const int monitor_every = round.monitor_every > 0 ? round.monitor_every : usual_monitor_every;
    double mean_share = 0;
    for (const Candidate& candidate : chosen) {
        mean_share += std::pow(candidate.worth, dwell_power) / static_cast<double>(chosen.size());
    }
    std::vector<Measurement> gates = {{0, 0, open_step, round.reference, Purpose::trial, 2}};
    int masks = 0;
    for (const Candidate& candidate : chosen) {
        const bool same_mask = gates.back().mask == candidate.mask;
        const int step_index = same_mask ? gates.back().step_index + 1 : 0;
        if (!same_mask && masks > 0 && masks % monitor_every == 0) {
            gates.push_back({0, 0, open_step, round.reference, Purpose::monitor, 1});
        }
        masks += same_mask ? 0 : 1;
        const double share = std::pow(candidate.worth, dwell_power) / mean_share;
        gates.push_back({candidate.mask, step_index, step_for(candidate, round), round.reference,
                         Purpose::scan, std::max(share, 0.3)});
    }
    return gates;
}

}  // namespace

double typical_dwell_s(double round_s, double overhead_s, double reference_rate_hz) {
    const double photons = photons_per_gate * std::pow(reference_rate_hz * round_s / 1e6, 0.25);
    // However dim the light, a round should see some tens of masks.
    const double counting_s = std::min(photons / reference_rate_hz, round_s / 60);
    return std::max(counting_s + settling_weight * std::sqrt(counting_s * overhead_s),
                    4 * shortest_dwell_s);
}

std::vector<Measurement> gates_of_round(const Round& round) {
    const double dwell_s =
        typical_dwell_s(round.time_s, round.overhead_s, round.reference_rate_hz) *
        (round.forecast != nullptr ? 1 : first_dwell_share);
    const double gates_per_mask = 1 + (round.monitor_every > 0 ? 1.0 / round.monitor_every : 0);
    const double affordable = (round.time_s / (dwell_s + round.overhead_s) - 1) / gates_per_mask;
    if (!(affordable >= fewest_gates_in_round)) {
        return {};
    }
    std::vector<Candidate> chosen = candidates_for(round, dwell_s);
    std::ranges::stable_sort(chosen, std::greater(), &Candidate::worth);
    chosen.resize(
        static_cast<std::size_t>(std::min(affordable, static_cast<double>(chosen.size()))));
    std::ranges::sort(chosen, {}, [](const Candidate& candidate) {
        return std::tuple(candidate.sequency, candidate.mask, candidate.quadrature);
    });

    std::vector<Measurement> gates = gates_for(chosen, round);
    double shares = 0;
    for (const Measurement& gate : gates) {
        shares += gate.dwell_s;
    }
    const double counting_s = round.time_s - static_cast<double>(gates.size()) * round.overhead_s;
    for (Measurement& gate : gates) {
        // Whole microseconds, rounded down: the sum stays within the time.
        gate.dwell_s = std::floor(1e6 * gate.dwell_s * counting_s / shares) / 1e6;
    }
    return counting_s > 0 ? gates : std::vector<Measurement>();
}

}  // namespace ghostphase
