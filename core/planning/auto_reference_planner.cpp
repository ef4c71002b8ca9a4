#include "core/planning/auto_reference_planner.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/base/error.hpp"
#include "core/planning/interim_fit.hpp"

namespace ghostphase {
namespace {

/// A probe and three steps.
constexpr int trials_per_mask = 4;

bool has_purpose(const Record& record, Purpose purpose) {
    return record.measurement.purpose == purpose;
}

bool needs_picture(const ReferenceSearch& search, const ScanData& data) {
    return data.has_hadamard_masks() && !search.flat_is_bright();
}

/// The share of the field's light that `phase_rad` would gather into the reference beam. Dark
/// pixels, whose phase is noise, barely count.
double gathered_share(const Planes& field, const RealImage& phase_rad) {
    const Planes pattern = pattern_on_grid(phase_rad, field.width());
    Complex gathered = 0;
    double all = 0;
    for (int i = 0; i < field.size(); ++i) {
        gathered += std::abs(field.at(i)) * field.at(i) * pattern.at(i);
        all += std::norm(field.at(i));
    }
    return std::abs(gathered) / all;
}

}  // namespace

AutoReferencePlanner::AutoReferencePlanner(const Recipe& recipe)
    : scan_(recipe), has_budget_(recipe.budget_s.has_value()), overhead_s_(recipe.overhead_s) {
    const Remainder all = scan_.remainder({.masks = recipe.masks});
    // The settling is paid anyway, and the whole scan rests on these few gates.
    trial_dwell_s_ = std::max(all.dwell_s / static_cast<double>(all.measurements), overhead_s_);
    const auto trials_s = [&](int side) {
        return trials_per_mask * side * side * (trial_dwell_s_ + overhead_s_);
    };
    const bool has_time = !recipe.budget_s || trials_s(8) < *recipe.budget_s / 5;
    side_ = std::min(recipe.masks.size, recipe.masks.size >= 32 && has_time ? 8 : 4);
    if (recipe.budget_s) {
        const double gate_s = *recipe.budget_s / 2 / (trials_per_mask * side_ * side_);
        trial_dwell_s_ = std::min(trial_dwell_s_, gate_s - overhead_s_);
        if (trial_dwell_s_ < shortest_dwell_s) {
            throw InputError(fmt::format(
                "scan.budget_s is {:g} s, too short to choose a reference pattern. Allow at least "
                "{:g} s, or set scan.reference to flat.",
                *recipe.budget_s,
                std::ceil(*recipe.budget_s * (overhead_s_ + shortest_dwell_s) / gate_s)));
        }
    }
}

bool AutoReferencePlanner::has_chosen(const ScanData& data) {
    has_chosen_ = has_chosen_ || std::ranges::any_of(data.records, [](const Record& record) {
                      return has_purpose(record, Purpose::scan);
                  });
    return has_chosen_;
}

Batch AutoReferencePlanner::next(const ScanData& data, const std::stop_token& stop) {
    if (!has_chosen(data)) {
        if (Batch trials = missing_trials(data); !trials.measurements.empty()) {
            return trials;
        }
        scan_.set_reference(choose(data, stop));
    }
    return scan_.next(data, stop);
}

Remainder AutoReferencePlanner::remainder(const ScanData& data) {
    Remainder rest = scan_.remainder(data);
    if (!has_chosen(data)) {
        const std::size_t trials = missing_trials(data).measurements.size();
        rest.measurements += trials;
        // Under a budget the trials come out of the scan's own time.
        rest.dwell_s += static_cast<double>(trials) * (has_budget_ ? -overhead_s_ : trial_dwell_s_);
    }
    return rest;
}

Batch AutoReferencePlanner::missing_trials(const ScanData& data) const {
    const ReferenceSearch search(data, side_);
    Batch batch = search.missing_probes(data, trial_dwell_s_);
    if (!search.is_over() || !needs_picture(search, data)) {
        return batch;
    }
    const int reference = reference_number(data, search.brightest_phase(), batch);
    const std::vector<Step>& steps = fixed_protocol("three-step").steps;
    const std::vector<int> masks = coarse_masks(data.masks.size, side_);
    const std::size_t trials = std::ranges::count_if(
        data.records, [](const Record& record) { return has_purpose(record, Purpose::trial); });
    for (std::size_t k = trials - search.length(); k < masks.size() * steps.size(); ++k) {
        const std::size_t step = k % steps.size();
        batch.measurements.push_back({masks[k / steps.size()], static_cast<int>(step), steps[step],
                                      reference, Purpose::trial, trial_dwell_s_});
    }
    return batch;
}

RealImage AutoReferencePlanner::choose(const ScanData& data, const std::stop_token& stop) const {
    const ReferenceSearch search(data, side_);
    RealImage brightest = search.brightest_phase();
    const auto interim =
        needs_picture(search, data) ? interim_fit(data, false, stop) : std::nullopt;
    // A pattern that is nearly perfect is better than one made from a noisy picture.
    if (!interim || gathered_share(interim->field, brightest) > 0.9) {
        return brightest;
    }
    const int size = data.masks.size;
    return pattern_phase(resample(matched_pattern(interim->field, false), size), size);
}

}  // namespace ghostphase
