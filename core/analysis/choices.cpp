#include "core/analysis/choices.hpp"

#include <cmath>

#include "core/base/error.hpp"

namespace ghostphase {
namespace {

using enum SettingType;

constexpr double farthest_px = 1e4;

SettingSpec switch_spec(const char* key, const char* label, const char* help, bool on = false) {
    return {.key = key, .label = label, .type = flag, .default_value = on, .help = help};
}

SettingSpec places_spec(const char* key, const char* label, const char* help) {
    return {.key = key,
            .label = label,
            .type = number_list,
            .unit = "px",
            .minimum = -farthest_px,
            .maximum = farthest_px,
            .help = help};
}

std::vector<SettingSpec> method_specs() {
    return {
        {.key = "review.method",
         .label = "Method",
         .type = choice,
         .choices = method_names(),
         .help = "correlation: the paper's. exact: without its artefact. regularised: a fit with "
                 "an edge-preserving prior."},
        {.key = "review.view",
         .label = "Show",
         .type = choice,
         .default_value = "pictures",
         .choices = {"pictures", "three terms"},
         .help = "The result, or the correlation image of each step beside its three terms."},
        switch_spec("review.fit.combine_anyway", "Combine though they differ",
                    "Fits several sessions together even if they disagree beyond their noise."),
        {.key = "review.fit.drift",
         .label = "Drift",
         .type = choice,
         .choices = {"corrected", "left in"},
         .help = "Whether to follow the pump by arm A's singles and by repeats of mask 0."},
        {.key = "review.fit.gates",
         .label = "Bad gates",
         .type = choice,
         .choices = {"left out", "believed"},
         .help = "Whether to leave out the gates that cannot be right."},
        {.key = "review.fit.object",
         .label = "The object",
         .type = choice,
         .choices = {"may absorb", "only shifts phase"},
         .help = "What the regularised method may assume."},
        {.key = "review.fit.prior_scale",
         .label = "Prior strength",
         .unit = "×",
         .minimum = 1e-3,
         .maximum = 1e3,
         .help = "Multiplies the strength that the regularised method chooses."},
    };
}

std::vector<SettingSpec> picture_specs() {
    return {
        switch_spec("review.picture.suppress", "Blank outside the lit circle",
                    "Hides the noise where no light falls. Drag the dashed circle to set it."),
        places_spec("review.picture.circle", "Lit circle",
                    "Column, row and radius. Unset: found from the data."),
        {.key = "review.picture.denoise_px",
         .label = "Denoise",
         .unit = "px",
         .default_value = 0.0,
         .minimum = 0,
         .maximum = 100,
         .help = "The width of a Gaussian blur of the complex field. Phase wraps are safe."},
        {.key = "review.picture.contrast_percent",
         .label = "Contrast",
         .unit = "%",
         .default_value = 0.0,
         .minimum = 0,
         .maximum = 49,
         .help = "The share of pixels at which amplitude, cosine and sine saturate."},
        places_spec("review.picture.crop", "Crop", "Left, top, width and height."),
        switch_spec("review.phase.remove_tilt", "Remove tilt", "Takes a plane out of the phase."),
        switch_spec("review.phase.unwrap", "Unwrap", "Joins the phase across its jumps of 2π."),
        switch_spec("review.phase.optical_path", "Optical path in nm",
                    "Shows the unwrapped phase as a length."),
    };
}

SettingSpec positive_spec(const char* key, const char* label, const char* unit, double minimum,
                          double maximum, const char* help) {
    return {.key = key,
            .label = label,
            .unit = unit,
            .minimum = minimum,
            .maximum = maximum,
            .help = help};
}

std::vector<SettingSpec> sample_specs() {
    return {
        positive_spec("review.sample.wavelength_nm", "Wavelength", "nm", 1, 1e7,
                      "Of the photons that pass the sample. Unset: bench.wavelength_nm."),
        positive_spec("review.sample.refractive_index", "Sample index", "", 0.01, 100,
                      "The sample's refractive index. It turns the phase into a height."),
        positive_spec("review.sample.medium_index", "Index around", "", 0.01, 100,
                      "The refractive index of what surrounds the sample. Unset: 1, as of air."),
        positive_spec("review.sample.magnification", "Magnification", "×", 1e-6, 1e6,
                      "A length on SLM A over the same length on the sample. Unset: "
                      "bench.magnification."),
        positive_spec("review.sample.pixel_um", "Pixel size", "µm", 1e-6, 1e9,
                      "The side of a picture's pixel on the sample. Unset: from the pitch of SLM A "
                      "and the magnification."),
        places_spec("review.areas", "Areas",
                    "Left, top, width and height of each. Phases count from the first."),
    };
}

std::vector<SettingSpec> figure_specs() {
    SettingSpec width = positive_spec("review.figure.width_mm", "Width", "mm", 40, 1000,
                                      "One column of a journal is about 86 mm, and two are 178.");
    width.default_value = 178.0;
    SettingSpec font = positive_spec("review.figure.font_pt", "Font size", "pt", 4, 36,
                                     "The size of the labels, whatever the width.");
    font.default_value = 8.0;
    SettingSpec columns = positive_spec("review.figure.columns", "Columns", "", 1, 12,
                                        "Pictures side by side. Unset: so that rows are full.");
    columns.type = integer;
    std::vector<SettingSpec> specs = {
        {.key = "review.figure.panels",
         .label = "Panels",
         .type = text_list,
         .help = "The panels in their order. Unset: what the Review page shows."},
        width,
        font,
        columns,
        switch_spec("review.figure.title", "Title", "Puts the session's name on top.", true),
        switch_spec("review.figure.caption", "Caption",
                    "Names the method and the processing beneath the panels.", true),
        switch_spec("review.figure.letters", "Letter the panels", "(a), (b) and so on.", true),
    };
    for (const std::string name : panel_names) {
        specs.push_back({.key = "review.figure.label." + name,
                         .label = "Label",
                         .type = text,
                         .help = "The heading of this panel."});
        specs.push_back({.key = "review.figure.range." + name,
                         .label = "Range",
                         .type = number_list,
                         .help = "The low and the high end of this panel's colours or axis."});
    }
    return specs;
}

std::vector<SettingSpec> section_specs() {
    return {
        {.key = "review.section.shape",
         .label = "Path",
         .type = choice,
         .default_value = "none",
         .choices = {"none", "line", "circle", "both"},
         .help = "Plots the picture along a line or round a circle. Drag its handles to move it."},
        places_spec("review.section.line", "Ends", "Column and row of one end, then of the other."),
        places_spec("review.section.circle", "Circle", "Column, row and radius."),
        {.key = "review.section.quantity",
         .label = "Plot",
         .type = choice,
         .default_value = "phase",
         .choices = {"phase", "amplitude"},
         .help = "What the cross-section shows."},
        switch_spec(
            "review.section.simulated", "Simulated curve",
            "Overlays what the object on SLM A would give without noise. A sample has none.", true),
    };
}

CropBox box_at(const std::vector<double>& numbers, std::size_t first) {
    const auto whole = [&](int i) { return static_cast<int>(std::lround(numbers[first + i])); };
    return {whole(0), whole(1), whole(2), whole(3)};
}

}  // namespace

std::vector<double> chosen_numbers(const Settings& choices, std::string_view key,
                                   std::size_t count) {
    std::vector<double> list = choices.number_list(key);
    if (!list.empty() && list.size() != count) {
        const SettingSpec& spec = choices.schema().at(key);
        throw InputError("“" + spec.label + "” takes " + std::to_string(count) +
                         " numbers, with spaces between them. " + spec.help);
    }
    return list;
}

Settings default_review_choices() {
    auto schema = std::make_shared<Schema>();
    schema->add(method_specs());
    schema->add(picture_specs());
    schema->add(sample_specs());
    schema->add(section_specs());
    schema->add(figure_specs());
    return Settings(schema);
}

bool review_choice_applies(const SettingSpec& spec, const Settings& choices) {
    const std::string shape = choices.text("review.section.shape");
    if (spec.key == "review.picture.circle") {
        return choices.flag("review.picture.suppress");
    }
    if (spec.key == "review.sample.medium_index") {
        return choices.has_value("review.sample.refractive_index");
    }
    if (spec.key == "review.section.line" || spec.key == "review.section.circle") {
        return spec.key.ends_with(shape) || shape == "both";
    }
    return !spec.key.starts_with("review.section.") || spec.key.ends_with("shape") ||
           shape != "none";
}

ReconstructionOptions chosen_reconstruction(const Settings& choices, ReconstructionOptions own) {
    if (choices.has_value("review.method")) {
        own.method = method_named(choices.text("review.method"));
    }
    if (choices.has_value("review.fit.drift")) {
        own.correct_drift = choices.text("review.fit.drift") == "corrected";
    }
    if (choices.has_value("review.fit.gates")) {
        own.reject_outliers = choices.text("review.fit.gates") == "left out";
    }
    if (choices.has_value("review.fit.object")) {
        own.phase_only = choices.text("review.fit.object") == "only shifts phase";
    }
    own.prior_scale = choices.optional_number("review.fit.prior_scale").value_or(own.prior_scale);
    return own;
}

void choose_reconstruction(Settings& choices, const Settings& given) {
    if (given.is_given("scan.method")) {
        choices.set("review.method", given.value("scan.method"));
    }
    if (given.is_given("scan.correct_drift")) {
        choices.set("review.fit.drift", given.flag("scan.correct_drift") ? "corrected" : "left in");
    }
    if (given.is_given("scan.reject_outliers")) {
        choices.set("review.fit.gates",
                    given.flag("scan.reject_outliers") ? "left out" : "believed");
    }
    if (given.is_given("scan.phase_only")) {
        choices.set("review.fit.object",
                    given.flag("scan.phase_only") ? "only shifts phase" : "may absorb");
    }
    if (given.is_given("scan.prior_scale")) {
        choices.set("review.fit.prior_scale", given.value("scan.prior_scale"));
    }
}

ReviewOptions chosen_review(const Settings& choices) {
    ReviewOptions options;
    options.suppress_outside = choices.flag("review.picture.suppress");
    if (options.suppress_outside) {
        if (const auto circle = chosen_numbers(choices, "review.picture.circle", 3);
            !circle.empty()) {
            options.lit_circle = Circle{{circle[0], circle[1]}, circle[2]};
        }
    }
    if (const auto box = chosen_numbers(choices, "review.picture.crop", 4); !box.empty()) {
        options.crop = box_at(box, 0);
    }
    options.denoise_px = choices.number("review.picture.denoise_px");
    options.contrast_percent = choices.number("review.picture.contrast_percent");
    options.remove_tilt = choices.flag("review.phase.remove_tilt");
    options.unwrap = choices.flag("review.phase.unwrap");
    return options;
}

std::vector<CropBox> chosen_areas(const Settings& choices) {
    const std::vector<double> numbers = choices.number_list("review.areas");
    if (numbers.size() % 4 != 0) {
        throw InputError("“Areas” takes 4 numbers for each: left, top, width and height.");
    }
    std::vector<CropBox> areas;
    for (std::size_t first = 0; first < numbers.size(); first += 4) {
        areas.push_back(box_at(numbers, first));
    }
    return areas;
}

std::vector<SectionPath> chosen_sections(const Settings& choices, const CropBox& shown) {
    const auto across = [&](double share) {
        return PicturePoint{shown.left + share * (shown.width - 1),
                            shown.top + (shown.height - 1) / 2.0};
    };
    const std::string shape = choices.text("review.section.shape");
    std::vector<SectionPath> paths;
    if (shape == "line" || shape == "both") {
        const auto ends = chosen_numbers(choices, "review.section.line", 4);
        paths.push_back(ends.empty() ? SectionPath{across(0.1), across(0.9)}
                                     : SectionPath{{ends[0], ends[1]}, {ends[2], ends[3]}});
    }
    if (shape == "circle" || shape == "both") {
        const auto given = chosen_numbers(choices, "review.section.circle", 3);
        paths.push_back({.circle = given.empty() ? Circle{across(0.5),
                                                          std::min(shown.width, shown.height) / 4.0}
                                                 : Circle{{given[0], given[1]}, given[2]}});
    }
    return paths;
}

}  // namespace ghostphase
