#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "app/bench_options.hpp"
#include "app/console.hpp"
#include "app/runtime.hpp"
#include "core/base/clock.hpp"
#include "core/base/error.hpp"
#include "core/holograms/slm_settings.hpp"
#include "core/holograms/test_patterns.hpp"

#include "core/import/input_warnings.hpp"
#include "core/lab/bench_keeper.hpp"
#include "core/measurement/mask_pattern.hpp"
#include "core/measurement/objects.hpp"
#include "core/measurement/recipe.hpp"
#include "core/measurement/response.hpp"
#include "drivers/displays/display_driver.hpp"
#include "drivers/displays/screens.hpp"
#include "drivers/files/library_codecs.hpp"

namespace ghostphase {
namespace {

Pattern requested_mask(const Arguments& arguments, const Settings& settings) {
    const Recipe recipe = read_recipe(settings, library_codecs());
    if (recipe.protocol == efficient_protocol) {
        throw InputError(
            "The efficient protocol chooses its steps and its reference from the "
            "counts, so a mask has no frame in advance. Set another scan.protocol.");
    }
    const std::vector<Step>& steps = fixed_protocol(recipe.protocol).steps;
    const int masks = std::max(recipe.masks.pixel_count(), recipe.mask_count);
    const int mask = arguments.integer("--mask", 0, masks - 1).value_or(0);
    const int step = arguments.integer("--step", 0, static_cast<int>(steps.size()) - 1).value_or(0);
    if (recipe.automatic_reference) {
        print_note("This frame has the flat reference. A scan chooses its own from the counts.");
    }
    return mask_pattern(
        recipe.masks, mask, steps[step],
        recipe.reference_phase_rad ? reference_base(*recipe.reference_phase_rad) : nullptr,
        recipe.region);
}

Frame render_arm(const Arguments& arguments, const Settings& settings, Arm arm,
                 const SlmProfile& profile) {
    HologramRenderer renderer(profile);
    if (const auto name = arguments.text("--test-pattern")) {
        return *test_pattern(*name, renderer);
    }
    const int size = settings.integer("scan.size");
    check_cells(profile, size);
    const Pattern pattern =
        arm == Arm::a ? object_pattern(load_object(settings, library_codecs()), settings, profile)
                      : requested_mask(arguments, settings);
    print_warnings(cell_warnings(profile, size, pattern.region, true));
    return *renderer.render(pattern);
}

void write_frame(const Path& file, const Frame& frame) {
    if (file.has_parent_path()) {
        make_folder(file.parent_path());
    }
    if (frame.format() == PixelFormat::grey_8_bit) {
        library_codecs().write_png(file, frame.grey);
    } else {
        library_codecs().write_png(file, frame.video());
    }
}

void show_until_interrupted(Runtime& runtime, const Settings& settings, const DisplayDriver& driver,
                            SlmProfile profile, const Frame& frame) {
    const auto lock = lock_device(shared_lock_folder(), driver.name_device(settings, profile.key),
                                  "showing a hologram");
    profile.share_px.reset();  // the frame has both arms
    std::vector<std::string> warnings;
    const auto display = driver.open({settings, profile, nullptr, warnings});
    print_warnings(warnings);
    const Hologram hologram{.frame = std::make_shared<const Frame>(frame)};
    runtime.run([&](const std::stop_token& stop) {
        display->show(hologram, stop);
        print_note("The frame is on screen. Ctrl-C takes it off.");
        for (SteadyClock clock;; clock.wait(0.2, stop)) {
            display->show(hologram, stop);
        }
    });
}

void check_request(const Arguments& arguments, const Settings& settings, Arm arm) {
    if (!arguments.has("--out") && !arguments.has("--show")) {
        throw InputError("Give --out FILE.png to write the frame, or --show to put it on the SLM.");
    }
    if (const auto file = arguments.path("--out"); file && file->has_extension() &&
                                                   file->extension() != ".png" &&
                                                   file->extension() != ".PNG") {
        throw InputError(
            fmt::format("{}: a frame is written as PNG. End the name in .png.", to_utf8(*file)));
    }
    if (arguments.has("--show") && display_driver(settings, arm) == nullptr) {
        throw InputError(fmt::format(
            "--show needs a real SLM. Set {0}.display to monitor, and {0}.screen to its name.",
            slm_key(arm)));
    }
}

ExitStatus run_hologram(const Arguments& arguments) {
    const Settings settings = read_settings(arguments);
    const Arm arm = arguments.text("--slm") == "a" ? Arm::a : Arm::b;
    check_request(arguments, settings, arm);
    const bool wants_screens =
        uses_monitor(settings, arm) && (arguments.has("--show") || has_screen());
    Runtime runtime(wants_screens ? Runtime::Screens::needed : Runtime::Screens::none);
    const std::vector<ScreenInfo> screens = list_screens();

    const SlmProfile profile = read_slm_profile(settings, arm, library_codecs(), screens);
    Frame frame = render_arm(arguments, settings, arm, profile);
    if (profile.share_px) {
        const Arm other_arm = arm == Arm::a ? Arm::b : Arm::a;
        const SlmProfile other = read_slm_profile(settings, other_arm, library_codecs(), screens);
        frame.copy_from(render_arm(arguments, settings, other_arm, other), *other.share_px);
    }
    print_warnings(preset_warnings(settings, arm, screens));
    print_warnings(input_warnings(settings, library_codecs()));

    if (const auto file = arguments.path("--out")) {
        write_frame(*file, frame);
        const PixelRect field = profile.field();
        print_report(
            arguments,
            fmt::format("Wrote {}: {} × {} pixels, with a field of {} from column {}, row {}.",
                        to_utf8(*file), frame.width(), frame.height(), field.width, field.left,
                        field.top),
            {{"file", to_utf8(*file)},
             {"size_px", {frame.width(), frame.height()}},
             {"centre_px", {profile.centre_px.x, profile.centre_px.y}},
             {"field_px", profile.field_px}});
    }
    if (arguments.has("--show")) {
        show_until_interrupted(runtime, settings, *display_driver(settings, arm), profile, frame);
    }
    return ExitStatus::done;
}

}  // namespace

Command hologram_command() {
    return {.name = "hologram",
            .help = "Write the exact frame that an SLM would get, or show it there",
            .options = with_bench_options({
                {.name = "--slm",
                 .value_name = "ARM",
                 .help = "a shows the object, b the masks",
                 .required = true,
                 .choices = {"a", "b"}},
                {.name = "--mask", .value_name = "J", .help = "The mask's natural index (0)"},
                {.name = "--step", .value_name = "K", .help = "The protocol's step, from 0 (0)"},
                {.name = "--test-pattern",
                 .value_name = "NAME",
                 .help = "A test pattern, in place of the object or the mask",
                 .choices = test_pattern_names()},
                {.name = "--out", .value_name = "FILE.png", .help = "Where to write the frame"},
                {.name = "--show", .help = "Keep the frame on the SLM's screen until Ctrl-C"},
            }),
            .run = run_hologram};
}

}  // namespace ghostphase
