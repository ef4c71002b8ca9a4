#include "ui/review/review_pictures.hpp"

#include <cmath>

#include "core/review/sections.hpp"
#include "ui/figures/result_figure.hpp"
#include "ui/pictures/result_layers.hpp"
#include "ui/qt_text.hpp"
#include "ui/review/review_choices.hpp"
#include "ui/theme.hpp"

namespace ghostphase::ui {
namespace {

/// The most worked-up form of the phase takes the first place.
std::vector<PictureLayer> layers_of(const Reviewed& reviewed, const ReviewSource& source) {
    const Result& result = reviewed.result;
    std::vector<PictureLayer> layers =
        result_layers(result, source.pixel_size_m, source.data.photon_counts);
    for (std::size_t i = 1; reviewed.is_transmission && i < layers.size(); ++i) {
        layers[i].unit.clear();
    }
    const bool as_path = !reviewed.optical_path_nm.empty();
    RealImage levels = as_path ? reviewed.optical_path_nm : reviewed.unwrapped_phase_rad;
    if (!levels.empty() && !layers[0].image.isNull()) {
        for (std::size_t i = 0; i < levels.size(); ++i) {
            levels[i] = result.field[i] == 0.0 ? NAN : levels[i];
        }
        layers[0] = make_layer(as_path ? "Optical path" : "Unwrapped phase", as_path ? "nm" : "rad",
                               levels, ColourMap::ocean, robust_range(levels), source.pixel_size_m);
    }
    return layers;
}

/// Empty unless both have a phase and the same size.
ComplexImage phase_difference(const Result& first, const Result& second) {
    if (!first.has_phase || !second.has_phase || first.dark_reference || second.dark_reference ||
        !first.field.has_shape_of(second.field)) {
        return {};
    }
    ComplexImage product = first.field;
    for (std::size_t i = 0; i < product.size(); ++i) {
        product[i] *= std::conj(second.field[i]);
    }
    return product;
}

std::vector<PictureLayer> comparison_layers(const ReviewOutcome& outcome) {
    const auto first = layers_of(outcome.main, *outcome.request.main);
    const auto second = layers_of(*outcome.second, *outcome.request.second);
    const auto named = [](PictureLayer layer, const char* prefix) {
        layer.title.prepend(prefix);
        return layer;
    };
    const ComplexImage difference = phase_difference(outcome.main.result, outcome.second->result);
    const QString title = "Phase, 1 − 2";
    return {named(first[0], "1: "), named(second[0], "2: "),
            difference.empty() ? PictureLayer{.title = title,
                                              .placeholder = "Needs two phase pictures of one size"}
                               : phase_layer(title, difference, outcome.request.main->pixel_size_m),
            named(first[1], "1: "), named(second[1], "2: ")};
}

std::vector<PictureLayer> term_layers(const ReviewOutcome& outcome) {
    std::vector<PictureLayer> layers;
    for (const ThreeTerms& terms : outcome.terms) {
        const auto add = [&](const QString& title, const RealImage& values, ColourRange range) {
            layers.push_back(
                make_layer(title, outcome.request.main->data.photon_counts ? "/s" : "a.u.", values,
                           ColourMap::diverging, range, outcome.request.main->pixel_size_m));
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

/// `factor` times as many pixels a side as the picture that the path was drawn on.
Section take_section(const ComplexImage& field, const SectionPath& path, double factor) {
    const auto scaled = [factor](PicturePoint point) {
        return PicturePoint{(point.column + 0.5) * factor - 0.5, (point.row + 0.5) * factor - 0.5};
    };
    if (path.shape == SectionPath::Shape::circle) {
        return section_round(field, {scaled(path.circle.centre), path.circle.radius_px * factor});
    }
    Section section = section_along(field, scaled(path.from), scaled(path.to));
    for (double& position : section.positions) {
        position /= factor;
    }
    return section;
}

SectionPath section_path(const ReviewOutcome& outcome) {
    const ComplexImage& field = outcome.main.result.field;
    return chosen_section(outcome.request.choices, field.width(), field.height());
}

std::optional<double> pixel_um(const ReviewSource& source) {
    return source.pixel_size_m ? std::optional(*source.pixel_size_m * 1e6) : std::nullopt;
}

void add_section(Figure& figure, const ReviewOutcome& outcome) {
    const PlotContent plot = section_plot(outcome);
    if (plot.curves.empty()) {
        return;
    }
    const SectionPath path = section_path(outcome);
    if (auto* picture = std::get_if<PicturePanel>(&figure.panels.front())) {
        if (path.shape == SectionPath::Shape::line) {
            picture->section_line = {path.from, path.to};
        } else {
            picture->section_circle = path.circle;
        }
    }
    PlotPanel panel{"Cross-section", plot.x_label.toStdString(), plot.y_label.toStdString()};
    for (const Trace& trace : plot.curves) {
        panel.curves.push_back(
            {trace.name.toStdString(), trace.x, trace.y, trace.style == Trace::Style::points});
    }
    figure.panels.emplace_back(panel);
}

}  // namespace

std::vector<PictureLayer> review_layers(const ReviewOutcome& outcome) {
    if (!outcome.terms.empty()) {
        return term_layers(outcome);
    }
    auto layers = outcome.second ? comparison_layers(outcome)
                                 : layers_of(outcome.main, *outcome.request.main);
    if (const auto crop = chosen_review(outcome.request.choices).crop) {
        const ScanData& data = outcome.request.main->data;
        for (PictureLayer& layer : layers) {
            layer.origin_px =
                QPointF(data.width() / 2.0 - crop->left, data.height() / 2.0 - crop->top) *
                layer.values.width() / crop->width;
        }
    }
    return layers;
}

PlotContent section_plot(const ReviewOutcome& outcome) {
    const SectionPath path = section_path(outcome);
    const Result& main = outcome.main.result;
    if (path.shape == SectionPath::Shape::none || !outcome.terms.empty() || main.dark_reference) {
        return {};
    }
    const bool phase =
        main.has_phase && outcome.request.choices.text("review.section.quantity") == "phase";
    const auto pixel_m = outcome.request.main->pixel_size_m;
    const bool in_mm = pixel_m && path.shape == SectionPath::Shape::line;
    PlotContent plot{
        in_mm ? "distance (mm)" : "distance (px)",
        phase ? "phase (rad)"
              : "amplitude (" + field_unit(outcome.request.main->data.photon_counts) + ")"};
    if (!phase && outcome.main.is_transmission) {
        plot.y_label = "amplitude";
    }
    if (path.shape == SectionPath::Shape::circle) {
        plot.x_label = "angle (rad)";
    }

    const Reviewed& guide = outcome.simulated ? *outcome.simulated : outcome.main;
    const auto add = [&](const Reviewed& reviewed, Trace trace) {
        const ComplexImage& field = reviewed.result.field;
        const double factor = 1.0 * field.width() / main.field.width();
        const bool follows = &reviewed != &guide && field.has_shape_of(main.field);
        const Section section = take_section(field, path, factor);
        for (const double position : section.positions) {
            trace.x.push_back(in_mm ? position * *pixel_m * 1e3 : position);
        }
        if (!phase) {
            trace.y = section.amplitude();
        } else if (follows) {
            trace.y = section.phase_near_rad(take_section(guide.result.field, path, 1));
        } else {
            trace.y = section.phase_rad();
        }
        plot.curves.push_back(std::move(trace));
    };
    add(outcome.main, {outcome.request.main->name, {}, {}, colours::blue, Trace::Style::points});
    if (outcome.second) {
        add(*outcome.second,
            {outcome.request.second->name, {}, {}, colours::amber, Trace::Style::points});
    }
    if (outcome.simulated) {
        add(*outcome.simulated, {"simulated, no noise", {}, {}, colours::text});
    }
    return plot;
}

Figure review_figure(const ReviewOutcome& outcome) {
    const ReviewSource& source = *outcome.request.main;
    Figure figure = outcome.terms.empty()
                        ? result_figure(outcome.main, pixel_um(source), source.data.photon_counts)
                        : three_terms_figure(outcome.terms, source.data.photon_counts);
    figure.title = source.name.toStdString();
    if (source.info && source.info->simulated) {
        figure.caption += " The counts are simulated.";
    }
    if (outcome.second) {
        const ReviewSource& second = *outcome.request.second;
        const Figure other = result_figure(*outcome.second, pixel_um(second));
        figure.columns = static_cast<int>(figure.panels.size());
        figure.panels.insert(figure.panels.end(), other.panels.begin(), other.panels.end());
        figure.title += " (first) and " + second.name.toStdString();
        figure.caption += " Second scan: " + other.caption;
        if (second.info && second.info->simulated) {
            figure.caption += " Its counts are simulated.";
        }
    }
    add_section(figure, outcome);
    return figure;
}

}  // namespace ghostphase::ui
