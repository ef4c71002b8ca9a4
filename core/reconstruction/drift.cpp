#include "core/reconstruction/drift.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "core/base/text.hpp"
#include "core/reconstruction/drift_curve.hpp"

namespace ghostphase {
namespace {

constexpr std::size_t gates_per_run = 32;

/// Never falling, even where a clock was set back.
std::vector<double> gate_times(std::span<const Record> records) {
    std::vector<double> times;
    times.reserve(records.size());
    double now_s = 0;
    double last_stamp_s = records.front().time_s;
    for (const Record& record : records) {
        now_s += std::max(record.time_s - last_stamp_s, record.counts.dwell_s);
        last_stamp_s = record.time_s;
        times.push_back(now_s - record.counts.dwell_s / 2);
    }
    return times;
}

/// Whether arm A's singles change from one gate to the next wherever `changed` holds.
template <typename Changed>
bool singles_follow(std::span<const Record> records, Changed changed) {
    Observation before;
    Observation after;
    for (std::size_t i = 1; i < records.size(); ++i) {
        const Counts& first = records[i - 1].counts;
        const Counts& second = records[i].counts;
        if (first.singles_a && second.singles_a &&
            changed(records[i - 1].measurement, records[i].measurement)) {
            before.signal += *first.singles_a;
            before.exposure_s += first.dwell_s;
            after.signal += *second.singles_a;
            after.exposure_s += second.dwell_s;
        }
    }
    if (before.signal <= 0 || after.signal <= 0) {
        return false;
    }
    const double change =
        std::log(after.signal * before.exposure_s / (before.signal * after.exposure_s));
    return std::abs(change) > 0.1 + 5 * std::sqrt(1 / before.signal + 1 / after.signal);
}

bool singles_follow_masks(std::span<const Record> records) {
    return singles_follow(records,
                          [](const Measurement& first, const Measurement& second) {
                              return first.mask != 0 && first.step_index == 0 &&
                                     second.step_index == 1;
                          }) ||
           singles_follow(records, [](const Measurement& first, const Measurement& second) {
               return first.mask == 0 && second.mask != 0;
           });
}

std::vector<double> pump_gains(std::span<const Record> records, std::span<const double> times_s,
                               bool noise_free) {
    std::vector<Observation> observations;
    observations.reserve(records.size());
    for (std::size_t i = 0; i < records.size(); ++i) {
        const Counts& gate = records[i].counts;
        if (gate.singles_a && gate.dwell_s > 0) {
            observations.push_back({.time_s = times_s[i],
                                    .signal = *gate.singles_a,
                                    .exposure_s = gate.dwell_s * records[i].gain.singles_a});
        }
    }
    // A script may report whole singles beside unrounded coincidences.
    const bool unrounded = std::ranges::any_of(
        observations, [](const Observation& observation) { return !is_whole(observation.signal); });
    return track_drift(std::move(observations), times_s, {.noise_free = noise_free && unrounded});
}

/// The coincidences of the open mask, or else of all others, in one series per reference and step.
std::vector<Observation> coincidence_observations(std::span<const Record> records,
                                                  std::span<const double> times_s,
                                                  std::span<const double> background,
                                                  std::span<const double> gains, bool open_mask) {
    std::vector<Observation> observations;
    observations.reserve(open_mask ? 0 : records.size());
    std::map<std::pair<int, Step>, std::size_t> series;
    for (std::size_t i = 0; i < records.size(); ++i) {
        const Measurement& measurement = records[i].measurement;
        if ((measurement.mask == 0) != open_mask || records[i].counts.dwell_s <= 0) {
            continue;
        }
        const double accidentals = background.empty() ? 0 : background[i];
        const auto entry =
            series.try_emplace({measurement.reference, measurement.step}, series.size());
        observations.push_back(
            {.time_s = times_s[i],
             .signal = records[i].counts.coincidences - accidentals,
             .background = accidentals,
             .exposure_s = records[i].counts.dwell_s * (gains.empty() ? 1 : gains[i]),
             .series = entry.first->second});
    }
    return observations;
}

/// The level of a run of masks. To the drift, the picture in them is noise, and a few strong
/// coefficients hold most of it, so those are clipped.
Observation level_of(std::span<const Observation> run) {
    const auto median_of = [&](auto value_of) {
        std::array<double, gates_per_run> values{};
        std::ranges::transform(run, values.begin(), value_of);
        std::ranges::nth_element(values, values.begin() + gates_per_run / 2);
        return values[gates_per_run / 2];
    };
    const double rate_hz = median_of(
        [](const Observation& observation) { return observation.signal / observation.exposure_s; });
    const double typical = median_of([&](const Observation& observation) {
        return std::abs(observation.signal - rate_hz * observation.exposure_s);
    });
    Observation level{.series = run.front().series};
    double scatter = 0;
    for (const Observation& observation : run) {
        const double usual = rate_hz * observation.exposure_s;
        const double limit =
            std::max(5 * typical, 3.5 * std::sqrt(std::abs(usual + observation.background) + 1));
        const double excess = std::clamp(observation.signal - usual, -limit, limit);
        level.time_s += observation.time_s / gates_per_run;
        level.signal += usual + excess;
        level.background += observation.background;
        level.exposure_s += observation.exposure_s;
        scatter += excess * excess;
    }
    // Neighbouring masks are not independent, so the picture counts double.
    level.extra_variance = 2 * std::max(scatter - level.signal - level.background, 0.0);
    return level;
}

/// Most masks pass little but the reference, so together they follow the light far more closely
/// than the few repeats of mask 0. A trend of under 1 % may be the picture's own, and is left.
std::vector<double> level_gains(const std::vector<Observation>& observations,
                                std::span<const double> times_s) {
    constexpr std::size_t fewest_observations = 480;
    constexpr double least_drift = 0.01;
    std::map<std::size_t, std::vector<Observation>> open_runs;
    std::map<std::size_t, std::size_t> lengths;
    std::vector<Observation> levels;
    for (const Observation& observation : observations) {
        std::vector<Observation>& run = open_runs[observation.series];
        run.push_back(observation);
        if (run.size() == gates_per_run) {
            levels.push_back(level_of(run));
            lengths[observation.series] += gates_per_run;
            run.clear();
        }
    }
    std::erase_if(levels, [&](const Observation& level) {
        return lengths[level.series] < fewest_observations;
    });
    std::ranges::sort(levels, {}, &Observation::time_s);
    std::vector<double> gains = track_drift(std::move(levels), times_s, {.may_jump = false});
    if (!gains.empty() && std::ranges::max(gains) - std::ranges::min(gains) < least_drift) {
        gains.clear();
    }
    return gains;
}

/// The sudden changes that judging has found. Empty if there are none.
std::vector<double> step_gains(std::span<const Record> records) {
    std::vector<double> gains;
    if (std::ranges::any_of(records, [](const Record& record) { return record.gain.pairs != 1; })) {
        std::ranges::transform(records, std::back_inserter(gains),
                               [](const Record& record) { return record.gain.pairs; });
    }
    return gains;
}

void multiply(std::vector<double>& gains, const std::vector<double>& more) {
    gains.resize(std::max(gains.size(), more.size()), 1.0);
    std::ranges::transform(gains, more, gains.begin(), [](double gain, double factor) {
        return std::max(gain * factor, lowest_gain);
    });
}

}  // namespace

Drift estimate_drift(std::span<const Record> records, std::span<const double> background,
                     bool noise_free) {
    Drift drift;
    if (records.empty()) {
        return drift;
    }
    const std::vector<double> times_s = gate_times(records);
    drift.gains = step_gains(records);
    if (singles_follow_masks(records)) {
        drift.warnings.emplace_back(
            "The singles of arm A change with the mask, so they were not used to correct drift. "
            "Check that bench.counter.channel_a is the detector behind the object.");
    } else {
        multiply(drift.gains, pump_gains(records, times_s, noise_free));
    }
    const auto observations_of = [&](bool open_mask) {
        return coincidence_observations(records, times_s, background, drift.gains, open_mask);
    };
    multiply(drift.gains, track_drift(observations_of(true), times_s, {.noise_free = noise_free}));
    if (!noise_free) {
        multiply(drift.gains, level_gains(observations_of(false), times_s));
    }
    return drift;
}

}  // namespace ghostphase
