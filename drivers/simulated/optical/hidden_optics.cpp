#include "drivers/simulated/optical/hidden_optics.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/base/error.hpp"
#include "core/holograms/zernike.hpp"

namespace ghostphase {
namespace {

/// The standard field, as a share of the standard panel's shorter side.
constexpr double standard_field_share = 1024.0 / 1080;

std::string arm_section(char arm) {
    return fmt::format("bench.simulator.slm_{}.", arm);
}

std::vector<SettingSpec> arm_flaws() {
    return {
        {.key = "offset_px",
         .label = "Beam offset",
         .type = SettingType::integer_pair,
         .unit = "px",
         .default_value = std::vector<double>{0, 0},
         .minimum = -8192,
         .maximum = 8192,
         .help = "How far the beam is right of and below the middle of the panel."},
        {.key = "waist_px",
         .label = "Beam waist",
         .unit = "px",
         .minimum = 10,
         .maximum = 1e5,
         .help = "The radius at which the fibre mode's intensity falls to 1/e². Unset: 652 on a "
                 "panel of 1080 rows, which gives the standard envelope; on B, A's times `scale`."},
        {.key = "grey_2pi",
         .label = "True grey for 2π",
         .minimum = 2,
         .maximum = 4096,
         .help = "The level at which the panel really shifts by 2π. Unset: 256, or 1024 with 10 "
                 "bits."},
        {.key = "gamma",
         .label = "Response exponent",
         .default_value = 1.0,
         .minimum = 0.2,
         .maximum = 5,
         .help = "The phase rises with this power of the level."},
        {.key = "zernike_rad",
         .label = "Aberration",
         .type = SettingType::number_list,
         .unit = "rad",
         .minimum = -1000,
         .maximum = 1000,
         .help =
             "RMS phase of Noll's terms 2 to 11, over a circle of 0.786 waists about the beam."},
        {.key = "delay_s",
         .label = "Display delay",
         .unit = "s",
         .default_value = 0.0,
         .minimum = 0,
         .maximum = 100,
         .help = "The time from showing a frame until the liquid crystal starts to move."},
        {.key = "time_constant_s",
         .label = "Liquid-crystal lag",
         .unit = "s",
         .default_value = 0.0,
         .minimum = 0,
         .maximum = 100,
         .help = "The time constant with which each pixel's phase then follows."},
    };
}

std::vector<SettingSpec> panel_flaws() {
    return {
        {.key = "crosstalk_px",
         .label = "Crosstalk",
         .unit = "px",
         .default_value = 0.0,
         .minimum = 0,
         .maximum = 5,
         .help = "The standard deviation of the Gaussian that blurs the panel's phase, wraps "
                 "included."},
        {.key = "stroke",
         .label = "Stroke",
         .default_value = 1.0,
         .minimum = 0.1,
         .maximum = 2,
         .help = "The true phase over the wanted one, in the middle of the panel."},
        {.key = "stroke_rise",
         .label = "Rise of the stroke",
         .default_value = 0.0,
         .minimum = -0.5,
         .maximum = 0.5,
         .help = "The share by which the stroke rises with the square of the radius, up to 1.11 "
                 "waists: a corner of the standard field."},
        {.key = "flicker",
         .label = "Flicker",
         .default_value = 0.0,
         .minimum = 0,
         .maximum = 0.3,
         .help = "The height of a sine on the stroke, far faster than a gate, as a share."},
        {.key = "memory",
         .label = "Memory",
         .default_value = 0.0,
         .minimum = 0,
         .maximum = 0.5,
         .help = "The share of the phase during one gate that is still there in the next."},
    };
}

std::vector<SettingSpec> flaws() {
    std::vector<SettingSpec> specs{
        {.key = "bench.simulator.flip_x",
         .label = "Mirrored left and right",
         .type = SettingType::flag,
         .default_value = false,
         .help = "Arm B sees arm A with left and right exchanged."},
        {.key = "bench.simulator.flip_y",
         .label = "Mirrored top and bottom",
         .type = SettingType::flag,
         .default_value = false,
         .help = "Arm B sees arm A with top and bottom exchanged."},
        {.key = "bench.simulator.scale",
         .label = "Scale between the arms",
         .default_value = 1.0,
         .minimum = 0.1,
         .maximum = 10,
         .help = "Pixels of SLM B for each pixel of SLM A."},
        {.key = "bench.simulator.blur_px",
         .label = "Correlation blur",
         .unit = "px",
         .default_value = 0.0,
         .minimum = 0,
         .maximum = 200,
         .help = "How far apart the photons of a pair may land: the standard deviation of their "
                 "joint amplitude, on SLM A."},
        {.key = "bench.simulator.rotation_deg",
         .label = "Rotation between the arms",
         .unit = "°",
         .default_value = 0.0,
         .minimum = -30,
         .maximum = 30,
         .help = "Arm B sees arm A turned anticlockwise by this, before any mirror."},
        {.key = "bench.simulator.wander",
         .label = "Coupling wander",
         .default_value = 0.0,
         .minimum = 0,
         .maximum = 1,
         .help =
             "The RMS share by which a random walk changes the pairs' coupling in the drift time."},
        {.key = "bench.simulator.coupling_jitter",
         .label = "Coupling jitter",
         .default_value = 0.0,
         .minimum = 0,
         .maximum = 1,
         .help = "The RMS share by which the pairs' coupling differs from gate to gate."},
    };
    for (const auto& [arm, name] : {std::pair{'a', " A"}, {'b', " B"}}) {
        for (const std::vector<SettingSpec>& group : {arm_flaws(), panel_flaws()}) {
            for (SettingSpec spec : group) {
                spec.key = arm_section(arm) + spec.key;
                spec.label += name;
                specs.push_back(std::move(spec));
            }
        }
    }
    return specs;
}

/// The chip, or on a shared panel the left half for A and the right half for B.
PixelRect home_of(char arm, SlmProfile profile) {
    const bool is_shared = profile.share_px.has_value();
    profile.share_px.reset();
    PixelRect home = profile.usable_area();
    if (is_shared) {
        home.width /= 2;
        home.left += arm == 'b' ? home.width : 0;
    }
    return home;
}

std::vector<double> read_response(const Settings& settings, char arm, const SlmProfile& profile) {
    const int levels = level_count(profile.format);
    const double grey_2pi =
        settings.optional_number(arm_section(arm) + "grey_2pi").value_or(levels);
    const double gamma = settings.number(arm_section(arm) + "gamma");
    std::vector<double> phases_rad(levels);
    for (int level = 0; level < levels; ++level) {
        phases_rad[level] = profile.phase_sign * two_pi * std::pow(level / grey_2pi, gamma);
    }
    return phases_rad;
}

HiddenArm read_arm(const Settings& settings, char arm, const SlmProfile& profile,
                   double usual_waist_px) {
    const std::string key = arm_section(arm);
    if (settings.number_list(key + "zernike_rad").size() > zernike_term_count) {
        throw InputError(fmt::format("{}zernike_rad takes at most {} terms: Noll's 2 to 11.", key,
                                     zernike_term_count));
    }
    const PixelPoint middle = home_of(arm, profile).middle();
    const auto [right_px, down_px] = settings.integer_pair(key + "offset_px");
    return {.area = profile.usable_area(),
            .middle = middle,
            .beam_x_px = static_cast<double>(middle.x + right_px),
            .beam_y_px = static_cast<double>(middle.y + down_px),
            .waist_px = settings.optional_number(key + "waist_px").value_or(usual_waist_px),
            .zernike_rad = settings.number_list(key + "zernike_rad"),
            .cycles_per_column = profile.grating_cycles_per_column(),
            .cycles_per_row = profile.grating_cycles_per_row(),
            .phase_by_level_rad = read_response(settings, arm, profile),
            .delay_s = settings.number(key + "delay_s"),
            .time_constant_s = settings.number(key + "time_constant_s"),
            .crosstalk_px = settings.number(key + "crosstalk_px"),
            .stroke = settings.number(key + "stroke"),
            .stroke_rise = settings.number(key + "stroke_rise"),
            .flicker = settings.number(key + "flicker"),
            .memory = settings.number(key + "memory")};
}

}  // namespace

void declare_optical_settings(Schema& schema) {
    schema.add({.key = "bench.simulator.mode",
                .label = "Simulation",
                .type = SettingType::choice,
                .default_value = std::string("ideal"),
                .choices = {"ideal", "optical"},
                .help = "`ideal` works from the patterns. `optical` sees only the frames, and can "
                        "have the flaws of a real bench."});
    for (SettingSpec spec : flaws()) {
        spec.help += " Optical mode only.";
        spec.advanced = true;
        schema.add(std::move(spec));
    }
}

HiddenOptics read_hidden_optics(const Settings& settings, const SlmProfile& a,
                                const SlmProfile& b) {
    const PixelRect home = home_of('a', a);
    const double half_field_px = standard_field_share * std::min(home.width, home.height) / 2;
    const double scale = settings.number("bench.simulator.scale");
    HiddenOptics optics{
        .a = read_arm(settings, 'a', a, half_field_px / half_field_waists),
        .scale_x = settings.flag("bench.simulator.flip_x") ? -scale : scale,
        .scale_y = settings.flag("bench.simulator.flip_y") ? -scale : scale,
        .blur_px = settings.number("bench.simulator.blur_px"),
        .rotation_rad = settings.number("bench.simulator.rotation_deg") * pi / 180,
        .wander = settings.number("bench.simulator.wander") /
                  std::sqrt(settings.number("bench.simulator.drift_time_s")),
        .jitter = settings.number("bench.simulator.coupling_jitter"),
        .seed = static_cast<std::uint64_t>(settings.number("bench.simulator.seed"))};
    optics.b = read_arm(settings, 'b', b, optics.a.waist_px * scale);
    return optics;
}

std::vector<std::string> flaws_set(const Settings& settings) {
    std::vector<std::string> keys;
    for (const SettingSpec& spec : flaws()) {
        if (settings.value(spec.key) != spec.default_value) {
            keys.push_back(spec.key);
        }
    }
    return keys;
}

}  // namespace ghostphase
