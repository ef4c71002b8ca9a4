#include "core/model/source_blur.hpp"

#include <algorithm>
#include <bit>

#include "core/measurement/response_span.hpp"

namespace ghostphase {
namespace {

constexpr double negligible_share = 2e-4;

/// `direction` is 1, or -1 for the adjoint.
template <typename Pixel>
Image<Pixel> filtered(const Image<Pixel>& image, const std::array<std::vector<float>, 2>& shares,
                      int direction) {
    const int size = image.width();
    const auto add = [](float share, const Pixel* source, Pixel* target, int count) {
#pragma omp simd
        for (int i = 0; i < count; ++i) {
            target[i] += source[i] * static_cast<decltype(std::abs(Pixel()))>(share);
        }
    };
    Image<Pixel> halfway(size, size);
    Image<Pixel> result(size, size);
    for (int axis = 0; axis < 2; ++axis) {
        const int reach = static_cast<int>(shares[axis].size() / 2);
        for (int tap = -reach; tap <= reach; ++tap) {
            const float share = shares[axis][tap + reach];
            const int from = std::max(direction * tap, 0);
            const int to = std::max(-direction * tap, 0);
            const int count = size - std::abs(tap);
            for (int row = 0; axis == 0 && row < size; ++row) {
                add(share, &image(row, from), &halfway(row, to), count);
            }
            if (axis == 1) {
                add(share, &halfway(from, 0), &result(to, 0), count * size);
            }
        }
    }
    return result;
}

std::vector<double> walsh_transfers(const std::vector<float>& shares, int grid) {
    const int reach = static_cast<int>(shares.size() / 2);
    std::vector<double> transfers(grid);
    for (int index = 0; index < grid; ++index) {
        for (int pixel = 0; pixel < grid; ++pixel) {
            double sum = 0;
            for (int other = std::max(pixel - reach, 0); other <= std::min(pixel + reach, grid - 1);
                 ++other) {
                const bool is_negative =
                    std::popcount(static_cast<unsigned>(index & other)) % 2 == 1;
                sum += (is_negative ? -1.0 : 1.0) * shares[pixel - other + reach];
            }
            transfers[index] += sum * sum / grid;
        }
    }
    return transfers;
}

}  // namespace

SourceBlur::SourceBlur(const ResponseSpan& span, int size, int grid) {
    for (int axis = 0; axis < 2; ++axis) {
        const AxisBlur blur =
            span.response.blur_px[axis].in_cells(span.grating.cell_px * size / grid);
        int reach = std::min(blur.reach(), grid - 1);
        while (reach > 0 &&
               std::abs(blur.share(reach)) + std::abs(blur.share(-reach)) < negligible_share) {
            --reach;
        }
        for (int away = -reach; away <= reach; ++away) {
            shares_[axis].push_back(static_cast<float>(blur.share(away)));
        }
        transfers_[axis] = walsh_transfers(shares_[axis], grid);
    }
}

Planes SourceBlur::forward(const Planes& field) const {
    Planes seen;
    seen.re = filtered(field.re, shares_, 1);
    seen.im = filtered(field.im, shares_, 1);
    return seen;
}

ComplexImage SourceBlur::forward(const ComplexImage& field) const {
    return filtered(field, shares_, 1);
}

Planes SourceBlur::adjoint(const Planes& seen) const {
    Planes field;
    field.re = filtered(seen.re, shares_, -1);
    field.im = filtered(seen.im, shares_, -1);
    return field;
}

double SourceBlur::transfer(int mask) const {
    const std::size_t grid = transfers_[0].size();
    return transfers_[0][mask % grid] * transfers_[1][mask / grid];
}

}  // namespace ghostphase
