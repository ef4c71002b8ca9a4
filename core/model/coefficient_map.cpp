#include "core/model/coefficient_map.hpp"

#include <algorithm>
#include <numeric>

#include "core/masks/walsh_transform.hpp"
#include "core/measurement/response_span.hpp"
#include "core/model/source_blur.hpp"

namespace ghostphase {
namespace {

ComplexVector pixels_of(const ComplexImage& image) {
    return {image.begin(), image.end()};
}

ComplexVector times(const ComplexVector& pattern, ComplexVector field) {
    std::ranges::transform(field, pattern, field.begin(), std::multiplies());
    return field;
}

}  // namespace

ComplexImage reference_pattern(const ScanData& data, int reference) {
    const std::shared_ptr<const RealImage>& phase = data.references.at(reference);
    if (!phase) {
        return {data.width(), data.height(), 1};
    }
    return phasors_of(*phase);
}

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

ComplexVector coefficients_of(const MaskOperator& masks, const ComplexVector& pattern,
                              ComplexVector field) {
    ComplexVector coefficients(masks.masks().size());
    masks.forward(times(pattern, std::move(field)), coefficients);
    return coefficients;
}

void add_adjoint_of(const MaskOperator& masks, const ComplexVector& pattern,
                    const ComplexVector& coefficients, ComplexVector& field) {
    ComplexVector shown(field.size());
    masks.adjoint(coefficients, shown);
    for (std::size_t i = 0; i < field.size(); ++i) {
        field[i] += pattern.empty() ? shown[i] : shown[i] * std::conj(pattern[i]);
    }
}

CoefficientMap::CoefficientMap(const ScanData& data, Planes pattern, std::vector<int> masks)
    : CoefficientMap(data, std::move(pattern), std::move(masks), response_at(data)) {}

CoefficientMap::CoefficientMap(const ScanData& data, Planes pattern, std::vector<int> masks,
                               const ResponseSpan* response)
    : size_(data.masks.size), is_mask_0_open_(!data.explicit_masks), pattern_(std::move(pattern)) {
    if (response != nullptr) {
        blur_ = std::make_shared<const SourceBlur>(*response, size_, pattern_.width());
    }
    if (data.has_hadamard_masks()) {
        return;
    }
    std::erase_if(masks, [&](int mask) { return mask == 0 && is_mask_0_open_; });
    std::ranges::sort(masks);
    masks.erase(std::ranges::unique(masks).begin(), masks.end());
    general_.emplace(data, std::move(masks));
}

int CoefficientMap::slot(int mask) const {
    if (!general_) {
        return coarser_mask(mask, size_, pattern_.width());
    }
    const std::vector<int>& masks = general_->masks();
    const auto found = std::ranges::lower_bound(masks, mask);
    if (found != masks.end() && *found == mask) {
        return static_cast<int>(found - masks.begin()) + 1;
    }
    return mask == 0 && is_mask_0_open_ ? 0 : -1;
}

double CoefficientMap::transfer(int slot) const {
    return blur_ && !general_ ? blur_->transfer(slot) : 1;
}

Planes CoefficientMap::no_coefficients() const {
    return general_ ? Planes(static_cast<int>(general_->masks().size()) + 1, 1)
                    : Planes(pattern_.width(), pattern_.height());
}

ComplexVector CoefficientMap::forward(const ComplexImage& field,
                                      const ComplexImage& pattern) const {
    ComplexVector shown =
        times(pixels_of(pattern), pixels_of(blur_ ? blur_->forward(field) : field));
    if (!general_) {
        walsh_transform(shown);
        return shown;
    }
    ComplexVector coefficients = coefficients_of(*general_, {}, shown);
    coefficients.insert(coefficients.begin(),
                        std::accumulate(shown.begin(), shown.end(), Complex()));
    return coefficients;
}

void CoefficientMap::forward(const Planes& field, Planes& coefficients) const {
    if (general_) {
        const ComplexVector values = forward(field.to_image(1), pattern_.to_image(1));
        for (int slot = 0; slot < coefficients.size(); ++slot) {
            coefficients.set(slot, values[slot]);
        }
        return;
    }
    if (blur_) {
        coefficients = blur_->forward(field);
    }
    const Planes& seen = blur_ ? coefficients : field;
    const int count = field.size();
#pragma omp simd
    for (int i = 0; i < count; ++i) {
        const float re = seen.re[i];
        const float im = seen.im[i];
        coefficients.re[i] = pattern_.re[i] * re - pattern_.im[i] * im;
        coefficients.im[i] = pattern_.re[i] * im + pattern_.im[i] * re;
    }
    walsh_transform(coefficients);
}

void CoefficientMap::add_adjoint(Planes& coefficients, Planes& field) const {
    if (!blur_) {
        add_sharp_adjoint(coefficients, field);
        return;
    }
    Planes seen(field.width(), field.height());
    add_sharp_adjoint(coefficients, seen);
    add_scaled(field, 1, blur_->adjoint(seen));
}

void CoefficientMap::add_sharp_adjoint(Planes& coefficients, Planes& field) const {
    const int count = field.size();
    if (general_) {
        const ComplexImage values = coefficients.to_image(1);
        ComplexVector shown(count, values[0]);
        add_adjoint_of(*general_, {}, {values.begin() + 1, values.end()}, shown);
        for (int i = 0; i < count; ++i) {
            field.set(i, field.at(i) + std::conj(pattern_.at(i)) * shown[i]);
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
