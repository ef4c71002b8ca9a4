#include "core/measurement/recipe.hpp"

#include <fmt/core.h>

#include <bit>

#include "core/base/error.hpp"
#include "core/masks/orders.hpp"
#include "core/measurement/objects.hpp"
#include "core/measurement/protocol.hpp"

namespace ghostphase {
namespace {

std::vector<std::string> protocol_names() {
    std::vector<std::string> names = fixed_protocol_names();
    names.emplace_back(efficient_protocol);
    return names;
}

void declare_mask_settings(Schema& schema) {
    using enum SettingType;
    schema.add({
        {.key = "scan.masks.family",
         .label = "Masks",
         .type = choice,
         .default_value = "hadamard",
         .choices = {"hadamard", "random"},
         .help = "Walsh-Hadamard masks, or random ones from a seed."},
        {.key = "scan.masks.order",
         .label = "Order",
         .type = choice,
         .default_value = "coarse-to-fine",
         .choices = mask_order_names(),
         .help = "The order in which Hadamard masks are shown."},
        {.key = "scan.masks.count",
         .label = "Mask count",
         .type = integer,
         .minimum = 1,
         .maximum = 1 << 20,
         .help =
             "How many masks to show. Unset: one for each pixel. Only random masks can be more.",
         .advanced = true},
        {.key = "scan.masks.seed",
         .label = "Mask seed",
         .type = integer,
         .default_value = 1.0,
         .minimum = 0,
         .maximum = 0x1p53 - 1,
         .help = "Chooses the set of random masks.",
         .advanced = true},
    });
}

void declare_time_settings(Schema& schema) {
    using enum SettingType;
    schema.add({
        {.key = "scan.dwell_s",
         .label = "Dwell",
         .type = number,
         .unit = "s",
         .default_value = 1.0,
         .minimum = 1e-6,
         .maximum = 1e6,
         .help = "How long each measurement counts."},
        {.key = "scan.budget_s",
         .label = "Time budget",
         .type = number,
         .unit = "s",
         .minimum = 1e-3,
         .maximum = 1e9,
         .help = "Total bench time, settling included. The plan is fitted to it."},
        {.key = "scan.target_error_rad",
         .label = "Target error",
         .type = number,
         .unit = "rad",
         .minimum = 1e-4,
         .maximum = 3,
         .help = "Ends the scan as soon as the estimated phase error is this small."},
        {.key = "scan.repeats",
         .label = "Repeats",
         .type = integer,
         .default_value = 1.0,
         .minimum = 1,
         .maximum = 100000,
         .help = "Passes over all masks. Their counts add up.",
         .advanced = true},
        {.key = "scan.monitor_every",
         .label = "Drift check every",
         .type = integer,
         .unit = "masks",
         .default_value = 0.0,
         .minimum = 0,
         .maximum = 1 << 20,
         .help = "Repeats mask 0 after this many masks, to follow the fibre coupling. 0: never.",
         .advanced = true},
    });
}

}  // namespace

void declare_scan_settings(Schema& schema) {
    using enum SettingType;
    schema.add({.key = "scan.name",
                .label = "Name",
                .type = text,
                .help = "What lists call the session. Unset: its folder's name."});
    declare_object_settings(schema);
    schema.add({
        {.key = "scan.size",
         .label = "Size",
         .type = integer,
         .unit = "px",
         .default_value = 64.0,
         .minimum = 2,
         .maximum = largest_hadamard_size,
         .help = "The side of the image: a power of two, or with random masks any number to 128."},
        {.key = "scan.protocol",
         .label = "Protocol",
         .type = choice,
         .default_value = "cos-sin",
         .choices = protocol_names(),
         .help = "The steps that are taken for each mask."},
        {.key = "scan.reference",
         .label = "Reference",
         .type = path,
         .choices = {"flat", "auto"},
         .help = "The phase that every mask is multiplied by: flat, chosen from the counts, or a "
                 "phase picture. Unset: flat, but auto under the efficient protocol.",
         .advanced = true},
    });
    declare_mask_settings(schema);
    declare_time_settings(schema);
    schema.add({.key = "scan.save_tags",
                .label = "Save time tags",
                .type = flag,
                .default_value = false,
                .help = "Keeps each gate's raw tags, so that the session can be recounted.",
                .advanced = true});
}

MaskSet read_mask_set(const Settings& settings) {
    const bool random = settings.text("scan.masks.family") == "random";
    const int size = settings.integer("scan.size");
    if (random && size > largest_random_size) {
        throw InputError(fmt::format(
            "scan.size is {}, but random masks go up to {}. Lower it, or use hadamard masks.", size,
            largest_random_size));
    }
    if (const auto side = static_cast<unsigned>(size); !random && !std::has_single_bit(side)) {
        throw InputError(fmt::format(
            "scan.size is {}, but Hadamard masks need a power of two. Use {} or {}, or set "
            "scan.masks.family to random.",
            size, std::bit_floor(side), std::bit_ceil(side)));
    }
    return {.family = random ? MaskFamily::random : MaskFamily::hadamard,
            .size = size,
            .seed = random ? static_cast<std::uint64_t>(settings.integer64("scan.masks.seed")) : 0};
}

std::string reference_name(const Settings& settings) {
    if (settings.has_value("scan.reference")) {
        return settings.text("scan.reference");
    }
    return settings.text("scan.protocol") == efficient_protocol ? "auto" : "flat";
}

Recipe read_recipe(const Settings& settings, const FileCodecs& codecs) {
    Recipe recipe;
    recipe.masks = read_mask_set(settings);
    recipe.order = settings.text("scan.masks.order");
    const int pixels = recipe.masks.pixel_count();
    recipe.mask_count =
        settings.has_value("scan.masks.count") ? settings.integer("scan.masks.count") : pixels;
    if (recipe.masks.family == MaskFamily::hadamard && recipe.mask_count > pixels) {
        throw InputError(fmt::format(
            "scan.masks.count is {}, but there are only {} Hadamard masks of size {}. Lower it, "
            "and use scan.repeats to measure them again.",
            recipe.mask_count, pixels, recipe.masks.size));
    }
    recipe.protocol = settings.text("scan.protocol");
    recipe.dwell_s = settings.number("scan.dwell_s");
    recipe.budget_s = settings.optional_number("scan.budget_s");
    recipe.target_error_rad = settings.optional_number("scan.target_error_rad");
    recipe.repeats = settings.integer("scan.repeats");
    recipe.monitor_every = settings.integer("scan.monitor_every");
    recipe.automatic_reference = reference_name(settings) == "auto";
    if (settings.file("scan.reference")) {
        recipe.reference_phase_rad = load_phase_picture(settings, "scan.reference", codecs);
    }
    recipe.phase_only = settings.flag("scan.phase_only");
    recipe.overhead_s = settings.number("bench.settle_s");
    recipe.region = read_region(settings);
    return recipe;
}

}  // namespace ghostphase
