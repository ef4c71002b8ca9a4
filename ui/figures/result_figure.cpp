#include "ui/figures/result_figure.hpp"

#include <fmt/core.h>

namespace ghostphase::ui {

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
