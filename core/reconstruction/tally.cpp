#include "core/reconstruction/tally.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/base/text.hpp"
#include "core/model/panel_gates.hpp"
#include "core/reconstruction/background.hpp"
#include "core/reconstruction/drift.hpp"

namespace ghostphase {
namespace {

Noise noise_of(const ScanData& data) {
    if (!data.photon_counts) {
        return Noise::unknown;
    }
    const bool whole = std::ranges::all_of(
        data.records, [](const Record& record) { return is_whole(record.counts.coincidences); });
    return whole ? Noise::poisson : Noise::none;
}

/// A stable counting sort of record numbers, which keeps the tally linear in time.
std::vector<int> sorted_by(const std::vector<int>& numbers, const std::vector<int>& keys) {
    std::vector<int> starts(std::ranges::max(keys) + 2);
    for (const int number : numbers) {
        ++starts[keys[number] + 1];
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    std::vector<int> sorted(numbers.size());
    for (const int number : numbers) {
        sorted[starts[keys[number]]++] = number;
    }
    return sorted;
}

std::vector<int> by_reference_and_mask(const std::vector<Record>& records) {
    std::vector<int> numbers;
    std::vector<int> masks;
    std::vector<int> references;
    for (const Record& record : records) {
        if (record.counts.dwell_s > 0) {
            numbers.push_back(static_cast<int>(masks.size()));
        }
        masks.push_back(record.measurement.mask);
        references.push_back(record.measurement.reference);
    }
    return sorted_by(sorted_by(numbers, masks), references);
}

Reading& reading_for(Tally& tally, const ScanData& data, int record) {
    const Measurement& measurement = data.records[record].measurement;
    if (tally.masks.empty() || tally.masks.back().mask != measurement.mask ||
        tally.masks.back().reference != measurement.reference) {
        tally.masks.push_back({.reference = measurement.reference,
                               .mask = measurement.mask,
                               .first_reading = static_cast<int>(tally.readings.size())});
    }
    TalliedMask& mask = tally.masks.back();
    const auto found = std::find_if(
        tally.readings.begin() + mask.first_reading, tally.readings.end(),
        [&](const Reading& reading) { return count_alike(data, reading.record, record); });
    if (found != tally.readings.end()) {
        return *found;
    }
    ++mask.reading_count;
    return tally.readings.emplace_back(Reading{.step = measurement.step, .record = record});
}

}  // namespace

Tally tally_records(const ScanData& data, bool correct_drift) {
    Tally tally;
    if (data.records.empty()) {
        return tally;
    }
    tally.noise = noise_of(data);
    std::vector<double> background = expected_background(data.records);
    if (background.empty()) {
        background = calibrated_background(data);
    }
    tally.background_known = !background.empty();
    Drift drift;
    if (correct_drift && tally.noise != Noise::unknown) {
        const bool noise_free = tally.noise == Noise::none;
        drift = data.responses.empty()
                    ? estimate_drift(data.records, background, noise_free)
                    : estimate_drift(levelled_records(data, background), background, noise_free);
        tally.warnings = drift.warnings;
    }
    if (!drift.gains.empty()) {
        const auto [lowest, highest] = std::ranges::minmax(drift.gains);
        tally.drift = highest - lowest;
    }
    tally.readings.reserve(data.records.size());
    for (const int number : by_reference_and_mask(data.records)) {
        const Record& record = data.records[number];
        Reading& reading = reading_for(tally, data, number);
        reading.counts += record.counts.coincidences;
        reading.exposure_s +=
            record.counts.dwell_s * (drift.gains.empty() ? 1 : drift.gains[number]);
        reading.background += background.empty() ? 0 : background[number];
    }
    tally.gains = std::move(drift.gains);
    return tally;
}

}  // namespace ghostphase
