#include "core/model/panel_gates.hpp"

#include <algorithm>

#include "core/masks/walsh_transform.hpp"

namespace ghostphase {
namespace {

/// The gate before, if the panel went straight from it to this one under the same reference.
/// After a pause or a resume the panel has had time to forget, or showed something unknown.
const Measurement* predecessor(const ScanData& data, const Gate& gate) {
    if (gate.record <= 0 || data.records[gate.record].gap_s > 0) {
        return nullptr;
    }
    const Measurement& before = data.records[gate.record - 1].measurement;
    return before.reference == gate.reference ? &before : nullptr;
}

/// Pixels whose transform holds the light under every mask. A product of two cells' signs is the
/// sign of a third, so the edges' share lands in a few pixels of the top row and the left column.
ComplexVector folded_light(const MaskLight& light, const ComplexImage& seen) {
    const int size = seen.width();
    ComplexVector pixels(seen.size());
    const auto add = [&](const SignTerms& terms, int first, int second) {
        const Complex field = (seen[first] + seen[second]) / 2.0;
        const auto times = [&](std::complex<float> term) {
            return Complex(field.real() * term.real() - field.imag() * term.imag(),
                           field.real() * term.imag() + field.imag() * term.real());
        };
        pixels[0] += times(terms.constant);
        pixels[first] += times(terms.first);
        pixels[second] += times(terms.second);
        pixels[first ^ second] += times(terms.both);
    };
    for (int row = 0; row < size; ++row) {
        for (int column = 0, i = row * size; column < size; ++column, ++i) {
            add(light.cells[i], i, i);
            if (column + 1 < size) {
                add(light.right_edges[i], i, i + 1);
            }
            if (row + 1 < size) {
                add(light.lower_edges[i], i, i + size);
            }
        }
    }
    return pixels;
}

}  // namespace

TrueStep true_step(const ScanData& data, const Gate& gate) {
    const ResponseSpan* span = response_at(data, gate.record);
    if (span == nullptr || !span->grating.has_whole_period()) {
        return {gate.step.alpha, gate.step.masked()};
    }
    const auto light = span->mask_light(data, gate.reference, gate.step);
    if (!data.has_hadamard_masks()) {
        return {gate.mask == 0 ? light->open(0) : light->open_at_random(), light->masked};
    }
    TrueStep step{light->open(gate.mask), light->masked};
    if (const Measurement* before = predecessor(data, gate)) {
        const SignTerms kept = span->remembered(data, gate.reference, gate.step, before->step);
        step.open += kept.constant;
        step.masked += kept.first;
        for (const auto& [mask, term] :
             {std::pair{before->mask, kept.second}, {before->mask ^ gate.mask, kept.both}}) {
            if (mask == 0 || mask == gate.mask) {
                (mask == 0 ? step.open : step.masked) += term;
            }
        }
    }
    return step;
}

std::vector<Record> levelled_records(const ScanData& data, std::span<const double> background) {
    constexpr double least_level = 0.05;
    std::vector<Record> records = data.records;
    if (data.responses.empty()) {
        return records;
    }
    for (const Gate& gate : gates_of(data)) {
        const double own = gate.mask == 0 ? 1 : 0;
        if (const double perfect = gate.step.rate_for(1, own); perfect > 1e-6) {
            const auto [open, masked] = true_step(data, gate);
            const double level = std::max(std::norm(open + own * masked) / perfect, least_level);
            const double floor = background.empty() ? 0 : background[gate.record];
            double& counts = records[gate.record].counts.coincidences;
            counts = floor + (counts - floor) / level;
        }
    }
    return records;
}

std::vector<double> calibrated_background(const ScanData& data) {
    std::vector<double> background;
    for (const Record& record : data.records) {
        const ResponseSpan* span = response_at(data, static_cast<int>(background.size()));
        if (span == nullptr) {
            return {};
        }
        const Counts& counts = record.counts;
        const double product = counts.singles_a.value_or(0) * counts.singles_b.value_or(0);
        background.push_back(span->response.background_hz * counts.dwell_s +
                             1e-12 * span->response.accidentals_window_ps * product /
                                 std::max(counts.dwell_s, 1e-12));
    }
    return background;
}

bool PanelGates::serves(const ScanData& data, const ResponseSpan* span) {
    return span != nullptr && span->grating.has_whole_period() && data.has_hadamard_masks();
}

PanelGates::PanelGates(const ScanData& data, const ResponseSpan& span, int reference)
    : data_(&data),
      span_(&span),
      reference_(reference),
      blur_(span, data.width(), data.width()),
      pattern_(reference_pattern(data, reference)) {}

void PanelGates::add(const Gate& gate, int place) {
    Member& member = by_step_[gate.step].emplace_back(Member{place, gate.mask});
    if (const Measurement* before = predecessor(*data_, gate)) {
        member.mask_before = before->mask;
        member.remembered = span_->remembered(*data_, reference_, gate.step, before->step);
    }
}

void PanelGates::set_light(const ComplexImage& field, ComplexVector& light) const {
    const ComplexImage seen = blur_.forward(field);
    ComplexVector plain(seen.size());
    std::ranges::transform(seen, pattern_, plain.begin(), std::multiplies());
    walsh_transform(plain);
    for (const auto& [step, members] : by_step_) {
        ComplexVector by_mask = folded_light(*span_->mask_light(*data_, reference_, step), seen);
        walsh_transform(by_mask);
        for (const auto& [place, mask, mask_before, kept] : members) {
            light[place] = by_mask[mask] + Complex(kept.constant) * plain[0] +
                           Complex(kept.first) * plain[mask] +
                           Complex(kept.second) * plain[mask_before] +
                           Complex(kept.both) * plain[mask ^ mask_before];
        }
    }
}

}  // namespace ghostphase
