#include "core/planning/efficient_planner.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/base/error.hpp"
#include "core/planning/fixed_planner.hpp"
#include "core/planning/interim_fit.hpp"
#include "core/planning/round.hpp"
#include "core/reconstruction/regularised/fit.hpp"

namespace ghostphase {
namespace {

/// The time spent at the start of a round, as a share of that at its end.
constexpr double round_growth = 0.61;
constexpr int usual_rounds = 5;
/// A scan that may stop early should have had a good reference pattern by then.
constexpr int rounds_with_target = 13;
/// Weaker than the picture's, so that the next gates also try what the counts only hint at.
constexpr double interim_prior_scale = 0.32;
/// Probes, and a first round that sees the object at all.
constexpr double fewest_gates = 80;
constexpr double fewest_gates_in_first_round = 60;
/// For estimates before any light has been seen: the standard bench's.
constexpr double usual_rate_hz = 1e4;

/// About as long as a fixed scan of an eighth of the masks.
double budget_for(const Recipe& recipe) {
    const double gates = std::max(recipe.masks.pixel_count() / 4.0, 2 * fewest_gates);
    const double gate_s = std::max(recipe.dwell_s, 4 * shortest_dwell_s) + recipe.overhead_s;
    return recipe.budget_s.value_or(gates * gate_s * recipe.repeats);
}

double shortest_gate_s(double overhead_s) {
    return 1.2 * overhead_s + 4 * shortest_dwell_s;
}

bool begins_round(const Record& record) {
    return record.measurement.purpose == Purpose::trial && record.measurement.mask == 0;
}

/// The grid that the counts will support at the end of the round. Halving a pixel's side makes it
/// four times as noisy.
Planes on_next_grid(const InterimFit& interim, int size, double time_ratio) {
    int grid = interim.field.width();
    double noise = interim.noise / std::sqrt(time_ratio);
    while (grid < size && 4 * noise <= noisiest_grid) {
        grid *= 2;
        noise *= 4;
    }
    return resample(interim.field, grid);
}

/// The counter's own estimate if it gives one.
double background_hz(const ScanData& data, const ReferenceSearch& search) {
    double accidentals = 0;
    double dwell_s = 0;
    for (const Record& record : data.records) {
        if (record.counts.accidentals) {
            accidentals += *record.counts.accidentals;
            dwell_s += record.counts.dwell_s;
        }
    }
    return dwell_s > 0 ? accidentals / dwell_s : search.faint_rate_hz();
}

}  // namespace

EfficientPlanner::EfficientPlanner(Recipe recipe)
    : recipe_(std::move(recipe)),
      budget_s_(budget_for(recipe_)),
      allowed_masks_(masks_in_order(recipe_)),
      time_(recipe_.overhead_s) {
    if (recipe_.masks.family != MaskFamily::hadamard) {
        throw InputError(
            "The efficient protocol chooses among Hadamard masks. Set scan.masks.family to "
            "hadamard, or scan random masks with cos-sin and scan.method=regularised.");
    }
    if (const double least_s = fewest_gates * shortest_gate_s(recipe_.overhead_s);
        budget_s_ < least_s) {
        throw InputError(fmt::format(
            "scan.budget_s is {:g} s, too short for an efficient scan. Allow at least {:g} s.",
            budget_s_, std::ceil(10 * least_s) / 10));
    }
}

/// Judged from the first gate, not from the budget, which an extension changes.
ReferenceSearch EfficientPlanner::search_in(const ScanData& data) const {
    const bool has_time =
        data.records.empty() || data.records.front().measurement.dwell_s > recipe_.overhead_s / 8;
    return {data, recipe_.automatic_reference && has_time ? 8 : 4};
}

Batch EfficientPlanner::next(const ScanData& data, const std::stop_token& stop) {
    time_.update(data);
    Batch batch;
    if (const ReferenceSearch search = search_in(data); !search.is_over()) {
        const double dwell_s = std::max(budget_s_ / 5000, shortest_dwell_s);
        const Batch probes = search.missing_probes(data, dwell_s);
        pending_.assign(probes.measurements.begin(), probes.measurements.end());
    } else if (!has_planned_) {
        rejoin_round(data, stop);
    }
    if (pending_.empty()) {
        const std::vector<Measurement> round = plan_after(data, data, batch, stop);
        pending_.assign(round.begin(), round.end());
    }
    has_planned_ = true;
    fill(batch);
    return batch;
}

/// Batches shrink towards the end, so that a bench slower than planned is noticed in time.
void EfficientPlanner::fill(Batch& batch) {
    const std::size_t most_gates = std::max<std::size_t>(64, time_.gates() / 8);
    const double left_s = budget_s_ - time_.spent_s();
    double batch_s = 0;
    while (!pending_.empty()) {
        const Measurement& gate = pending_.front();
        const bool is_full = batch.measurements.size() >= most_gates || batch_s > left_s / 2;
        if (is_full && gate.step_index == 0) {
            return;
        }
        batch_s += gate.dwell_s + time_.overhead_s();
        if (batch_s > left_s) {
            pending_.clear();
            break;
        }
        batch.measurements.push_back(gate);
        pending_.pop_front();
    }
    if (batch.measurements.empty()) {
        batch.new_references.clear();
    }
}

/// Plans the last round again from the records before it, and strikes out what has been measured.
void EfficientPlanner::rejoin_round(const ScanData& data, const std::stop_token& stop) {
    const auto first = std::ranges::find_if(data.records, begins_round);
    const auto last =
        std::find_if(data.records.rbegin(), data.records.rend(), begins_round).base() - 1;
    if (last == first) {
        return;  // only the search has run
    }
    ScanData past = data;
    past.records.resize(last - data.records.begin());
    Batch unused;
    std::vector<Measurement> round = plan_after(past, data, unused, stop);
    if (round.empty() || round.front() != last->measurement) {
        return;  // the budget has changed, so a new round begins here
    }
    const auto measured = std::count_if(last, data.records.end(), [](const Record& record) {
        return record.measurement.purpose != Purpose::monitor;
    });
    auto rest = round.begin();
    for (std::ptrdiff_t passed = 0; rest != round.end() && passed < measured; ++rest) {
        passed += rest->purpose != Purpose::monitor ? 1 : 0;
    }
    if (rest != round.end() && rest->purpose == Purpose::monitor &&
        data.records.back().measurement.purpose == Purpose::monitor) {
        ++rest;
    }
    pending_.assign(rest, round.end());
}

double EfficientPlanner::round_end_s(double spent_s) const {
    const double earliest_s = std::max(
        1.3 * spent_s, spent_s + fewest_gates_in_first_round * shortest_gate_s(recipe_.overhead_s));
    const int rounds = recipe_.target_error_rad ? rounds_with_target : usual_rounds;
    double end_s = budget_s_;
    for (int round = 1; round < rounds && end_s * round_growth >= earliest_s; ++round) {
        end_s *= round_growth;
    }
    return end_s;
}

std::vector<Measurement> EfficientPlanner::plan_after(const ScanData& past, const ScanData& data,
                                                      Batch& batch,
                                                      const std::stop_token& stop) const {
    TimeAccount time(recipe_.overhead_s);
    time.update(past);
    const double end_s = round_end_s(time.spent_s());
    if (end_s - time.spent_s() < 4 * shortest_gate_s(time.overhead_s()) + 1e-5 * budget_s_) {
        return {};
    }
    const int size = recipe_.masks.size;
    const ReferenceSearch search = search_in(past);
    Round round{.size = size,
                .allowed_masks = allowed_masks_,
                .past = past.records,
                .time_s = end_s - time.spent_s(),
                .overhead_s = time.overhead_s(),
                .reference_rate_hz = search.brightest_rate_hz(),
                .background_hz = background_hz(past, search),
                .monitor_every = recipe_.monitor_every};
    RealImage phase_rad = recipe_.automatic_reference
                              ? search.brightest_phase()
                              : recipe_.reference_phase_rad.value_or(RealImage(size, size));
    const bool is_first = std::ranges::count_if(past.records, begins_round) < 2;
    Forecast forecast;
    if (const auto interim =
            is_first ? std::nullopt
                     : interim_fit(past, recipe_.phase_only, stop, interim_prior_scale)) {
        const Planes field = on_next_grid(*interim, size, end_s / time.spent_s());
        if (recipe_.automatic_reference) {
            phase_rad = pattern_phase(matched_pattern(field, size >= 16), size);
        }
        const CoefficientMap map(past, pattern_on_grid(phase_rad, field.width()));
        forecast = forecast_coefficients(map, field, recipe_.phase_only);
        round.forecast = &forecast;
        round.reference_rate_hz = std::norm(forecast.expected.at(0));
    }
    round.reference_rate_hz = std::max(round.reference_rate_hz, 1e-3);
    round.reference = reference_number(data, phase_rad, batch);
    return gates_of_round(round);
}

Remainder EfficientPlanner::remainder(const ScanData& data) {
    time_.update(data);
    const double overhead_s = time_.overhead_s();
    const double left_s = std::max(0.0, budget_s_ - time_.spent_s());
    double gates = static_cast<double>(pending_.size());
    double reached_s = time_.spent_s();
    for (const Measurement& gate : pending_) {
        reached_s += gate.dwell_s + overhead_s;
    }
    const ReferenceSearch search = search_in(data);
    const double rate_hz = search.is_over() ? search.brightest_rate_hz() + 1e-3 : usual_rate_hz;
    while (budget_s_ - reached_s > 4 * shortest_gate_s(overhead_s) + 1e-5 * budget_s_) {
        const double round_s = round_end_s(reached_s) - reached_s;
        gates += std::min(round_s / (typical_dwell_s(round_s, overhead_s, rate_hz) + overhead_s),
                          2.0 * static_cast<double>(allowed_masks_.size()));
        reached_s += round_s;
    }
    gates = std::floor(gates);
    return {static_cast<std::size_t>(gates),
            gates > 0 ? std::max(0.0, left_s - gates * overhead_s) : 0};
}

}  // namespace ghostphase
