#include "app/review_options.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "core/analysis/choices.hpp"
#include "core/base/error.hpp"
#include "core/base/text.hpp"

namespace ghostphase {
namespace {

std::vector<std::string> split_at_commas(std::string_view text) {
    std::vector<std::string> words;
    for (std::size_t start = 0; start <= text.size();) {
        const std::size_t end = std::min(text.find(',', start), text.size());
        words.emplace_back(trim(text.substr(start, end - start)));
        start = end + 1;
    }
    return words;
}

/// The numbers of a value such as "12,8.5,20". `form` names them, with a comma between.
std::vector<double> numbers_of(const std::string& name, const std::string& text,
                               std::string_view form) {
    constexpr double farthest_px = 1e4;
    const bool whole = form.starts_with("LEFT");
    const bool in_pixels = !form.starts_with("LOW");
    std::vector<double> numbers;
    bool valid = true;
    for (const std::string& word : split_at_commas(text)) {
        const auto number = parse_number(word);
        valid = valid && number && (!in_pixels || std::abs(*number) <= farthest_px) &&
                (!whole || is_whole(*number));
        numbers.push_back(number.value_or(0));
    }
    if (!valid || std::ssize(numbers) != std::ranges::count(form, ',') + 1) {
        throw InputError(fmt::format("{} {}: give {}, as {}numbers {}with commas between them.",
                                     name, excerpt(text), form, whole ? "whole " : "",
                                     in_pixels ? "of pixels " : ""));
    }
    if (form.ends_with("RADIUS") && numbers.back() <= 0) {
        throw InputError(fmt::format("{}: the radius must be above 0.", name));
    }
    return numbers;
}

using OptionKey = std::pair<const char*, const char*>;

constexpr auto number_options = std::to_array<OptionKey>({
    {"--denoise-px", "review.picture.denoise_px"},
    {"--contrast-percent", "review.picture.contrast_percent"},
    {"--wavelength-nm", "review.sample.wavelength_nm"},
    {"--refractive-index", "review.sample.refractive_index"},
    {"--medium-index", "review.sample.medium_index"},
    {"--magnification", "review.sample.magnification"},
    {"--pixel-um", "review.sample.pixel_um"},
    {"--width-mm", "review.figure.width_mm"},
    {"--font-pt", "review.figure.font_pt"},
    {"--figure-columns", "review.figure.columns"},
});

/// An option that starts with --no- switches its choice off.
constexpr auto switch_options = std::to_array<OptionKey>({
    {"--lit-circle", "review.picture.suppress"},
    {"--remove-tilt", "review.phase.remove_tilt"},
    {"--unwrap", "review.phase.unwrap"},
    {"--optical-path", "review.phase.optical_path"},
    {"--wavelength-nm", "review.phase.optical_path"},
    {"--combine-anyway", "review.fit.combine_anyway"},
    {"--no-title", "review.figure.title"},
    {"--no-caption", "review.figure.caption"},
    {"--no-letters", "review.figure.letters"},
});

void apply_places(const Arguments& arguments, Settings& choices) {
    const auto apply = [&](const char* name, const char* key, std::string_view form) {
        std::vector<double> all;
        for (const std::string& text : arguments.all(name)) {
            std::ranges::copy(numbers_of(name, text, form), std::back_inserter(all));
        }
        if (!all.empty()) {
            choices.set(key, all);
        }
        return !all.empty();
    };
    if (arguments.text("--lit-circle") == "auto") {
        choices.set("review.picture.circle", SettingValue());
    } else {
        apply("--lit-circle", "review.picture.circle", "auto or COLUMN,ROW,RADIUS");
    }
    apply("--crop", "review.picture.crop", "LEFT,TOP,WIDTH,HEIGHT");
    apply("--area", "review.areas", "LEFT,TOP,WIDTH,HEIGHT");
    const bool line = apply("--section-line", "review.section.line", "COLUMN,ROW,COLUMN,ROW");
    if (apply("--section-circle", "review.section.circle", "COLUMN,ROW,RADIUS")) {
        choices.set("review.section.shape", line ? "both" : "circle");
    } else if (line) {
        choices.set("review.section.shape", "line");
    }
}

/// The two halves of PANEL=VALUE.
std::pair<std::string, std::string> panel_and_value(const char* option, const std::string& text) {
    const std::size_t equals = text.find('=');
    const std::vector<std::string> names(panel_names.begin(), panel_names.end());
    if (equals == std::string::npos || std::ranges::count(names, text.substr(0, equals)) == 0) {
        throw InputError(fmt::format("{} {}: begin with a panel's name and =. The panels are {}.",
                                     option, excerpt(text), join(names)));
    }
    return {text.substr(0, equals), text.substr(equals + 1)};
}

void apply_panels(const Arguments& arguments, Settings& choices) {
    if (const auto names = arguments.text("--panels")) {
        choices.set("review.figure.panels", split_at_commas(*names));
    }
    for (const std::string& text : arguments.all("--label")) {
        const auto [panel, label] = panel_and_value("--label", text);
        choices.set("review.figure.label." + panel, label);
    }
    for (const std::string& text : arguments.all("--range")) {
        const auto [panel, ends] = panel_and_value("--range", text);
        choices.set("review.figure.range." + panel, numbers_of("--range", ends, "LOW,HIGH"));
    }
}

Option repeatable_option(const char* name, const char* value_name, const char* help) {
    return {.name = name, .value_name = value_name, .help = help, .repeatable = true};
}

}  // namespace

std::vector<Option> with_measuring_options(std::vector<Option> options) {
    options.insert(
        options.end(),
        {
            {"--flat-field", "INPUT", "A blank scan to divide by, of any size that overlaps"},
            {"--remove-tilt", "", "Take out the typical slope of the phase"},
            {"--unwrap", "", "Unwrap the phase"},
            {"--optical-path", "", "Give the optical path, at bench.wavelength_nm"},
            {"--wavelength-nm", "NM", "Give the optical path at this wavelength"},
            {"--refractive-index", "N", "Give heights, for a sample of this index"},
            {"--medium-index", "N", "The index of what surrounds the sample (1)"},
            repeatable_option("--area", "LEFT,TOP,WIDTH,HEIGHT",
                              "Measure the mean phase, height and transmission of these pixels, "
                              "against the first area"),
        });
    return options;
}

std::vector<Option> with_review_options(std::vector<Option> options) {
    options = with_measuring_options(std::move(options));
    options.insert(
        options.end(),
        {
            {"--analysis", "FILE", "Start from the choices in this analysis.json"},
            {"--saved-analysis", "", "Start from the choices that the session remembers"},
            {"--combine-anyway", "", "Fit sessions together even if they disagree"},
            {"--magnification", "M", "A length on SLM A over the same length on the sample"},
            {"--pixel-um", "UM", "The size of a picture's pixel on the sample, if that is known"},
            {"--lit-circle", "auto|COLUMN,ROW,RADIUS",
             "Blank the noise outside this circle, in pixels"},
            {"--denoise-px", "SIGMA",
             "Blur the complex field by a Gaussian of this standard deviation"},
            {"--crop", "LEFT,TOP,WIDTH,HEIGHT", "Keep only this part, in pixels counted from 0"},
            {"--contrast-percent", "P", "Saturate this share of amplitude, cosine and sine pixels"},
            {"--three-terms", "", "Also write the three terms of each step's correlation image"},
            {"--section-line", "COLUMN,ROW,COLUMN,ROW",
             "Also write a cross-section along this line"},
            {"--section-circle", "COLUMN,ROW,RADIUS",
             "Also write a cross-section round this circle"},
            {"--compare", "INPUT", "A second scan, to subtract and to overlay on cross-sections"},
            {.name = "--figure",
             .value_name = "FORMAT",
             .help = "Also draw labelled figures",
             .choices = {"png", "pdf", "svg"}},
            {"--panels", "NAME,...", "The figure's panels, such as height,amplitude,section_line"},
            {"--width-mm", "MM", "The figure's width (178)"},
            {"--font-pt", "PT", "The size of its labels (8)"},
            {"--figure-columns", "N", "Its pictures side by side"},
            repeatable_option("--label", "PANEL=TEXT", "A panel's heading"),
            repeatable_option("--range", "PANEL=LOW,HIGH", "The ends of a panel's colours or axis"),
            {"--no-title", "", "Leave the figure's title off"},
            {"--no-caption", "", "Leave its caption off"},
            {"--no-letters", "", "Leave (a), (b) and so on off"},
        });
    return options;
}

void apply_review_options(const Arguments& arguments, Settings& choices) {
    for (const auto& [name, key] : number_options) {
        const SettingSpec& spec = choices.schema().at(key);
        if (const auto number = arguments.number(name, spec.minimum, spec.maximum)) {
            choices.set(key, *number);
        }
    }
    for (const auto& [name, key] : switch_options) {
        if (arguments.has(name)) {
            choices.set(key, !std::string_view(name).starts_with("--no-"));
        }
    }
    if (arguments.has("--three-terms")) {
        choices.set("review.view", "three terms");
    }
    apply_places(arguments, choices);
    apply_panels(arguments, choices);
}

}  // namespace ghostphase
