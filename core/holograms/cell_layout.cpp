#include "core/holograms/cell_layout.hpp"

#include <cmath>

namespace ghostphase {

CellLayout::CellLayout(const SlmProfile& profile, int size, const Region& region)
    : size_(size),
      bounds_(profile.field_bounds()),
      is_upright_(region.is_whole() &&
                  (profile.rotor().real() == 0 || profile.rotor().imag() == 0)),
      region_(region) {
    const Complex rotor = profile.rotor();
    const double side = profile.field_px;
    const auto cell_along = [&](double from_middle, bool is_flipped, double start) {
        const double edge_px = (is_flipped ? 1 - start - region.side : start) * side;
        const int index = static_cast<int>(
            std::floor((from_middle + side / 2 - edge_px) * size / (side * region.side)));
        return is_flipped ? size - 1 - index : index;
    };
    const auto cell_at = [&](int row, int column) {
        const double right = column + 0.5 - bounds_.width / 2.0;
        const double down = row + 0.5 - bounds_.height / 2.0;
        const int x =
            cell_along(right * rotor.real() - down * rotor.imag(), profile.flip_x, region.left);
        const int y =
            cell_along(right * rotor.imag() + down * rotor.real(), profile.flip_y, region.top);
        return std::min(x, y) < 0 || std::max(x, y) >= size ? size * size : y * size + x;
    };

    for (int row = 0; row < bounds_.height; ++row) {
        if (is_upright_ && row > 0 && cell_at(row, 0) == bands_.back().runs[0].cell) {
            ++bands_.back().end_row;
            continue;
        }
        std::vector<Run>& runs = bands_.emplace_back(Band{row, row + 1, {}}).runs;
        for (int column = 0; column < bounds_.width; ++column) {
            const int cell = cell_at(row, column);
            if (runs.empty() || runs.back().cell != cell) {
                runs.push_back({cell, 0});
            }
            ++runs.back().length_px;
        }
        if (bands_.size() > 1 && runs == bands_[bands_.size() - 2].runs) {
            bands_.pop_back();
            ++bands_.back().end_row;
        }
    }
}

}  // namespace ghostphase
