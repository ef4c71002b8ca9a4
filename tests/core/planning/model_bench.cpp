#include "tests/core/planning/model_bench.hpp"

#include <random>

#include "core/base/split_mix.hpp"
#include "core/model/mask_operator.hpp"
#include "core/reconstruction/spectrum.hpp"

namespace ghostphase::test {
namespace {

std::vector<Complex> coefficients_of(const ScanData& data, const ComplexImage& field,
                                     int reference) {
    ComplexImage shown = reference_pattern(data, reference);
    std::vector<int> masks(field.size());
    for (std::size_t i = 0; i < field.size(); ++i) {
        shown[i] *= field[i];
        masks[i] = static_cast<int>(i);
    }
    std::vector<Complex> coefficients(field.size());
    MaskOperator(data, masks).forward({shown.data(), shown.size()}, coefficients);
    return coefficients;
}

}  // namespace

Recipe recipe_for(std::string_view protocol, int size) {
    return {.masks = {.size = size},
            .order = "coarse-to-fine",
            .mask_count = size * size,
            .protocol = std::string(protocol),
            .automatic_reference = protocol == efficient_protocol,
            .overhead_s = 0.05};
}

void ModelBench::run(const Recipe& recipe, ScanData& data, std::size_t most_records) const {
    const std::unique_ptr<Planner> planner = make_planner(recipe);
    std::vector<Complex> c;
    int shown = -1;
    for (Batch batch; !(batch = planner->next(data, {})).measurements.empty();) {
        for (const RealImage& phase_rad : batch.new_references) {
            data.references.push_back(std::make_shared<RealImage>(phase_rad));
        }
        for (const Measurement& gate : batch.measurements) {
            if (data.records.size() >= most_records) {
                return;
            }
            if (gate.reference != shown) {
                shown = gate.reference;
                c = coefficients_of(data, field, shown);
            }
            const Step& step = gate.step;
            const Complex light =
                step.alpha * c[0] + std::polar(step.beta, step.phi_rad) * c[gate.mask];
            Counts counts{gate.dwell_s,
                          (rate_hz * std::norm(light) + background_hz) * gate.dwell_s};
            if (noisy) {
                SplitMix64 random(data.records.size());
                counts.coincidences = std::poisson_distribution<int>(counts.coincidences)(random);
            }
            if (reports_background) {
                counts.accidentals = background_hz * gate.dwell_s;
            }
            const double start_s = data.records.empty() ? 0 : data.records.back().time_s;
            data.records.push_back({start_s + overhead_s + gate.dwell_s, gate, counts});
        }
    }
}

ScanData ModelBench::scan(const Recipe& recipe) const {
    ScanData data{.masks = recipe.masks};
    run(recipe, data);
    return data;
}

}  // namespace ghostphase::test
