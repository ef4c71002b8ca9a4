#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/measurement/scan_data.hpp"

namespace ghostphase {

using ComplexVector = std::vector<Complex>;

/// The linear map from pixels to the coefficients Σ pixel · M_j of some masks of a scan, whether
/// Hadamard, random or explicit. Reference patterns are the caller's business. Safe to share
/// between threads.
class MaskOperator {
public:
    /// `masks` holds values of `Measurement::mask`, each at most once.
    MaskOperator(const ScanData& data, std::vector<int> masks);

    const std::vector<int>& masks() const { return masks_; }
    std::size_t pixel_count() const { return pixel_count_; }
    /// Hadamard masks: `forward` after `adjoint` multiplies by the pixel count, and each is fast.
    bool is_orthogonal() const { return orthogonal_; }

    /// coefficients[k] = Σ pixels · M_masks[k]
    void forward(std::span<const Complex> pixels, std::span<Complex> coefficients) const;
    /// pixels = Σ coefficients[k] · M_masks[k]
    void adjoint(std::span<const Complex> coefficients, std::span<Complex> pixels) const;
    /// For masks that are not orthogonal: whether M_masks[k] is -1 at this pixel.
    bool is_negative(std::size_t k, std::size_t pixel) const {
        return ((bits_[pixel / 32 * masks_.size() + k] >> (pixel % 32)) & 1U) != 0;
    }

private:
    std::vector<int> masks_;
    std::size_t pixel_count_;
    bool orthogonal_;
    /// For each run of 32 pixels, that run of every mask. A set bit is -1.
    std::vector<std::uint32_t> bits_;
};

}  // namespace ghostphase
