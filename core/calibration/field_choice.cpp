#include "core/calibration/field_choice.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/text.hpp"

namespace ghostphase {
namespace {

/// The most of a field's side that is given up for the sake of even cells.
constexpr double affordable_loss = 0.15;

int largest_field_px(SlmProfile profile) {
    const PixelRect area = profile.usable_area();
    profile.field_px = std::min(area.width, area.height) / 2 * 2;
    while (profile.field_px > 0 && !area.contains(profile.field_bounds())) {
        profile.field_px -= 2;
    }
    return profile.field_px;
}

/// Best are whole grating periods in each cell. Next best is an even number of rows, which lets
/// the fill of dark cells cancel.
int tidy_field_px(int largest_px, const SlmProfile& profile, int size) {
    const double period_px = profile.grating_period_px;
    const int clean_cell_px = is_whole(period_px) ? static_cast<int>(period_px) : 2;
    for (const int step_px : {size * clean_cell_px, size * 2}) {
        const int field_px = largest_px / step_px * step_px;
        if (field_px % 2 == 0 && field_px >= (1 - affordable_loss) * largest_px) {
            return field_px;
        }
    }
    return largest_px / 2 * 2;
}

}  // namespace

bool choose_fields(SlmProfile& a, SlmProfile& b, Measured scale, int size) {
    const int largest_a_px = largest_field_px(a);
    const int largest_b_px =
        std::min(largest_field_px(b), static_cast<int>((largest_a_px + 1) * scale.value));
    if (b.field_px > largest_b_px) {
        b.field_px = tidy_field_px(largest_b_px, b, size);
    }
    const double matching_px = b.field_px / scale.value;
    const double doubt_px = std::max(2 * matching_px * scale.uncertainty / scale.value, 1.5);
    if (a.field_px > largest_a_px || std::abs(a.field_px - matching_px) > doubt_px) {
        a.field_px = std::min(2 * static_cast<int>(std::lround(matching_px / 2)), largest_a_px);
    }
    if (std::min(a.field_px, b.field_px) < size) {
        return false;
    }
    for (SlmProfile* profile : {&a, &b}) {
        profile->dark_fill = profile->dark_fill || !cell_warnings(*profile, size, false).empty();
    }
    return true;
}

}  // namespace ghostphase
