#include "core/model/mask_operator.hpp"

#include <algorithm>
#include <array>

#include "core/masks/walsh_transform.hpp"

namespace ghostphase {
namespace {

constexpr std::size_t run_length = 32;

/// One entry for each pattern of signs on eight pixels, so that a mask costs one addition per byte.
using ByteTable = std::array<Complex, 256>;
using RunTables = std::array<ByteTable, run_length / 8>;

void fill_signed_sums(std::span<const Complex> pixels, std::size_t first, ByteTable& table) {
    table[0] = 0;
    for (std::size_t bit = 0; bit < 8; ++bit) {
        const Complex pixel = first + bit < pixels.size() ? pixels[first + bit] : 0;
        const std::size_t filled = std::size_t{1} << bit;
        for (std::size_t pattern = 0; pattern < filled; ++pattern) {
            table[filled + pattern] = table[pattern] - pixel;
            table[pattern] += pixel;
        }
    }
}

/// The adjoint of `fill_signed_sums`. It uses the table up.
void spread_to_pixels(ByteTable& table, std::size_t first, std::span<Complex> pixels) {
    for (std::size_t bit = 8; bit-- > 0;) {
        const std::size_t half = std::size_t{1} << bit;
        Complex pixel = 0;
        for (std::size_t pattern = 0; pattern < half; ++pattern) {
            pixel += table[pattern] - table[half + pattern];
            table[pattern] += table[half + pattern];
        }
        if (first + bit < pixels.size()) {
            pixels[first + bit] = pixel;
        }
    }
}

std::uint32_t run_of(const ScanData& data, int mask, std::size_t run) {
    if (!data.explicit_masks) {
        const std::uint64_t word =
            random_mask_word(data.masks.seed, mask, static_cast<int>(run / 2));
        return static_cast<std::uint32_t>(word >> (run_length * (run % 2)));
    }
    const auto signs = data.explicit_masks->signs.row(mask).subspan(run * run_length);
    std::uint32_t bits = 0;
    for (std::size_t bit = 0; bit < std::min(run_length, signs.size()); ++bit) {
        bits |= static_cast<std::uint32_t>(signs[bit] < 0) << bit;
    }
    return bits;
}

}  // namespace

MaskOperator::MaskOperator(const ScanData& data, std::vector<int> masks)
    : masks_(std::move(masks)),
      pixel_count_(static_cast<std::size_t>(data.width()) * data.height()),
      orthogonal_(data.has_hadamard_masks()) {
    if (orthogonal_) {
        return;
    }
    const std::size_t runs = (pixel_count_ + run_length - 1) / run_length;
    bits_.reserve(runs * masks_.size());
    for (std::size_t run = 0; run < runs; ++run) {
        for (const int mask : masks_) {
            bits_.push_back(run_of(data, mask, run));
        }
    }
}

void MaskOperator::forward(std::span<const Complex> pixels, std::span<Complex> coefficients) const {
    if (orthogonal_) {
        std::vector<Complex> all(pixels.begin(), pixels.end());
        walsh_transform(all);
        std::ranges::transform(masks_, coefficients.begin(), [&](int mask) { return all[mask]; });
        return;
    }
    std::ranges::fill(coefficients, 0);
    RunTables tables;
    const std::uint32_t* bits = bits_.data();
    for (std::size_t first = 0; first < pixel_count_; first += run_length) {
        for (std::size_t byte = 0; byte < tables.size(); ++byte) {
            fill_signed_sums(pixels, first + 8 * byte, tables[byte]);
        }
        for (Complex& coefficient : coefficients) {
            const std::uint32_t run = *bits++;
            coefficient += (tables[0][run & 255U] + tables[1][(run >> 8U) & 255U]) +
                           (tables[2][(run >> 16U) & 255U] + tables[3][run >> 24U]);
        }
    }
}

void MaskOperator::adjoint(std::span<const Complex> coefficients, std::span<Complex> pixels) const {
    if (orthogonal_) {
        std::ranges::fill(pixels, 0);
        for (std::size_t k = 0; k < masks_.size(); ++k) {
            pixels[masks_[k]] = coefficients[k];
        }
        walsh_transform(pixels);
        return;
    }
    const std::uint32_t* bits = bits_.data();
    for (std::size_t first = 0; first < pixel_count_; first += run_length) {
        RunTables tables{};
        for (const Complex coefficient : coefficients) {
            const std::uint32_t run = *bits++;
            tables[0][run & 255U] += coefficient;
            tables[1][(run >> 8U) & 255U] += coefficient;
            tables[2][(run >> 16U) & 255U] += coefficient;
            tables[3][run >> 24U] += coefficient;
        }
        for (std::size_t byte = 0; byte < tables.size(); ++byte) {
            spread_to_pixels(tables[byte], first + 8 * byte, pixels);
        }
    }
}

}  // namespace ghostphase
