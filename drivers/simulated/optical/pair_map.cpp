#include "drivers/simulated/optical/pair_map.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/geometry.hpp"

namespace ghostphase {
namespace {

constexpr double negligible_overlap_px = 1e-5;

/// max(x, 0) blurred by a Gaussian. Four of them give the overlap of two blurred intervals.
double blurred_ramp(double x, double blur) {
    if (std::abs(x) >= 6 * blur) {
        return std::max(x, 0.0);
    }
    const double z = x / blur;
    return x * std::erfc(-z / std::numbers::sqrt2) / 2 +
           blur * std::exp(-z * z / 2) / std::sqrt(two_pi);
}

std::vector<double> edges_on_a(const BlockAxis& b, double beam_a_px, double beam_b_px,
                               double scale) {
    std::vector<double> edges_px;
    edges_px.reserve(b.edges_px.size());
    for (const int edge_px : b.edges_px) {
        edges_px.push_back(beam_a_px + (edge_px - beam_b_px) / scale);
    }
    return edges_px;
}

std::vector<double> shear_px(const BlockAxis& lines, double beam_px, double slope) {
    std::vector<double> shifts_px(lines.count());
    for (int line = 0; line < lines.count(); ++line) {
        shifts_px[line] = slope * (lines.centre_px(line) - beam_px);
    }
    return shifts_px;
}

}  // namespace

std::span<const PairMap::Overlap> PairMap::Pass::overlaps(int line, int first, int end) {
    const double shift_px = shifts_px[line];
    auto [entry, is_new] = by_shift.try_emplace(shift_px);
    std::vector<Overlap>& found = entry->second;
    for (int block_b = 0; is_new && block_b + 1 < std::ssize(edges_b_px); ++block_b) {
        const double low = std::min(edges_b_px[block_b], edges_b_px[block_b + 1]) + shift_px;
        const double high = std::max(edges_b_px[block_b], edges_b_px[block_b + 1]) + shift_px;
        const auto beyond = [&](int edge) {
            return blurred_ramp(high - a.edges_px[edge], blur_px) -
                   blurred_ramp(low - a.edges_px[edge], blur_px);
        };
        const int last_a = a.block_at(high + 5 * blur_px);
        int block_a = a.block_at(low - 5 * blur_px);
        for (double rest_px = beyond(block_a); block_a <= last_a; ++block_a) {
            const double before_px = std::exchange(rest_px, beyond(block_a + 1));
            if (before_px - rest_px > negligible_overlap_px) {
                found.push_back({block_a, block_b, before_px - rest_px});
            }
        }
    }
    if (is_new) {
        std::ranges::stable_sort(found, {}, &Overlap::block_a);
    }
    return {std::ranges::lower_bound(found, first, {}, &Overlap::block_a),
            std::ranges::lower_bound(found, end, {}, &Overlap::block_a)};
}

PairMap::PairMap(const HiddenOptics& optics, const FirstOrder& a, const FirstOrder& b)
    : along_rows_{a.columns(),
                  edges_on_a(b.columns(), optics.a.beam_x_px, optics.b.beam_x_px,
                             optics.scale_x * std::cos(optics.rotation_rad)),
                  shear_px(a.rows(), optics.a.beam_y_px, -std::tan(optics.rotation_rad)),
                  optics.blur_px},
      along_columns_{
          a.rows(),
          edges_on_a(b.rows(), optics.a.beam_y_px, optics.b.beam_y_px,
                     optics.scale_y / std::cos(optics.rotation_rad)),
          shear_px(b.columns(), optics.b.beam_x_px, std::sin(optics.rotation_rad) / optics.scale_x),
          optics.blur_px} {}

ComplexImage PairMap::carry_to_b(const ComplexImage& on_a, const PixelRect& lit) {
    const auto columns_b = static_cast<int>(along_rows_.edges_b_px.size()) - 1;
    // Transposed, so that the second pass reads along memory too.
    ComplexImage halfway(on_a.height(), columns_b);
    std::vector<char> is_reached(columns_b);
    for (int row = lit.top; row < lit.bottom(); ++row) {
        for (const Overlap& column : along_rows_.overlaps(row, lit.left, lit.right())) {
            halfway(column.block_b, row) += column.length_px * on_a(row, column.block_a);
            is_reached[column.block_b] = 1;
        }
    }
    ComplexImage on_b(columns_b, static_cast<int>(along_columns_.edges_b_px.size()) - 1);
    for (int column = 0; column < columns_b; ++column) {
        if (is_reached[column] != 0) {
            for (const Overlap& row : along_columns_.overlaps(column, lit.top, lit.bottom())) {
                on_b(row.block_b, column) += row.length_px * halfway(column, row.block_a);
            }
        }
    }
    return on_b;
}

}  // namespace ghostphase
