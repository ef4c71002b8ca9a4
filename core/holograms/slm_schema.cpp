#include "core/holograms/panel_presets.hpp"
#include "core/holograms/slm_settings.hpp"

namespace ghostphase {
namespace {

constexpr double most_pixels = 8192;

std::vector<SettingSpec> panel_specs() {
    std::vector<std::string> presets;
    for (const PanelPreset& preset : panel_presets()) {
        presets.push_back(preset.name);
    }
    return {
        {.key = "display",
         .label = "Display",
         .type = SettingType::choice,
         .default_value = std::string("simulated"),
         .choices = {"simulated", "monitor"},
         .help = "Whether this SLM is simulated, driven as a monitor, or written to by a script.",
         .names_device = true},
        {.key = "screen",
         .label = "Screen",
         .type = SettingType::text,
         .help = "The monitor's name, as `ghostphase devices` lists it. With the same name for "
                 "both SLMs, they share one panel.",
         .names_device = true},
        {.key = "panel",
         .label = "Panel",
         .type = SettingType::choice,
         .choices = presets,
         .help = "A preset, which gives the size, the active area and the pixel format."},
        {.key = "size_px",
         .label = "Size",
         .type = SettingType::integer_pair,
         .unit = "px",
         .minimum = 2,
         .maximum = most_pixels,
         .help = "Width and height of the video signal. Unset: the preset's, else the screen's, "
                 "else 1920 × 1080."},
        {.key = "active_px",
         .label = "Active area",
         .type = SettingType::integer_pair,
         .unit = "px",
         .minimum = 2,
         .maximum = most_pixels,
         .help = "Width and height of the chip. Unset: the preset's, else the whole signal.",
         .advanced = true},
        {.key = "active_offset_px",
         .label = "Active area's corner",
         .type = SettingType::integer_pair,
         .unit = "px",
         .default_value = std::vector<double>{0, 0},
         .minimum = 0,
         .maximum = most_pixels,
         .help = "The column and row of the signal at which the chip starts.",
         .advanced = true},
        {.key = "pitch_um",
         .label = "Pixel pitch",
         .unit = "µm",
         .minimum = 0.1,
         .maximum = 1000,
         .help = "The distance between pixels. Unset: the preset's.",
         .advanced = true},
        {.key = "pixel_format",
         .label = "Pixel format",
         .type = SettingType::choice,
         .choices = {std::string(grey_format_name), std::string(santec_format_name)},
         .help = "How levels travel in the video signal. Unset: the preset's, else 8-bit grey.",
         .advanced = true},
        {.key = "vertical_blank",
         .label = "Wait for the refresh",
         .type = SettingType::choice,
         .default_value = std::string("auto"),
         .choices = {"auto", "always", "never"},
         .help = "Whether settling starts at the next vertical blank. `auto` waits if the screen "
                 "has a real one; `always` also takes one that the system only imitates.",
         .advanced = true},
        {.key = "window_system",
         .label = "Window system",
         .type = SettingType::choice,
         .default_value = std::string("auto"),
         .choices = {"auto", "qt"},
         .help = "`auto` draws through X11 itself where that runs, and through Qt elsewhere.",
         .advanced = true},
    };
}

std::vector<SettingSpec> field_specs() {
    return {
        {.key = "centre_px",
         .label = "Centre",
         .type = SettingType::integer_pair,
         .unit = "px",
         .minimum = 0,
         .maximum = most_pixels,
         .help = "Column and row of the beam's centre. Unset: the middle of the panel, or of this "
                 "arm's half."},
        {.key = "field_px",
         .label = "Field size",
         .type = SettingType::integer,
         .unit = "px",
         .default_value = 1024.0,
         .minimum = 2,
         .maximum = most_pixels,
         .help = "The side of the square that the image fills."},
        {.key = "flip_x",
         .label = "Flip left and right",
         .type = SettingType::flag,
         .default_value = false,
         .help = "Mirrors the image, but not the grating."},
        {.key = "flip_y",
         .label = "Flip top and bottom",
         .type = SettingType::flag,
         .default_value = false,
         .help = "Turns the image upside down, but not the grating."},
        {.key = "rotation_deg",
         .label = "Rotation",
         .unit = "°",
         .default_value = 0.0,
         .minimum = -360,
         .maximum = 360,
         .help = "Turns the image anticlockwise about its centre, after the flips."},
        {.key = "grating_period_px",
         .label = "Grating period",
         .unit = "px",
         .default_value = 8.0,
         .minimum = 2,
         .maximum = most_pixels,
         .help = "The period of the blazed grating."},
        {.key = "grating_angle_deg",
         .label = "Grating angle",
         .unit = "°",
         .default_value = 0.0,
         .minimum = -360,
         .maximum = 360,
         .help = "The direction in which the grating's phase rises: 0 is to the right, 90 upwards.",
         .advanced = true},
        {.key = "encoding",
         .label = "Amplitude encoding",
         .type = SettingType::choice,
         .default_value = std::string("bolduc"),
         .choices = {"bolduc", "on-off", "davis", "arrizon"},
         .help = "How grey amplitudes are shown. `arrizon` needs a stroke of only 1.17π, and "
                 "passes a third of the light.",
         .advanced = true},
        {.key = "dark_fill",
         .label = "Fill dark cells",
         .type = SettingType::flag,
         .default_value = false,
         .help = "Dark cells show rows of 0 and π in turn. That stops their leak into the first "
                 "order when a cell is not a whole number of grating periods.",
         .advanced = true},
    };
}

std::vector<SettingSpec> response_specs() {
    return {
        {.key = "grey_2pi",
         .label = "Grey for 2π",
         .minimum = 2,
         .maximum = 4096,
         .help = "The level that shifts the phase by 2π, as on the data sheet; it may lie past "
                 "the last level. Unset: 256, or 1024 with 10 bits."},
        {.key = "phase_sign",
         .label = "Sign of the phase",
         .type = SettingType::integer,
         .default_value = 1.0,
         .minimum = -1,
         .maximum = 1,
         .help = "1 if the panel's phase rises with grey, -1 if it falls.",
         .advanced = true},
        {.key = "lut",
         .label = "Phase table",
         .type = SettingType::path,
         .help =
             "A measured table of grey and phase in radians. It takes the place of `grey_2pi`."},
        {.key = "correction",
         .label = "Wavefront correction",
         .type = SettingType::path,
         .help = "The factory's flatness file, of the panel's size: a BMP, PNG or TIFF, a Santec "
                 "CSV, or a table in radians."},
        {.key = "zernike_rad",
         .label = "Zernike terms",
         .type = SettingType::number_list,
         .unit = "rad",
         .minimum = -1000,
         .maximum = 1000,
         .help = "RMS phase to add over the field, in Noll's order from 2 to 11: tilt x, tilt y, "
                 "defocus, astigmatism (oblique, upright), coma (y, x), trefoil (y, x), spherical.",
         .advanced = true},
    };
}

}  // namespace

void declare_slm_settings(Schema& schema) {
    for (const Arm arm : {Arm::a, Arm::b}) {
        for (const auto& group : {panel_specs(), field_specs(), response_specs()}) {
            for (SettingSpec spec : group) {
                spec.key = slm_key(arm) + "." + spec.key;
                schema.add(std::move(spec));
            }
        }
    }
}

}  // namespace ghostphase
