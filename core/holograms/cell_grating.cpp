#include "core/holograms/cell_grating.hpp"

#include <algorithm>
#include <cmath>

namespace ghostphase {

FieldPoint place_on_panel(const SlmProfile& profile, FieldPoint in_picture) {
    const Complex place = profile.rotor() * Complex(profile.flip_x ? -in_picture.x : in_picture.x,
                                                    profile.flip_y ? -in_picture.y : in_picture.y);
    return {place.real(), place.imag()};
}

CellGrating cell_grating(const SlmProfile& profile, int size, const Region& region) {
    const double per_column = profile.grating_cycles_per_column();
    const double per_row = profile.grating_cycles_per_row();
    const auto cycles_along = [&](FieldPoint direction) {
        const FieldPoint on_panel = place_on_panel(profile, direction);
        return per_column * on_panel.x - per_row * on_panel.y;
    };
    const double rightwards = cycles_along({1, 0});
    const double downwards = cycles_along({0, -1});
    const bool runs_along_rows = std::abs(rightwards) >= std::abs(downwards);
    CellGrating grating{.cell_px = profile.field_px * region.side / size,
                        .period_px = std::clamp<int>(std::lround(profile.grating_period_px), 2,
                                                     CellGrating::longest_period_px),
                        .runs_along_rows = runs_along_rows,
                        .is_reversed = (runs_along_rows ? rightwards : downwards) < 0,
                        .encoding = profile.encoding,
                        .phase_sign = profile.phase_sign};
    const double last_grey_rad = profile.phase_by_grey_rad.empty()
                                     ? two_pi * (level_count(profile.format) - 1) / profile.grey_2pi
                                     : profile.phase_by_grey_rad.back();
    grating.highest_turns = std::min(last_grey_rad / two_pi, 1.0);
    const double periods = grating.cell_px / profile.grating_period_px;
    const bool is_corrected =
        profile.correction ||
        std::ranges::any_of(profile.zernike_rad, [](double term) { return term != 0; });
    grating.is_regular = grating.period_px == profile.grating_period_px && !is_corrected &&
                         per_column * per_row == 0 && rightwards * downwards == 0 &&
                         std::abs(periods - std::round(periods)) * size < 0.02;
    if (grating.is_regular) {
        const FieldPoint corner =
            place_on_panel(profile, {2 * region.left - 1, 1 - 2 * region.top});
        const PixelRect field = profile.field();
        const double edge_px = per_column != 0 ? field.left + (1 + corner.x) * field.width / 2
                                               : field.top + (1 - corner.y) * field.height / 2;
        const auto edge = static_cast<int>(std::ceil(edge_px - 0.5));
        const int steps = per_column + per_row > 0 ? edge : 1 - edge;
        grating.first_step = (steps % grating.period_px + grating.period_px) % grating.period_px;
    }
    return grating;
}

}  // namespace ghostphase
