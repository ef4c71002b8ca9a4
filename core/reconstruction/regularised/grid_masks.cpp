#include "core/reconstruction/regularised/grid_masks.hpp"

#include <algorithm>
#include <numeric>

namespace ghostphase {
namespace {

Planes grid_pattern(const ScanData& data, int reference, int coarsening) {
    Planes pattern(data.width(), data.height());
    if (const auto& phase = data.references.at(reference)) {
        for (int i = 0; i < pattern.size(); ++i) {
            const auto phase_rad = static_cast<float>((*phase)[i]);
            pattern.re[i] = std::cos(phase_rad);
            pattern.im[i] = std::sin(phase_rad);
        }
    } else {
        std::ranges::fill(pattern.re, 1.0F);
    }
    return resample(pattern, data.width() / coarsening);
}

}  // namespace

GridMasks::GridMasks(const ScanData& data, const Spectrum& spectrum, int coarsening)
    : pattern_(grid_pattern(data, spectrum.reference, coarsening)),
      slots_(spectrum.mask_numbers()) {
    if (data.has_hadamard_masks()) {
        for (int& slot : slots_) {
            slot = coarser_mask(slot, data.masks.size, pattern_.width());
        }
        return;
    }
    std::vector<int> masks = slots_;
    const bool lacks_open_mask = !data.explicit_masks && masks.front() != 0;
    if (lacks_open_mask) {
        masks.insert(masks.begin(), 0);
    }
    std::iota(slots_.begin(), slots_.end(), lacks_open_mask ? 1 : 0);
    general_.emplace(data, std::move(masks));
}

Planes GridMasks::no_coefficients() const {
    return general_ ? Planes(static_cast<int>(general_->masks().size()), 1)
                    : Planes(pattern_.width(), pattern_.height());
}

void GridMasks::forward(const Planes& field, Planes& coefficients) const {
    const int count = field.size();
    if (general_) {
        std::vector<Complex> pixels(count);
        for (int i = 0; i < count; ++i) {
            pixels[i] = pattern_.at(i) * field.at(i);
        }
        ComplexImage values(static_cast<int>(general_->masks().size()), 1);
        general_->forward(pixels, values.row(0));
        coefficients = Planes(values, 1);
        return;
    }
#pragma omp simd
    for (int i = 0; i < count; ++i) {
        coefficients.re[i] = pattern_.re[i] * field.re[i] - pattern_.im[i] * field.im[i];
        coefficients.im[i] = pattern_.re[i] * field.im[i] + pattern_.im[i] * field.re[i];
    }
    walsh_transform(coefficients);
}

void GridMasks::add_adjoint(Planes& coefficients, Planes& field) const {
    const int count = field.size();
    if (general_) {
        ComplexImage pixels(count, 1);
        const ComplexImage values = coefficients.to_image(1);
        general_->adjoint(values.row(0), pixels.row(0));
        for (int i = 0; i < count; ++i) {
            field.set(i, field.at(i) + std::conj(pattern_.at(i)) * pixels[i]);
        }
        return;
    }
    walsh_transform(coefficients);
#pragma omp simd
    for (int i = 0; i < count; ++i) {
        field.re[i] += pattern_.re[i] * coefficients.re[i] + pattern_.im[i] * coefficients.im[i];
        field.im[i] += pattern_.re[i] * coefficients.im[i] - pattern_.im[i] * coefficients.re[i];
    }
}

}  // namespace ghostphase
