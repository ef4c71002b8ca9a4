#include "core/review/expected_result.hpp"

#include <algorithm>

#include "core/base/error.hpp"
#include "core/measurement/objects.hpp"
#include "core/model/gate_model.hpp"

namespace ghostphase {

ScanData expected_counts(const ScanData& data, const ComplexImage& field) {
    if (field.width() != data.width() || field.height() != data.height()) {
        throw InputError(
            "The object does not have the size of the scan, so it cannot be simulated.");
    }
    const std::vector<double> means = GateModel(data, gates_of(data)).mean_counts(field);
    ScanData expected = data;
    expected.photon_counts = true;
    expected.is_judged = true;
    for (std::size_t k = 0; k < means.size(); ++k) {
        Counts& counts = expected.records[k].counts;
        counts = {.dwell_s = counts.dwell_s, .coincidences = means[k], .accidentals = 0};
        expected.records[k].gain = {};  // these counts have had no knock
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
