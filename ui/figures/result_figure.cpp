#include "ui/figures/result_figure.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/text.hpp"
#include "core/reconstruction/reconstruct.hpp"

namespace ghostphase::ui {
namespace {

std::string caption_of(const Reviewed& reviewed) {
    const Result& result = reviewed.result;
    std::string caption = fmt::format("Method: {}, from {} measurements.",
                                      method_name(result.method), result.measurements);
    if (result.estimated_error_rad) {
        caption += fmt::format(" Estimated phase error: {:.2g} rad.", *result.estimated_error_rad);
    }
    if (!reviewed.steps.empty()) {
        caption += fmt::format(" Processing: {}.", join(reviewed.steps, "; "));
    }
    for (const std::string& warning : result.warnings) {
        caption += "\nWarning: " + warning;
    }
    return caption;
}

}  // namespace

PicturePanel phase_panel(const std::string& title, const ComplexImage& field) {
    return {title, map_pixels(field, [](Complex pixel) { return std::arg(pixel); }),
            Quantity::phase, "phase (rad)"};
}

PicturePanel amplitude_panel(const std::string& title, const ComplexImage& field,
                             const std::string& units) {
    return {title, amplitude_of(field), Quantity::magnitude, units};
}

PicturePanel signed_panel(const std::string& title, const RealImage& values,
                          const std::string& units) {
    return {title, values, Quantity::signed_value, units};
}

Figure result_figure(const Reviewed& reviewed, std::optional<double> pixel_um, bool photon_counts) {
    const Result& result = reviewed.result;
    const std::string units = reviewed.is_transmission
                                  ? "transmission"
                                  : (photon_counts ? "√(counts/s)" : "arbitrary units");
    std::vector<PicturePanel> panels;
    if (result.has_phase) {
        panels = {phase_panel("Phase", result.field),
                  amplitude_panel("Amplitude", result.field, units),
                  signed_panel("Cosine image", result.cos, units),
                  signed_panel("Sine image", result.sin, units)};
    } else {
        panels = {signed_panel("Cosine image", result.cos, units)};
    }
    if (!reviewed.unwrapped_phase_rad.empty()) {
        panels.push_back(
            {"Unwrapped phase", reviewed.unwrapped_phase_rad, Quantity::level, "phase (rad)"});
    }
    if (!reviewed.optical_path_nm.empty()) {
        panels.push_back(
            {"Optical path", reviewed.optical_path_nm, Quantity::level, "optical path (nm)"});
    }
    Figure figure{.caption = caption_of(reviewed), .columns = panels.size() > 4 ? 3 : 2};
    for (PicturePanel& panel : panels) {
        panel.pixel_um = pixel_um;
        panel.lit_circle = reviewed.lit_circle;
        figure.panels.emplace_back(std::move(panel));
    }
    return figure;
}

Figure three_terms_figure(const std::vector<ThreeTerms>& terms, bool photon_counts) {
    Figure figure{.title = "The three terms of the correlation image",
                  .caption =
                      "Method: correlation. In each row, the first picture is the sum of the other "
                      "three, and all four share one colour scale, which the top left corner may "
                      "far exceed. The artefact comes from the object's power spectrum; the spike "
                      "is left by subtracting the mean rate.",
                  .columns = 4};
    const std::string units = photon_counts ? "counts/s" : "arbitrary units";
    for (const ThreeTerms& term : terms) {
        const ColourRange range = symmetric_range(term.correlation);
        const double phi_deg = std::round(term.step.phi_rad * 180 / pi) + 0.0;
        for (PicturePanel panel :
             {signed_panel(fmt::format("Correlation image, φ = {:g}°", phi_deg), term.correlation,
                           units),
              signed_panel("1: partial image", term.partial_image, units),
              signed_panel("2: artefact", term.artefact, units),
              signed_panel(fmt::format("3: spike, {:.3g} at top left", term.spike[0]), term.spike,
                           units)}) {
            panel.range = {range.low, range.high};
            figure.panels.emplace_back(std::move(panel));
        }
    }
    return figure;
}

}  // namespace ghostphase::ui
