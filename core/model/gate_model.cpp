#include "core/model/gate_model.hpp"

#include <algorithm>
#include <map>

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
    return one.step == other.step && one.mask == other.mask && one.reference == other.reference;
}

bool GateModel::resolves(const ScanData& data, int mask, int coarsening) {
    return coarsening == 1 || coarser_mask(mask, data.width(), data.width() / coarsening) >= 0;
}

GateModel::GateModel(const ScanData& data, std::vector<Gate> gates, int coarsening)
    : data_(&data), gates_(std::move(gates)), couplings_(gates_.size()) {
    std::map<int, std::vector<std::pair<int, int>>> runs;
    for (int first = 0, end = 0; first < std::ssize(gates_); first = end) {
        const auto kind = [&](int k) {
            return std::tuple(gates_[k].reference, gates_[k].step, gates_[k].mask == 0);
        };
        for (++end; end < std::ssize(gates_) && kind(end) == kind(first);) {
            ++end;
        }
        runs[gates_[first].reference].emplace_back(first, end);
    }
    for (auto& [number, own_runs] : runs) {
        std::vector<int> masks;
        for (const auto& [first, end] : own_runs) {
            for (int k = first; k < end; ++k) {
                masks.push_back(gates_[k].mask);
            }
        }
        CoefficientMap map(data, grid_pattern(data, number, coarsening), std::move(masks));
        for (const auto& [first, end] : own_runs) {
            const Step& step = gates_[first].step;
            const std::complex<float> masked(step.masked());
            for (int k = first; k < end; ++k) {
                couplings_[k] = {map.slot(gates_[k].mask), static_cast<float>(step.alpha), masked};
            }
        }
        Planes coefficients = map.no_coefficients();
        references_.push_back(
            {number, std::move(map), std::move(coefficients), std::move(own_runs)});
    }
}

std::vector<double> GateModel::mean_counts(const ComplexImage& field) const {
    std::vector<double> counts(gates_.size());
    for (const Reference& reference : references_) {
        const ComplexVector c =
            reference.map.forward(field, reference_pattern(*data_, reference.number));
        for (const auto& [first, end] : reference.runs) {
            for (int k = first; k < end; ++k) {
                const Gate& gate = gates_[k];
                counts[k] = gate.mean_counts(gate.step.light_for(c[0], c[couplings_[k].slot]));
            }
        }
    }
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
