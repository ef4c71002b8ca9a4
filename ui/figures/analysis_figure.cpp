#include "ui/figures/analysis_figure.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/analysis/panels.hpp"
#include "core/analysis/wording.hpp"
#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "ui/figures/result_figure.hpp"

namespace ghostphase::ui {
namespace {

Quantity quantity_drawn_in(ColourMap map) {
    for (const Quantity quantity : {Quantity::phase, Quantity::signed_value, Quantity::magnitude}) {
        if (colour_map_of(quantity) == map) {
            return quantity;
        }
    }
    return Quantity::level;
}

std::optional<std::pair<double, double>> chosen_range(const Settings& choices,
                                                      const std::string& name) {
    const auto ends = chosen_numbers(choices, "review.figure.range." + name, 2);
    if (!ends.empty() && !(ends[0] < ends[1])) {
        throw InputError(fmt::format("The range of the panel {} must run from low to high.", name));
    }
    return ends.empty() ? std::nullopt : std::optional(std::pair(ends[0], ends[1]));
}

std::string chosen_label(const Settings& choices, const std::string& name, const std::string& own) {
    const std::string key = "review.figure.label." + name;
    return choices.has_value(key) ? choices.text(key) : own;
}

PicturePanel picture_of(const Analysis& analysis, const Panel& panel) {
    const Settings& choices = analysis.request.choices;
    return {.title = chosen_label(choices, panel.name, panel.title),
            .values = panel.values,
            .quantity = quantity_drawn_in(panel.map),
            .colour_label = panel.unit,
            .range = chosen_range(choices, panel.name)
                         .value_or(std::pair(panel.range.low, panel.range.high)),
            .pixel_um = analysis.scale.pixel_um,
            .lit_circle = analysis.main.lit_circle};
}

void add_path(PicturePanel& picture, const SectionPath& path, const CropBox& shown) {
    const auto moved = [&](PicturePoint point) {
        return PicturePoint{point.column - shown.left, point.row - shown.top};
    };
    if (path.circle) {
        picture.section_circle = {moved(path.circle->centre), path.circle->radius_px};
    } else {
        picture.section_line = {moved(path.from), moved(path.to)};
    }
}

PlotPanel plot_of(const Analysis& analysis, const Profile& profile, bool of_phase) {
    const ProfilePlot plot = profile_plot(analysis, profile, of_phase);
    PlotPanel panel{plot.title, plot.x_label, plot.y_label};
    panel.y_from_zero = !of_phase;
    for (const ProfilePlot::Curve& curve : plot.curves) {
        panel.curves.push_back({plot.curves.size() > 1 ? curve.label : "", plot.x, curve.y,
                                !curve.is_simulated, curve.sigma});
    }
    return panel;
}

/// With the title, the caption and the sizes that were chosen.
Figure framed(const Analysis& analysis, Figure figure) {
    const Settings& choices = analysis.request.choices;
    figure.title = choices.flag("review.figure.title") ? figure.title : "";
    figure.caption = choices.flag("review.figure.caption") ? figure.caption : "";
    figure.is_lettered = choices.flag("review.figure.letters");
    figure.width_mm = choices.number("review.figure.width_mm");
    figure.font_pt = choices.number("review.figure.font_pt");
    figure.columns = static_cast<int>(choices.optional_number("review.figure.columns").value_or(0));
    return figure;
}

}  // namespace

std::vector<std::string> available_panels(const Analysis& analysis) {
    std::vector<std::string> names;
    for (const Panel& panel : picture_panels(analysis)) {
        names.push_back(panel.name);
    }
    for (const Profile& profile : analysis.profiles) {
        names.push_back(profile.path.name());
    }
    return names;
}

std::vector<std::string> chosen_panels(const Analysis& analysis) {
    std::vector<std::string> names = analysis.request.choices.text_list("review.figure.panels");
    if (names.empty()) {
        names = shown_pictures(analysis);
        for (const Profile& profile : analysis.profiles) {
            names.push_back(profile.path.name());
        }
        const std::vector<std::string> available = available_panels(analysis);
        std::erase_if(names,
                      [&](const auto& name) { return std::ranges::count(available, name) == 0; });
    }
    return names;
}

Figure analysis_figure(const Analysis& analysis) {
    const Settings& choices = analysis.request.choices;
    Figure figure{analysis.request.main->name, figure_caption(analysis)};
    const std::vector<Panel> pictures = picture_panels(analysis);
    std::vector<const Profile*> drawn_profiles;
    for (const std::string& name : chosen_panels(analysis)) {
        const auto picture = std::ranges::find(pictures, name, &Panel::name);
        const auto profile = std::ranges::find(analysis.profiles, name,
                                               [](const Profile& one) { return one.path.name(); });
        if (picture != pictures.end()) {
            figure.panels.emplace_back(picture_of(analysis, *picture));
        } else if (profile != analysis.profiles.end()) {
            PlotPanel plot = plot_of(analysis, *profile, plots_phase(analysis));
            plot.title = chosen_label(choices, name, plot.title);
            plot.y_range = chosen_range(choices, name);
            figure.panels.emplace_back(std::move(plot));
            drawn_profiles.push_back(&*profile);
        } else {
            throw InputError(fmt::format("There is no panel \"{}\" here. Choose among: {}.",
                                         excerpt(name), join(available_panels(analysis))));
        }
    }
    for (FigurePanel& panel : figure.panels) {
        if (auto* first = std::get_if<PicturePanel>(&panel)) {
            for (const Profile* profile : drawn_profiles) {
                add_path(*first, profile->path, analysis.shown);
            }
            for (const Area& area : analysis.areas) {
                first->areas.push_back({area.box.left - analysis.shown.left,
                                        area.box.top - analysis.shown.top, area.box.width,
                                        area.box.height});
            }
            break;
        }
    }
    return framed(analysis, std::move(figure));
}

Figure profile_figure(const Analysis& analysis, const Profile& profile) {
    Figure figure{analysis.request.main->name, figure_caption(analysis)};
    const bool has_phase = analysis.main.result.has_phase;
    for (const Panel& panel : picture_panels(analysis)) {
        if (panel.name == (has_phase ? analysis.level.name : "amplitude")) {
            PicturePanel picture = picture_of(analysis, panel);
            add_path(picture, profile.path, analysis.shown);
            figure.panels.emplace_back(std::move(picture));
        }
    }
    if (has_phase) {
        figure.panels.emplace_back(plot_of(analysis, profile, true));
    }
    figure.panels.emplace_back(plot_of(analysis, profile, false));
    return framed(analysis, std::move(figure));
}

Figure terms_figure(const Analysis& analysis) {
    Figure figure = three_terms_figure(analysis.terms, analysis.counts->photon_counts);
    if (analysis.request.main->is_simulated()) {
        figure.caption += " The counts are simulated.";
    }
    figure = framed(analysis, std::move(figure));
    // A step's four pictures belong in one row, if there is room.
    constexpr double mm_per_point_of_font = 20;
    if (figure.columns == 0 && *figure.width_mm >= mm_per_point_of_font * figure.font_pt) {
        figure.columns = 4;
    }
    return figure;
}

}  // namespace ghostphase::ui
