#include "core/holograms/slm_profile.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/base/error.hpp"
#include "core/base/geometry.hpp"

namespace ghostphase {
namespace {

constexpr double least_periods_per_cell = 2;

bool is_nearly_whole(double value) {
    return std::abs(value - std::round(value)) < 1e-9;
}

Complex direction(double angle_deg) {
    const Complex unit = std::polar(1.0, angle_deg * pi / 180);
    return is_nearly_whole(angle_deg / 90)
               ? Complex(std::round(unit.real()), std::round(unit.imag()))
               : unit;
}

bool fits(const SlmProfile& profile, int field_px) {
    SlmProfile trial;
    trial.centre_px = profile.centre_px;
    trial.rotation_deg = profile.rotation_deg;
    trial.field_px = field_px;
    return profile.usable_area().contains(trial.field_bounds());
}

/// A flat cell sends nothing into the first order if whole periods fit along either of its sides.
bool has_whole_periods(const SlmProfile& profile, int field_px, int size) {
    if (field_px % size != 0) {
        return false;
    }
    const auto cancels = [cell_px = field_px / size](double cycles_per_px) {
        return std::abs(cell_px * cycles_per_px) > 0.5 && is_nearly_whole(cell_px * cycles_per_px);
    };
    return cancels(profile.grating_cycles_per_column()) ||
           cancels(profile.grating_cycles_per_row());
}

void check_field(const SlmProfile& profile) {
    const PixelRect area = profile.usable_area();
    const PixelRect bounds = profile.field_bounds();
    if (area.contains(bounds)) {
        return;
    }
    int largest_px = std::min(profile.field_px, std::max(area.width, area.height));
    while (largest_px > 0 && !fits(profile, largest_px)) {
        --largest_px;
    }
    const std::string remedy =
        largest_px > 0 ? fmt::format("Move {0}.centre_px, or set {0}.field_px to {1} or less.",
                                     profile.key, largest_px)
                       : fmt::format("Move {}.centre_px: the middle is [{}, {}].", profile.key,
                                     area.middle().x, area.middle().y);
    throw InputError(fmt::format(
        "The field of {} is off {}: it needs columns {} to {} and rows {} to {}, and there are "
        "columns {} to {} and rows {} to {}. {}",
        profile.key, profile.share_px ? "its part of the shared panel" : "the panel", bounds.left,
        bounds.right() - 1, bounds.top, bounds.bottom() - 1, area.left, area.right() - 1, area.top,
        area.bottom() - 1, remedy));
}

void check_correction(const SlmProfile& profile, const PixelRect& chip) {
    const PixelSize size{profile.correction->phase.width(), profile.correction->phase.height()};
    if (size != profile.size_px && size != PixelSize{chip.width, chip.height}) {
        throw InputError(fmt::format(
            "{0}.correction is {1} × {2} pixels, and the panel is {3} × {4}. A correction is never "
            "resampled: take this panel's own file, or put {0}.panel or {0}.size_px right.",
            profile.key, size.width, size.height, chip.width, chip.height));
    }
}

}  // namespace

Turns to_turns(double phase_rad) {
    return static_cast<Turns>(std::llround(phase_rad * (full_turn / two_pi)));
}

PixelRect SlmProfile::usable_area() const {
    const PixelRect whole{0, 0, size_px.width, size_px.height};
    return active_px.value_or(whole).overlap(share_px.value_or(whole));
}

PixelRect SlmProfile::field() const {
    return {centre_px.x - field_px / 2, centre_px.y - field_px / 2, field_px, field_px};
}

PixelRect SlmProfile::field_bounds() const {
    const double growth = std::abs(rotor().real()) + std::abs(rotor().imag()) - 1;
    const int margin = static_cast<int>(std::round(growth * field_px / 2));
    const PixelRect square = field();
    return {square.left - margin, square.top - margin, field_px + 2 * margin,
            field_px + 2 * margin};
}

Complex SlmProfile::rotor() const {
    return direction(rotation_deg);
}

double SlmProfile::grating_cycles_per_column() const {
    return direction(grating_angle_deg).real() / grating_period_px;
}

double SlmProfile::grating_cycles_per_row() const {
    return -direction(grating_angle_deg).imag() / grating_period_px;
}

void check_profile(const SlmProfile& profile) {
    const PixelRect whole{0, 0, profile.size_px.width, profile.size_px.height};
    const PixelRect chip = profile.active_px.value_or(whole);
    if (!whole.contains(chip)) {
        throw InputError(fmt::format(
            "The active area of {0}, {1} × {2} pixels from [{3}, {4}], does not fit its video "
            "signal of {5} × {6}. Check {0}.size_px, .active_px and .active_offset_px.",
            profile.key, chip.width, chip.height, chip.left, chip.top, whole.width, whole.height));
    }
    if (profile.correction) {
        check_correction(profile, chip);
    }
    check_field(profile);
}

void check_cells(const SlmProfile& profile, int size) {
    if (size > profile.field_px) {
        throw InputError(fmt::format(
            "A mask cell would be smaller than a pixel: {0} cells (scan.size) must fit into {1} "
            "pixels ({2}.field_px). Lower the size, or raise the field to {0} or more.",
            size, profile.field_px, profile.key));
    }
}

void check_cells(const SlmProfile& profile, int size, const Region& region) {
    check_cells(profile, size);
    if (const double side_px = region.side * profile.field_px; size > side_px + 1e-6) {
        throw InputError(fmt::format(
            "A mask cell would be smaller than a pixel: {} cells (scan.size) must fit into the "
            "{:.4g} pixels that scan.region covers on {}. Lower the size, or widen the region.",
            size, side_px, profile.key));
    }
}

std::vector<std::string> cell_warnings(const SlmProfile& profile, int size, const Region& region,
                                       bool is_really_shown) {
    if (region.is_whole()) {
        return cell_warnings(profile, size, is_really_shown);
    }
    if (!is_really_shown) {
        return {};
    }
    const double side_px = region.side * profile.field_px;
    const double periods = side_px / size / profile.grating_period_px;
    if (periods < 1) {
        return {fmt::format(
            "On {0} a cell of scan.region holds less than one grating period ({1:.3g}), so the "
            "finest masks do not reach the first order. Widen the region, or lower scan.size or "
            "{0}.grating_period_px.",
            profile.key, periods)};
    }
    if (!profile.dark_fill &&
        !has_whole_periods(profile, static_cast<int>(std::lround(side_px)), size)) {
        return {fmt::format(
            "On {0} a cell of scan.region is not a whole number of grating periods ({1:.3g}), so "
            "dark cells leak into the first order. Give the region a side of {2:.6g}, or set "
            "{0}.dark_fill to true.",
            profile.key, periods, region.side * std::floor(periods) / periods)};
    }
    return {};
}

std::optional<int> nearest_clean_field_px(const SlmProfile& profile, int size) {
    std::optional<int> nearest;
    for (int field_px = size; fits(profile, field_px); field_px += size) {
        const bool is_nearer = !nearest || std::abs(field_px - profile.field_px) <=
                                               std::abs(*nearest - profile.field_px);
        if (is_nearer && has_whole_periods(profile, field_px, size)) {
            nearest = field_px;
        }
    }
    return nearest;
}

std::vector<std::string> cell_warnings(const SlmProfile& profile, int size, bool is_really_shown) {
    const double cell_px = static_cast<double>(profile.field_px) / size;
    const double periods = cell_px / profile.grating_period_px;
    std::vector<std::string> warnings;
    if (!profile.dark_fill && !has_whole_periods(profile, profile.field_px, size)) {
        const std::optional<int> clean_px = nearest_clean_field_px(profile, size);
        warnings.push_back(fmt::format(
            "On {0} a cell of {1:.4g} px is not a whole number of grating periods ({2:.3g}), so "
            "dark cells leak into the first order. Set {3}{0}.dark_fill to true.",
            profile.key, cell_px, periods,
            clean_px ? fmt::format("{}.field_px to {}, or ", profile.key, *clean_px) : ""));
    }
    // Where cells leak, that is the first thing to mend.
    if (warnings.empty() && periods < least_periods_per_cell && is_really_shown) {
        warnings.push_back(fmt::format(
            "On {0} a cell holds fewer than two grating periods ({1:.3g}), so an iris on the first "
            "order dims the finest masks. Lower scan.size or {0}.grating_period_px.",
            profile.key, periods));
    }
    return warnings;
}

}  // namespace ghostphase
