#pragma once

#include "core/base/geometry.hpp"
#include "core/base/region.hpp"
#include "core/holograms/slm_profile.hpp"

namespace ghostphase {

/// How the grating lies in the cells of a pattern. That decides where its wraps meet the cells'
/// edges, and so what a panel's crosstalk does there.
struct CellGrating {
    static constexpr int longest_period_px = 32;

    double cell_px = 16;
    int period_px = 8;  ///< rounded
    /// It lies alike in every cell. If not, only means over all its places can be known.
    bool is_regular = true;
    /// The place within a period of a cell's first pixel, going up the grating.
    int first_step = 0;
    bool runs_along_rows = true;  ///< of the picture
    bool is_reversed = false;     ///< it falls as the picture's column or row rises
    Encoding encoding = Encoding::bolduc;
    int phase_sign = 1;
    /// The phase of the last grey, if the panel falls short of a whole turn.
    double highest_turns = 1;

    /// Finer cells have no first order of their own.
    bool has_whole_period() const { return cell_px >= period_px; }
    bool operator==(const CellGrating&) const = default;
};

CellGrating cell_grating(const SlmProfile& profile, int size, const Region& region = {});

/// Where a point of the picture lies in the field, once it is flipped and turned.
FieldPoint place_on_panel(const SlmProfile& profile, FieldPoint in_picture);

}  // namespace ghostphase
