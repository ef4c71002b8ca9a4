#pragma once

#include <vector>

#include "core/base/region.hpp"
#include "core/holograms/slm_profile.hpp"

namespace ghostphase {

/// Which cell of a pattern each pixel of the field's bounds shows, after flips and rotation.
/// A pixel belongs to the cell that holds its centre.
class CellLayout {
public:
    /// Neighbours in a row that show the same cell.
    struct Run {
        int cell;  ///< row · size + column, or size² around a rotated field or a region
        int length_px;

        bool operator==(const Run&) const = default;
    };

    /// Neighbouring rows with the same runs.
    struct Band {
        int first_row;  ///< within the bounds
        int end_row;
        std::vector<Run> runs;
    };

    CellLayout(const SlmProfile& profile, int size, const Region& region = {});

    int size() const { return size_; }
    const Region& region() const { return region_; }
    const PixelRect& bounds() const { return bounds_; }
    const std::vector<Band>& bands() const { return bands_; }
    /// Whether the cells fill the bounds, with their sides along rows and columns.
    bool is_upright() const { return is_upright_; }

private:
    int size_;
    PixelRect bounds_;
    bool is_upright_;
    std::vector<Band> bands_;
    Region region_;
};

}  // namespace ghostphase
