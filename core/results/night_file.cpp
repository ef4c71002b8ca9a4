#include "core/results/night_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <nlohmann/json.hpp>

#include "core/base/text.hpp"

namespace ghostphase {
namespace {

constexpr double sheet_width = 900;
constexpr double plot_left = 80;
constexpr double plot_width = sheet_width - plot_left - 20;
constexpr double plot_top = 64;
constexpr double panel_height = 130;
constexpr double panel_pitch = panel_height + 28;
constexpr auto left_out_colour = "#d55e00";

bool has_values(const Night::Curve& curve) {
    return std::ranges::any_of(curve.values, [](double value) { return !std::isnan(value); });
}

/// From 0 to what the used gates reach, with room to see the others leave it.
double top_for(std::initializer_list<const Night::Curve*> curves) {
    double used = 0;
    double all = 0;
    for (const Night::Curve* curve : curves) {
        used = std::max(used, curve->highest_used);
        for (const double value : curve->values) {
            all = std::fmax(all, value);
        }
    }
    return std::max(1.08 * (used > 0 ? std::min(all, 1.6 * used) : all), 1e-9);
}

std::vector<double> round_values(double low, double high, int about) {
    const double rough = (high - low) / about;
    const double decade = std::pow(10, std::floor(std::log10(rough)));
    const double step = decade * (rough > 5 * decade ? 10 : rough > 2 * decade ? 5 : 2);
    std::vector<double> values;
    for (int tick = 0; tick <= about && (std::ceil(low / step) + tick) * step <= high; ++tick) {
        values.push_back((std::ceil(low / step) + tick) * step);
    }
    return values;
}

/// `text` is the program's own, and holds no markup.
std::string svg_text(double x, double y, std::string_view text, std::string_view style = "") {
    return fmt::format("<text x='{:.1f}' y='{:.1f}' {}>{}</text>\n", x, y, style, text);
}

std::string svg_marks(const Night& night, const NightPlot& plot, double top) {
    const auto x_of = [&](double time_s) { return plot_left + plot_width * time_s / plot.end_s; };
    std::string svg;
    for (const auto& [begin_s, end_s] : night.left_out) {
        svg += fmt::format(
            "<rect x='{:.1f}' y='{}' width='{:.1f}' height='{}' fill='{}' opacity='0.3'/>\n",
            x_of(begin_s), top, std::max(x_of(end_s) - x_of(begin_s), 2.0), panel_height,
            left_out_colour);
    }
    for (const auto& [time_s, gap_s] : night.pauses) {
        svg += fmt::format(
            "<path d='M{:.1f} {}v{}' stroke='#555' stroke-dasharray='4 3'><title>pause of "
            "{}</title></path>\n",
            x_of(time_s), top, panel_height, format_duration(gap_s));
    }
    return svg;
}

std::string svg_panel(const Night& night, const NightPlot& plot, const NightPlot::Panel& panel,
                      double top) {
    const auto y_of = [&](double value) {
        return top +
               panel_height * std::clamp((panel.high - value) / (panel.high - panel.low), 0.0, 1.0);
    };
    std::string svg = svg_marks(night, plot, top) + svg_text(plot_left, top - 6, panel.label);
    for (const double value : round_values(panel.low, panel.high, 4)) {
        svg += fmt::format("<path d='M{} {:.1f}h{}' stroke='#ddd'/>\n", plot_left, y_of(value),
                           plot_width);
        svg += svg_text(plot_left - 6, y_of(value) + 4, fmt::format("{:g}", value),
                        "text-anchor='end'");
    }
    constexpr std::array colours = {"#0072b2", "#009e73"};
    for (std::size_t k = 0; k < panel.lines.size(); ++k) {
        std::string path;
        bool is_joined = false;
        for (std::size_t i = 0; i < night.time_s.size(); ++i) {
            const double value = (*panel.lines[k].values)[i];
            if (!std::isnan(value)) {
                path +=
                    fmt::format("{}{:.1f} {:.1f}", is_joined ? 'L' : 'M',
                                plot_left + plot_width * night.time_s[i] / plot.end_s, y_of(value));
            }
            is_joined = !std::isnan(value);
        }
        svg += fmt::format("<path d='{}' fill='none' stroke='{}' stroke-width='1.3'/>\n", path,
                           colours.at(k));
        svg += svg_text(plot_left + 130 + 50 * static_cast<double>(k), top - 6, panel.lines[k].name,
                        fmt::format("fill='{}'", colours.at(k)));
    }
    return svg +
           fmt::format("<rect x='{}' y='{}' width='{}' height='{}' fill='none' stroke='#555'/>\n",
                       plot_left, top, plot_width, panel_height);
}

std::string night_svg(const Night& night, std::string_view line) {
    const NightPlot plot(night);
    const double bottom =
        plot_top + panel_pitch * static_cast<double>(plot.panels.size() - 1) + panel_height;
    std::string svg = fmt::format(
        "<?xml version='1.0' encoding='UTF-8'?>\n<svg xmlns='http://www.w3.org/2000/svg' "
        "width='{0}' "
        "height='{1}' viewBox='0 0 {0} {1}' font-family='sans-serif' font-size='12'>\n"
        "<rect width='{0}' height='{1}' fill='white'/>\n",
        sheet_width, bottom + 46);
    constexpr std::size_t line_length = 125;
    const std::size_t cut = line.size() > line_length
                                ? std::min(line.rfind(' ', line_length), line.size())
                                : line.size();
    svg += svg_text(20, 20, line.substr(0, cut)) + svg_text(20, 36, trim(line.substr(cut)));
    for (std::size_t k = 0; k < plot.panels.size(); ++k) {
        svg +=
            svg_panel(night, plot, plot.panels[k], plot_top + panel_pitch * static_cast<double>(k));
    }
    for (const double time : round_values(0, plot.end_s / plot.time_unit_s, 10)) {
        svg += svg_text(plot_left + plot_width * time * plot.time_unit_s / plot.end_s, bottom + 16,
                        fmt::format("{:g}", time), "text-anchor='middle'");
    }
    svg +=
        svg_text(plot_left + plot_width / 2, bottom + 36, plot.time_label, "text-anchor='middle'");
    svg += svg_text(plot_left + plot_width, bottom + 36, "shaded: left out · dashed: pause",
                    "text-anchor='end'");
    return svg + "</svg>\n";
}

}  // namespace

NightPlot::NightPlot(const Night& night) {
    if (has_values(night.singles_a_hz) || has_values(night.singles_b_hz)) {
        panels.push_back(
            {"singles (1/s)",
             {{"arm A", &night.singles_a_hz.values}, {"arm B", &night.singles_b_hz.values}},
             0,
             top_for({&night.singles_a_hz, &night.singles_b_hz})});
    }
    panels.push_back({"coincidences (1/s)",
                      {{"", &night.coincidences_hz.values}},
                      0,
                      top_for({&night.coincidences_hz})});
    Panel drift{"drift (factor)", {{"", &night.drift.values}}, 0.95, 1.05};
    for (const double gain : night.drift.values) {
        drift.low = std::fmin(drift.low, gain - 0.02);
        drift.high = std::fmax(drift.high, gain + 0.02);
    }
    panels.push_back(drift);

    end_s = std::max(night.end_s, 1e-9);
    time_unit_s = end_s > 3 * 3600 ? 3600 : end_s > 1000 ? 60 : 1;
    time_label = fmt::format("bench time ({})", time_unit_s > 60  ? "h"
                                                : time_unit_s > 1 ? "min"
                                                                  : "s");
}

void write_night_file(const Path& folder, const Result& result) {
    if (result.night && result.verdict && !result.night->time_s.empty()) {
        replace_file(folder / night_file_name, night_svg(*result.night, result.verdict->line));
    } else if (std::error_code error; exists(folder / "result.h5", error)) {
        remove(folder / night_file_name, error);
    }
}

void summarise_verdict(const Result& result, nlohmann::ordered_json& summary) {
    summary["verdict"] = result.verdict ? result.verdict->line : "";
    nlohmann::ordered_json& left_out = summary["left_out"] = nlohmann::ordered_json::array();
    for (const LeftOut& row :
         result.verdict ? std::span(result.verdict->left_out) : std::span<const LeftOut>()) {
        left_out.push_back({{"index", row.index}, {"reason", row.reason}});
    }
}

}  // namespace ghostphase
