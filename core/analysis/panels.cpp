#include "core/analysis/panels.hpp"

#include <algorithm>
#include <cctype>

#include "core/base/geometry.hpp"
#include "core/results/result_pictures.hpp"

namespace ghostphase {
namespace {

RealImage blank_where_dark(RealImage values, const ComplexImage& field, double factor = 1) {
    for (std::size_t i = 0; i < values.size(); ++i) {
        values[i] = field[i] == 0.0 ? NAN : values[i] * factor;
    }
    return values;
}

Panel phase_of(const Result& result) {
    const RealImage phase_rad = map_pixels(result.field, [](Complex c) { return std::arg(c); });
    return {"phase",
            "Phase",
            "rad",
            blank_where_dark(phase_rad, result.field),
            ColourMap::phase,
            phase_range,
            result.phase_sigma_rad};
}

Panel amplitude_panel_of(const Analysis& analysis, const Reviewed& reviewed) {
    const RealImage amplitude = amplitude_of(reviewed.result.field);
    return {"amplitude",           reviewed.is_transmission ? "Transmission" : "Amplitude",
            analysis.field_unit(), amplitude,
            ColourMap::ember,      range_from_zero(amplitude)};
}

/// From the plain phase to its most worked-up form.
std::vector<Panel> phase_panels(const Analysis& analysis, const Reviewed& reviewed) {
    const Result& result = reviewed.result;
    std::vector<Panel> panels = {phase_of(result)};
    const auto add = [&](const char* name, const char* title, const char* unit,
                         const RealImage& values, double factor, double per_rad) {
        if (!values.empty()) {
            const RealImage levels = blank_where_dark(values, result.field, factor);
            panels.push_back({name, title, unit, levels, ColourMap::ocean, robust_range(levels),
                              blank_where_dark(result.phase_sigma_rad, result.field, per_rad)});
        }
    };
    const SampleScale& scale = analysis.scale;
    add("unwrapped_phase", "Unwrapped phase", "rad", reviewed.unwrapped_phase_rad, 1, 1);
    add("optical_path", "Optical path", "nm", reviewed.optical_path_nm, 1, scale.path_nm_per_rad());
    if (scale.index_step) {
        add("height", "Height", "nm", reviewed.optical_path_nm, 1 / *scale.index_step,
            std::abs(scale.height_nm_per_rad()));
    }
    return panels;
}

void add_second(std::vector<Panel>& panels, Panel second, const std::string& name) {
    if (const auto first = std::ranges::find(panels, second.name, &Panel::name);
        first != panels.end()) {
        first->range = second.range = {std::min(first->range.low, second.range.low),
                                       std::max(first->range.high, second.range.high)};
        first->title.insert(0, "1: ");
    }
    second.name = name;
    second.title.insert(0, "2: ");
    panels.push_back(std::move(second));
}

void add_comparison(std::vector<Panel>& panels, const Analysis& analysis) {
    const Comparison& comparison = *analysis.comparison;
    const Reviewed& second = comparison.second;
    if (second.result.dark_reference) {
        return;
    }
    if (second.result.has_phase) {
        add_second(panels, phase_panels(analysis, second).back(), "second_phase");
    }
    Panel amplitude = amplitude_panel_of(analysis, second);
    const std::string title = amplitude.title;
    add_second(panels, std::move(amplitude), "second_amplitude");
    if (const RealImage& difference = comparison.phase_difference_rad; !difference.empty()) {
        // The dark corners' noise has no say in the range.
        const double reach_rad = std::clamp(3 * comparison.rms_rad.value_or(pi), 1e-9, pi);
        panels.push_back({"difference",
                          "Phase, 1 − 2",
                          "rad",
                          difference,
                          ColourMap::diverging,
                          {-reach_rad, reach_rad}});
    }
    panels.push_back({"amplitude_difference", title + ", 1 − 2", analysis.field_unit(),
                      comparison.amplitude_difference, ColourMap::diverging,
                      symmetric_range(comparison.amplitude_difference)});
}

std::vector<double> times(std::vector<double> values, double factor) {
    for (double& value : values) {
        value *= factor;
    }
    return values;
}

/// Noise must not wrap a curve about ±π, away from the simulated one that it is drawn over. A scan
/// of another object is left as it is.
void draw_near(std::vector<double>& phases_rad, const std::vector<double>& guide_rad) {
    double agreement = 0;
    for (std::size_t i = 0; i < phases_rad.size(); ++i) {
        const double gap_rad = phases_rad[i] - guide_rad[i];
        agreement += std::isfinite(gap_rad) ? std::cos(gap_rad) - 0.5 : 0;
    }
    for (std::size_t i = 0; i < phases_rad.size() && agreement > 0; ++i) {
        phases_rad[i] = guide_rad[i] + wrap_phase(phases_rad[i] - guide_rad[i]);
    }
}

std::string with_unit(std::string name, const std::string& unit) {
    name[0] = static_cast<char>(std::tolower(name[0]));
    return unit.empty() ? name : name + " (" + unit + ")";
}

}  // namespace

std::vector<Panel> picture_panels(const Analysis& analysis) {
    const Result& result = analysis.main.result;
    if (result.dark_reference) {
        return {};
    }
    std::vector<Panel> panels;
    if (result.has_phase) {
        panels = phase_panels(analysis, analysis.main);
    }
    panels.push_back(amplitude_panel_of(analysis, analysis.main));
    const ColourRange partial = partial_image_range(result);
    const std::string unit = analysis.field_unit();
    panels.push_back({"cos", "Cosine", unit, result.cos, ColourMap::diverging, partial});
    if (result.has_phase) {
        panels.push_back({"sin", "Sine", unit, result.sin, ColourMap::diverging, partial});
    }
    if (result.has_phase && !result.phase_sigma_rad.empty()) {
        const RealImage sigma_rad = blank_where_dark(result.phase_sigma_rad, result.field);
        panels.push_back({"phase_sigma", "Error bar of the phase", "rad", sigma_rad,
                          ColourMap::ocean, range_from_zero(sigma_rad)});
    }
    if (analysis.comparison) {
        add_comparison(panels, analysis);
    }
    return panels;
}

std::vector<std::string> shown_pictures(const Analysis& analysis) {
    if (analysis.comparison) {
        return {analysis.level.name, "second_phase",     "difference",
                "amplitude",         "second_amplitude", "amplitude_difference"};
    }
    return {analysis.level.name, "amplitude", "cos", "sin"};
}

bool plots_phase(const Analysis& analysis) {
    return analysis.main.result.has_phase &&
           analysis.request.choices.text("review.section.quantity") == "phase";
}

ProfilePlot profile_plot(const Analysis& analysis, const Profile& profile, bool of_phase) {
    const PhaseLevel& level = analysis.level;
    const std::string amplitude = analysis.main.is_transmission ? "Transmission" : "Amplitude";
    ProfilePlot plot{.title = (of_phase ? level.title : amplitude) +
                              (profile.path.circle ? " round the circle" : " along the line"),
                     .x_label = profile.path.circle ? "angle (rad)" : "distance (px)",
                     .y_label = of_phase ? with_unit(level.title, level.unit)
                                         : with_unit(amplitude, analysis.field_unit()),
                     .x = profile.positions};
    if (const auto pixel_um = analysis.scale.pixel_um; pixel_um && !profile.path.circle) {
        const bool in_mm = *pixel_um * profile.positions.back() >= 2000;
        plot.x_label = in_mm ? "distance (mm)" : "distance (µm)";
        plot.x = times(plot.x, *pixel_um / (in_mm ? 1000 : 1));
    }
    const ProfileCurve& last = profile.curves.back();
    for (const ProfileCurve& curve : profile.curves) {
        std::vector<double> level_rad = curve.level_rad;
        if (!level.is_unwrapped && last.name == "simulated") {
            draw_near(level_rad, last.level_rad);
        }
        plot.curves.push_back({curve.label,
                               of_phase ? times(level_rad, level.per_rad) : curve.amplitude,
                               of_phase ? times(curve.phase_sigma_rad, std::abs(level.per_rad))
                                        : curve.amplitude_sigma,
                               curve.name == "simulated"});
    }
    return plot;
}

}  // namespace ghostphase
