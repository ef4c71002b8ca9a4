#include "core/holograms/slm_settings.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/base/error.hpp"
#include "core/holograms/correction_file.hpp"
#include "core/holograms/panel_presets.hpp"
#include "core/holograms/phase_table.hpp"
#include "core/holograms/zernike.hpp"

namespace ghostphase {
namespace {

template <typename Pair>
std::optional<Pair> optional_pair(const Settings& settings, const std::string& key) {
    if (!settings.has_value(key)) {
        return std::nullopt;
    }
    const auto [first, second] = settings.integer_pair(key);
    return Pair{first, second};
}

const ScreenInfo* screen_of(const Settings& settings, Arm arm,
                            const std::vector<ScreenInfo>& screens) {
    return uses_monitor(settings, arm)
               ? find_screen(screens, settings.text(slm_key(arm) + ".screen"))
               : nullptr;
}

/// The part of the profile that belongs to the hardware.
SlmProfile read_panel(const Settings& settings, Arm arm, const std::vector<ScreenInfo>& screens) {
    SlmProfile profile{.key = slm_key(arm)};
    const std::string& key = profile.key;
    const PanelPreset preset = find_panel_preset(settings.text(key + ".panel"));
    if (const ScreenInfo* screen = screen_of(settings, arm, screens)) {
        profile.size_px = screen->size_px;
    }
    profile.size_px = optional_pair<PixelSize>(settings, key + ".size_px")
                          .value_or(preset.size_px.value_or(profile.size_px));

    if (settings.text(key + ".display") == "bridge" && !settings.has_value(key + ".size_px")) {
        profile.size_px = preset.active_px.value_or(profile.size_px);  // the chip, with no signal
    }

    const auto active = optional_pair<PixelSize>(settings, key + ".active_px");
    const auto [left, top] = settings.integer_pair(key + ".active_offset_px");
    if (active || preset.active_px || left != 0 || top != 0) {
        const PixelSize chip = active.value_or(preset.active_px.value_or(profile.size_px));
        profile.active_px = {left, top, chip.width, chip.height};
    }

    const std::string format = settings.text(key + ".pixel_format");
    profile.format = format.empty()                 ? preset.format
                     : format == santec_format_name ? PixelFormat::santec_10_bit
                                                    : PixelFormat::grey_8_bit;
    const auto pitch_um = settings.optional_number(key + ".pitch_um");
    profile.pitch_um = pitch_um ? pitch_um : preset.pitch_um;
    return profile;
}

/// On a shared panel A is in the left half and B in the right, unless they are placed.
void read_field(const Settings& settings, Arm arm, SlmProfile& profile) {
    PixelRect area = profile.usable_area();
    if (shares_panel(settings)) {
        area.width /= 2;
        area.left += arm == Arm::b ? area.width : 0;
    }
    const std::string& key = profile.key;
    profile.centre_px =
        optional_pair<PixelPoint>(settings, key + ".centre_px").value_or(area.middle());
    profile.field_px = settings.integer(key + ".field_px");
    profile.flip_x = settings.flag(key + ".flip_x");
    profile.flip_y = settings.flag(key + ".flip_y");
    profile.rotation_deg = settings.number(key + ".rotation_deg");
}

/// Parts the panel midway between the two fields.
PixelRect share_of_panel(const SlmProfile& own, const SlmProfile& other) {
    if (own.size_px != other.size_px || own.format != other.format ||
        own.active_px != other.active_px) {
        throw InputError(
            "Both SLMs name one screen, but describe different panels. Give "
            "bench.slm_a and bench.slm_b the same panel, size and pixel format.");
    }
    const PixelRect mine = own.field_bounds();
    const PixelRect theirs = other.field_bounds();
    const auto [width, height] = own.size_px;
    if (!mine.overlap(theirs).empty()) {
        throw InputError(fmt::format(
            "Both SLMs name one screen, and their fields overlap. Give each its own screen. Or, to "
            "share the panel, set their centre_px apart, with a field_px of {} or less.",
            std::min(own.usable_area().width / 2, own.usable_area().height)));
    }
    if (mine.right() <= theirs.left) {
        return {0, 0, (mine.right() + theirs.left) / 2, height};
    }
    if (theirs.right() <= mine.left) {
        const int border = (theirs.right() + mine.left) / 2;
        return {border, 0, width - border, height};
    }
    if (mine.bottom() <= theirs.top) {
        return {0, 0, width, (mine.bottom() + theirs.top) / 2};
    }
    const int border = (theirs.bottom() + mine.top) / 2;
    return {0, border, width, height - border};
}

void read_grating(const Settings& settings, SlmProfile& profile) {
    const std::string& key = profile.key;
    profile.grating_period_px = settings.number(key + ".grating_period_px");
    profile.grating_angle_deg = settings.number(key + ".grating_angle_deg");
    profile.dark_fill = settings.flag(key + ".dark_fill");
    const std::map<std::string, Encoding> encodings{{"bolduc", Encoding::bolduc},
                                                    {"on-off", Encoding::on_off},
                                                    {"davis", Encoding::davis},
                                                    {"arrizon", Encoding::arrizon}};
    profile.encoding = encodings.at(settings.text(key + ".encoding"));
}

void read_calibration(const Settings& settings, const FileCodecs& codecs, SlmProfile& profile) {
    const std::string& key = profile.key;
    const int levels = level_count(profile.format);
    profile.grey_2pi = settings.optional_number(key + ".grey_2pi").value_or(levels);
    profile.phase_sign = settings.integer(key + ".phase_sign");
    if (profile.phase_sign == 0) {
        throw InputError(fmt::format("{}.phase_sign must be 1 or -1, not 0.", key));
    }
    profile.zernike_rad = settings.number_list(key + ".zernike_rad");
    if (profile.zernike_rad.size() > zernike_term_count) {
        throw InputError(
            fmt::format("{}.zernike_rad has {} terms. Give at most {}: Noll's 2 to 11.", key,
                        profile.zernike_rad.size(), zernike_term_count));
    }
    if (const auto file = settings.file(key + ".lut")) {
        profile.phase_by_grey_rad = read_phase_table(*file, levels);
    }
    if (const auto file = settings.file(key + ".correction")) {
        profile.correction =
            std::make_shared<const WavefrontCorrection>(read_correction(*file, codecs));
    }
}

}  // namespace

std::string slm_key(Arm arm) {
    return arm == Arm::a ? "bench.slm_a" : "bench.slm_b";
}

bool uses_monitor(const Settings& settings, Arm arm) {
    return settings.text(slm_key(arm) + ".display") == "monitor";
}

bool shares_panel(const Settings& settings) {
    const std::string screen = settings.text("bench.slm_a.screen");
    return !screen.empty() && screen == settings.text("bench.slm_b.screen") &&
           uses_monitor(settings, Arm::a) && uses_monitor(settings, Arm::b);
}

SlmProfile read_slm_profile(const Settings& settings, Arm arm, const FileCodecs& codecs,
                            const std::vector<ScreenInfo>& screens) {
    SlmProfile profile = read_panel(settings, arm, screens);
    read_field(settings, arm, profile);
    if (shares_panel(settings)) {
        const Arm other_arm = arm == Arm::a ? Arm::b : Arm::a;
        SlmProfile other = read_panel(settings, other_arm, screens);
        read_field(settings, other_arm, other);
        profile.share_px = share_of_panel(profile, other);
    }
    read_grating(settings, profile);
    read_calibration(settings, codecs, profile);
    check_profile(profile);
    return profile;
}

void resolve_slm_settings(Settings& settings, const SlmProfile& profile) {
    const auto set_pair = [&](const char* name, double first, double second) {
        settings.set(profile.key + name, std::vector{first, second});
    };
    set_pair(".size_px", profile.size_px.width, profile.size_px.height);
    set_pair(".centre_px", profile.centre_px.x, profile.centre_px.y);
    if (profile.active_px) {
        set_pair(".active_px", profile.active_px->width, profile.active_px->height);
    }
    if (profile.pitch_um) {
        settings.set(profile.key + ".pitch_um", SettingValue(*profile.pitch_um));
    }
    settings.set(profile.key + ".grey_2pi", SettingValue(profile.grey_2pi));
    const bool is_santec = profile.format == PixelFormat::santec_10_bit;
    settings.set(profile.key + ".pixel_format",
                 std::string(is_santec ? santec_format_name : grey_format_name));
}

std::vector<std::string> preset_warnings(const Settings& settings, Arm arm,
                                         const std::vector<ScreenInfo>& screens) {
    const std::string key = slm_key(arm);
    const PanelPreset preset = find_panel_preset(settings.text(key + ".panel"));
    const ScreenInfo* screen = screen_of(settings, arm, screens);
    std::vector<std::string> warnings;
    if (screen == nullptr) {
        if (uses_monitor(settings, arm) && !preset.size_px &&
            !settings.has_value(key + ".size_px")) {
            warnings.push_back(
                fmt::format("The screen of {0} is not here, so its size is taken as 1920 × 1080. "
                            "Set {0}.size_px if it is another.",
                            key));
        }
        return warnings;
    }
    const bool has_response =
        settings.has_value(key + ".grey_2pi") || settings.has_value(key + ".lut");
    if (preset.needs_calibration && !(has_response && settings.has_value(key + ".correction"))) {
        warnings.push_back(fmt::format(
            "A {0} distorts the phase without its own calibration. Set {1}.correction to its CAL "
            "file, and {1}.grey_2pi to the value on its inspection sheet.",
            preset.name, key));
    }
    if (preset.fall_time_s && settings.number("bench.settle_s") < *preset.fall_time_s) {
        warnings.push_back(fmt::format(
            "A {} takes {} s to fall, which is longer than bench.settle_s. Run `ghostphase "
            "calibrate settle`.",
            preset.name, *preset.fall_time_s));
    }
    if (preset.refresh_hz && screen->refresh_hz > 0 &&
        std::abs(screen->refresh_hz - *preset.refresh_hz) > 2) {
        warnings.push_back(fmt::format("Screen {} runs at {:.0f} Hz. Set it to {} Hz for a {}.",
                                       screen->name, screen->refresh_hz, *preset.refresh_hz,
                                       preset.name));
    }
    return warnings;
}

}  // namespace ghostphase
