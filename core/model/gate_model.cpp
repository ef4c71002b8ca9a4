#include "core/model/gate_model.hpp"

#include <algorithm>
#include <map>

#include "core/model/panel_gates.hpp"

namespace ghostphase {

std::vector<Gate> gates_of(const ScanData& data) {
    std::vector<Gate> gates;
    gates.reserve(data.records.size());
    for (const Record& record : data.records) {
        const Measurement& shown = record.measurement;
        gates.push_back({shown.reference, shown.mask, shown.step, static_cast<int>(gates.size()),
                         record.counts.dwell_s});
    }
    return gates;
}

bool count_alike(const ScanData& data, int record, int other_record) {
    const Measurement& one = data.records[record].measurement;
    const Measurement& other = data.records[other_record].measurement;
    return one.step == other.step && one.mask == other.mask && one.reference == other.reference &&
           response_at(data, record) == response_at(data, other_record);
}

bool GateModel::resolves(const ScanData& data, int mask, int coarsening) {
    return coarsening == 1 || coarser_mask(mask, data.width(), data.width() / coarsening) >= 0;
}

GateModel::GateModel(const ScanData& data, std::vector<Gate> gates, int coarsening)
    : data_(&data),
      gates_(std::move(gates)),
      couplings_(gates_.size()),
      sensitivities_(gates_.size()),
      turns_(data.responses.empty() ? 0 : gates_.size(), 1) {
    // By reference, and by the start of the response, which orders them alike in every run.
    std::map<std::pair<int, double>, std::vector<std::pair<int, int>>> runs;
    const auto response_of = [&](int k) { return response_at(data, gates_[k].record); };
    for (int first = 0, end = 0; first < std::ssize(gates_); first = end) {
        const auto kind = [&](int k) {
            return std::tuple(gates_[k].reference, gates_[k].step, gates_[k].mask == 0,
                              response_of(k));
        };
        for (++end; end < std::ssize(gates_) && kind(end) == kind(first);) {
            ++end;
        }
        const ResponseSpan* response = response_of(first);
        runs[{gates_[first].reference, response != nullptr ? response->start_s : -1}].emplace_back(
            first, end);
    }
    for (auto& [key, own_runs] : runs) {
        const ResponseSpan* response = response_of(own_runs.front().first);
        std::vector<int> masks;
        for (const auto& [first, end] : own_runs) {
            for (int k = first; k < end; ++k) {
                masks.push_back(gates_[k].mask);
            }
        }
        CoefficientMap map(data, grid_pattern(data, key.first, coarsening), std::move(masks),
                           response);
        Planes coefficients = map.no_coefficients();
        references_.push_back(
            {key.first, std::move(map), std::move(coefficients), std::move(own_runs)});
        couple(references_.back(), response);
    }
}

void GateModel::couple(Reference& reference, const ResponseSpan* response) {
    if (PanelGates::serves(*data_, response)) {
        reference.panel = std::make_shared<PanelGates>(*data_, *response, reference.number);
    }
    for (const auto& [first, end] : reference.runs) {
        TrueStep step{gates_[first].step.alpha, gates_[first].step.masked()};
        for (int k = first; k < end; ++k) {
            Gate& gate = gates_[k];
            if (response != nullptr) {
                step = true_step(*data_, gate);
                turns_[k] = std::polar(1.0, -std::arg(step.open));
                step = {std::abs(step.open), step.masked * turns_[k]};
                // In a sum of gates it averages out.
                const double one_gate_s =
                    gate.record < 0 ? gate.exposure_s : data_->records[gate.record].counts.dwell_s;
                gate.scatter =
                    response->response.scatter *
                    (gate.exposure_s > one_gate_s ? std::sqrt(one_gate_s / gate.exposure_s) : 1);
            }
            const int slot = reference.map.slot(gate.mask);
            couplings_[k] = {slot, static_cast<float>(step.open.real()),
                             std::complex<float>(step.masked)};
            sensitivities_[k] =
                std::norm(couplings_[k].masked) * static_cast<float>(reference.map.transfer(slot));
            if (reference.panel) {
                reference.panel->add(gate, k);
            }
        }
    }
}

void GateModel::set_panel_light(const ComplexImage& field, ComplexVector& light) const {
    for (const Reference& reference : references_) {
        if (!reference.panel) {
            continue;
        }
        reference.panel->set_light(field, light);
        for (const auto& [first, end] : reference.runs) {
            for (int k = first; k < end; ++k) {
                light[k] *= turns_[k];
            }
        }
    }
}

std::vector<double> GateModel::mean_counts(const ComplexImage& field) const {
    ComplexVector light(gates_.size());
    for (const Reference& reference : references_) {
        const ComplexVector c =
            reference.map.forward(field, reference_pattern(*data_, reference.number));
        for (const auto& [first, end] : reference.runs) {
            for (int k = first; k < end; ++k) {
                const auto [slot, open, masked] = couplings_[k];
                light[k] = turns_.empty() ? gates_[k].step.light_for(c[0], c[slot])
                                          : double{open} * c[0] + Complex(masked) * c[slot];
            }
        }
    }
    set_panel_light(field, light);
    std::vector<double> counts(gates_.size());
    std::ranges::transform(gates_, light, counts.begin(), &Gate::mean_counts);
    return counts;
}

ComplexVector GateModel::light(const Planes& field, double pixel_unit) {
    ComplexVector light(gates_.size());
    for (Reference& reference : references_) {
        reference.map.forward(field, reference.coefficients);
        const Planes& c = reference.coefficients;
        for (const auto& [first, end] : reference.runs) {
            for (int k = first; k < end; ++k) {
                const Coupling& gate = couplings_[k];
                light[k] = pixel_unit * gate.open * c.at(0) +
                           pixel_unit * Complex(gate.masked) * c.at(gate.slot);
            }
        }
    }
    if (std::ranges::any_of(references_,
                            [](const Reference& each) { return each.panel != nullptr; })) {
        const int size = data_->width();
        const int block = size / field.width();
        ComplexImage fine(size, size);
        for (int i = 0; i < size * size; ++i) {
            fine[i] = field.at(i / size / block * field.width() + i % size / block) *
                      (pixel_unit / (block * block));
        }
        set_panel_light(fine, light);
    }
    return light;
}

void GateModel::forward(const Planes& field, Planes& light) {
    for (Reference& reference : references_) {
        reference.map.forward(field, reference.coefficients);
        const Planes& c = reference.coefficients;
        const float open_re = c.re[0];
        const float open_im = c.im[0];
        for (const auto& [first, end] : reference.runs) {
            for (int k = first; k < end; ++k) {
                const auto [slot, open, masked] = couplings_[k];
                const float re = c.re[slot];
                const float im = c.im[slot];
                light.re[k] = open * open_re + masked.real() * re - masked.imag() * im;
                light.im[k] = open * open_im + masked.real() * im + masked.imag() * re;
            }
        }
    }
}

void GateModel::add_adjoint(const Planes& light, float factor, Planes& field) {
    for (Reference& reference : references_) {
        Planes& c = reference.coefficients;
        std::ranges::fill(c.re, 0.0F);
        std::ranges::fill(c.im, 0.0F);
        for (const auto& [first, end] : reference.runs) {
            Complex open = 0;  // a long sum, so in double precision
            for (int k = first; k < end; ++k) {
                const Coupling& gate = couplings_[k];
                const std::complex<float> masked = factor * gate.masked;
                const float re = light.re[k];
                const float im = light.im[k];
                open += static_cast<double>(factor * gate.open) * Complex(re, im);
                c.re[gate.slot] += masked.real() * re + masked.imag() * im;
                c.im[gate.slot] += masked.real() * im - masked.imag() * re;
            }
            c.set(0, c.at(0) + open);
        }
        reference.map.add_adjoint(c, field);
    }
}

}  // namespace ghostphase
