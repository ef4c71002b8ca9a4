#include "app/review_options.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/review/sections.hpp"

namespace ghostphase {
namespace {

constexpr double farthest_px = 1e4;

/// The numbers of a value such as "12,8.5,20". `form` names them, with a comma between.
std::optional<std::vector<double>> numbers_of(const Arguments& arguments, const std::string& name,
                                              std::string_view form, bool whole = false) {
    const std::optional<std::string> text = arguments.text(name);
    if (!text) {
        return std::nullopt;
    }
    std::vector<double> numbers;
    bool valid = true;
    for (std::size_t start = 0; valid && start <= text->size();) {
        const std::size_t end = std::min(text->find(',', start), text->size());
        const auto number = parse_number(trim(std::string_view(*text).substr(start, end - start)));
        valid = number && std::abs(*number) <= farthest_px && (!whole || is_whole(*number));
        numbers.push_back(number.value_or(0));
        start = end + 1;
    }
    if (!valid || std::ssize(numbers) != std::ranges::count(form, ',') + 1) {
        throw InputError(
            fmt::format("{} {}: give {}, as {}numbers of pixels with commas between them.", name,
                        excerpt(*text), form, whole ? "whole " : ""));
    }
    return numbers;
}

std::optional<Circle> circle_of(const Arguments& arguments, const std::string& name,
                                std::string_view form) {
    const auto numbers = numbers_of(arguments, name, form);
    if (!numbers) {
        return std::nullopt;
    }
    const Circle circle{{(*numbers)[0], (*numbers)[1]}, (*numbers)[2]};
    if (circle.radius_px <= 0) {
        throw InputError(fmt::format("{}: the radius must be above 0.", name));
    }
    return circle;
}

ReviewOptions read_review_options(const Arguments& arguments) {
    ReviewOptions options{
        .suppress_outside = arguments.has("--lit-circle"),
        .remove_tilt = arguments.has("--remove-tilt"),
        .denoise_px = arguments.number("--denoise-px", 0, 100).value_or(0),
        .contrast_percent = arguments.number("--contrast-percent", 0, 49).value_or(0),
        .unwrap = arguments.has("--unwrap"),
        .wavelength_nm = arguments.number("--wavelength-nm", 1, 1e7)};
    if (arguments.text("--lit-circle") != "auto") {
        options.lit_circle = circle_of(arguments, "--lit-circle", "auto or COLUMN,ROW,RADIUS");
    }
    if (const auto box = numbers_of(arguments, "--crop", "LEFT,TOP,WIDTH,HEIGHT", true)) {
        const auto at = [&](std::size_t i) { return static_cast<int>((*box)[i]); };
        options.crop = {at(0), at(1), at(2), at(3)};
    }
    return options;
}

}  // namespace

std::vector<Option> with_review_options(std::vector<Option> options) {
    options.insert(
        options.end(),
        {
            {"--flat-field", "INPUT", "A blank scan to divide by, read just as the main input is"},
            {"--lit-circle", "auto|COLUMN,ROW,RADIUS",
             "Blank the noise outside this circle, in pixels"},
            {"--remove-tilt", "", "Take out the typical slope of the phase"},
            {"--denoise-px", "SIGMA",
             "Blur the complex field by a Gaussian of this standard deviation"},
            {"--crop", "LEFT,TOP,WIDTH,HEIGHT", "Keep only this part, in pixels counted from 0"},
            {"--contrast-percent", "P", "Saturate this share of amplitude, cosine and sine pixels"},
            {"--unwrap", "", "Also write the unwrapped phase"},
            {"--wavelength-nm", "NM", "Also write the optical path at this wavelength"},
            {"--three-terms", "", "Also write the three terms of each step's correlation image"},
            {"--section-line", "COLUMN,ROW,COLUMN,ROW",
             "Also write a cross-section along this line"},
            {"--section-circle", "COLUMN,ROW,RADIUS",
             "Also write a cross-section round this circle"},
            {"--compare", "INPUT", "A second scan to overlay on the cross-sections"},
            {.name = "--figure",
             .value_name = "FORMAT",
             .help = "Also draw labelled figures",
             .choices = {"png", "pdf"}},
            {"--pixel-um", "UM", "The size of a picture's pixel, for the scale bars of figures"},
        });
    return options;
}

std::vector<Path> review_inputs(const Arguments& arguments) {
    std::vector<Path> inputs;
    for (const char* name : {"--flat-field", "--compare"}) {
        if (const auto input = arguments.path(name)) {
            inputs.push_back(*input);
        }
    }
    return inputs;
}

ReviewJob::ReviewJob(const Arguments& arguments, const Reconstructor& reconstruct_input)
    : options_(read_review_options(arguments)),
      section_circle_(circle_of(arguments, "--section-circle", "COLUMN,ROW,RADIUS")),
      three_terms_(arguments.has("--three-terms")),
      figure_format_(arguments.text("--figure")),
      pixel_um_(arguments.number("--pixel-um", 1e-6, 1e9)) {
    if (const auto ends = numbers_of(arguments, "--section-line", "COLUMN,ROW,COLUMN,ROW")) {
        section_line_ = {{(*ends)[0], (*ends)[1]}, {(*ends)[2], (*ends)[3]}};
    }
    if (const auto input = arguments.path("--compare")) {
        if (!section_line_ && !section_circle_) {
            throw InputError(
                "--compare overlays a cross-section. Add --section-line or --section-circle.");
        }
        second_scan_ = std::make_shared<Result>(reconstruct_input(*input));
    }
    if (const auto input = arguments.path("--flat-field")) {
        options_.flat_field = std::make_shared<Result>(reconstruct_input(*input));
    }
}

Result ReviewJob::comparable(const Result& result) const {
    return review(result, {.flat_field = options_.flat_field, .denoise_px = options_.denoise_px})
        .result;
}

Reviewed ReviewJob::apply(const Result& result) const {
    const ComplexImage& field = result.field;
    if (second_scan_ && !second_scan_->field.has_shape_of(field)) {
        throw InputError(
            fmt::format("--compare: that scan is {} × {} pixels, and this one {} × {}. Name one of "
                        "the same size.",
                        second_scan_->field.width(), second_scan_->field.height(), field.width(),
                        field.height()));
    }
    if ((section_line_ &&
         section_along(field, section_line_->first, section_line_->second).values.empty()) ||
        (section_circle_ && section_round(field, *section_circle_).values.empty())) {
        throw InputError(fmt::format(
            "The cross-section misses the {} × {} picture. Give it in pixels, counted from 0.",
            field.width(), field.height()));
    }
    return review(result, options_);
}

}  // namespace ghostphase
