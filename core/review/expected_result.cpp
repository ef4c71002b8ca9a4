#include "core/review/expected_result.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "core/base/error.hpp"
#include "core/measurement/objects.hpp"
#include "core/reconstruction/mask_operator.hpp"
#include "core/reconstruction/spectrum.hpp"

namespace ghostphase {
namespace {

/// Replaces the counts of the records with these numbers, which share a reference pattern.
void fill_in(ScanData& data, const std::vector<std::size_t>& numbers, const ComplexImage& field) {
    std::vector<int> masks;
    masks.reserve(numbers.size());
    for (const std::size_t number : numbers) {
        masks.push_back(data.records[number].measurement.mask);
    }
    std::ranges::sort(masks);
    masks.erase(std::ranges::unique(masks).begin(), masks.end());

    ComplexImage shown =
        reference_pattern(data, data.records[numbers.front()].measurement.reference);
    std::ranges::transform(shown, field, shown.begin(), std::multiplies());
    std::vector<Complex> coefficients(masks.size());
    MaskOperator(data, masks).forward({shown.data(), shown.size()}, coefficients);
    const Complex c_0 = std::accumulate(shown.begin(), shown.end(), Complex());
    for (const std::size_t number : numbers) {
        Record& record = data.records[number];
        const Step& step = record.measurement.step;
        const Complex c =
            coefficients[std::ranges::lower_bound(masks, record.measurement.mask) - masks.begin()];
        const double rate_hz = step.rate_for(c_0, c);
        record.counts = {.dwell_s = record.counts.dwell_s,
                         .coincidences = rate_hz * record.counts.dwell_s,
                         .accidentals = 0};
    }
}

}  // namespace

ScanData expected_counts(const ScanData& data, const ComplexImage& field) {
    if (field.width() != data.width() || field.height() != data.height()) {
        throw InputError(
            "The object does not have the size of the scan, so it cannot be simulated.");
    }
    std::map<int, std::vector<std::size_t>> by_reference;
    for (std::size_t number = 0; number < data.records.size(); ++number) {
        by_reference[data.records[number].measurement.reference].push_back(number);
    }
    ScanData expected = data;
    expected.photon_counts = true;
    for (const auto& [reference, numbers] : by_reference) {
        fill_in(expected, numbers, field);
    }
    return expected;
}

Result expected_result(const ScanData& data, const ComplexImage& object,
                       const ReconstructionOptions& options, const std::stop_token& stop) {
    ComplexImage field = object;
    std::ranges::transform(field, standard_envelope(object.width()), field.begin(),
                           std::multiplies());
    ScanData expected = expected_counts(data, field);
    double measured = 0;
    double simulated = 1e-300;
    for (std::size_t i = 0; i < data.records.size(); ++i) {
        measured +=
            data.records[i].counts.coincidences - data.records[i].counts.accidentals.value_or(0);
        simulated += expected.records[i].counts.coincidences;
    }
    for (Record& record : expected.records) {
        record.counts.coincidences =
            record.counts.coincidences / simulated * std::max(measured, 1.0);
    }
    return reconstruct(expected, options, nullptr, stop);
}

}  // namespace ghostphase
