#include "ui/review/review_pictures.hpp"

#include <cmath>

#include "core/analysis/panels.hpp"
#include "ui/pictures/result_layers.hpp"
#include "ui/qt_text.hpp"
#include "ui/theme.hpp"

namespace ghostphase::ui {
namespace {

std::optional<double> pixel_m_of(const Analysis& analysis) {
    return analysis.scale.pixel_um ? std::optional(*analysis.scale.pixel_um * 1e-6) : std::nullopt;
}

std::vector<PictureLayer> term_layers(const Analysis& analysis) {
    std::vector<PictureLayer> layers;
    for (const ThreeTerms& terms : analysis.terms) {
        const auto add = [&](const QString& title, const RealImage& values, ColourRange range) {
            layers.push_back(make_layer(title, analysis.counts->photon_counts ? "/s" : "a.u.",
                                        values, ColourMap::diverging, range, pixel_m_of(analysis)));
        };
        const double spike = std::max(std::abs(terms.spike[0]), 1e-12);
        add("φ = " + rounded_number(terms.step.phi_rad * 180 / pi) + "°: sum", terms.correlation,
            symmetric_range(terms.correlation));
        add("Partial image", terms.partial_image, symmetric_range(terms.partial_image));
        add("Artefact", terms.artefact, symmetric_range(terms.artefact));
        add("Spike", terms.spike, {-spike, spike});
    }
    return layers;
}

}  // namespace

std::vector<PictureLayer> review_layers(const Analysis& analysis) {
    if (!analysis.terms.empty()) {
        return term_layers(analysis);
    }
    if (analysis.main.result.dark_reference) {
        return result_layers(analysis.main.result, {});
    }
    const std::vector<Panel> panels = picture_panels(analysis);
    std::vector<PictureLayer> layers;
    for (const std::string& name : shown_pictures(analysis)) {
        const auto panel = std::ranges::find(panels, name, &Panel::name);
        if (panel == panels.end()) {
            layers.push_back({.placeholder = layers.empty() ? "No phase without a sine step"
                                                            : "These counts do not give this one"});
            continue;
        }
        PictureLayer& layer =
            layers.emplace_back(make_layer(qt(panel->title), qt(panel->unit), panel->values,
                                           panel->map, panel->range, pixel_m_of(analysis)));
        layer.sigma = panel->sigma;
        layer.origin_px = {analysis.counts->width() / 2.0 - analysis.shown.left,
                           analysis.counts->height() / 2.0 - analysis.shown.top};
        layer.corner_px = {analysis.shown.left, analysis.shown.top};
    }
    return layers;
}

PlotContent section_plot(const Analysis& analysis, const Profile& profile) {
    const ProfilePlot plot = profile_plot(analysis, profile, plots_phase(analysis));
    PlotContent content{qt(plot.x_label), qt(plot.y_label)};
    for (const ProfilePlot::Curve& curve : plot.curves) {
        const QRgb measured = content.curves.empty() ? colours::blue : colours::amber;
        content.curves.push_back(
            {qt(curve.label), plot.x, curve.y, curve.is_simulated ? colours::text : measured,
             curve.is_simulated ? Trace::Style::line : Trace::Style::points, curve.sigma});
    }
    return content;
}

}  // namespace ghostphase::ui
