#include "ui/figures/section_figure.hpp"

#include <algorithm>

#include "core/base/geometry.hpp"

namespace ghostphase::ui {
namespace {

std::string position_label(bool is_circle) {
    return is_circle ? "angle round the circle (rad)" : "distance along the line (px)";
}

/// A scan of another object must not be wrapped round this one's curve.
bool resembles(const Section& section, const Section& guide) {
    double agreement = 0;
    for (std::size_t i = 0; i < std::min(section.values.size(), guide.values.size()); ++i) {
        agreement += std::cos(std::arg(section.values[i]) - std::arg(guide.values[i]));
    }
    return agreement > 0.5 * static_cast<double>(section.values.size());
}

/// The whole turns that take the wraps out of a curve, but not its true steps of π.
std::vector<double> unwrapping_rad(const std::vector<double>& phases_rad) {
    std::vector<double> turns_rad(phases_rad.size());
    for (std::size_t i = 1; i < phases_rad.size(); ++i) {
        const double jump = phases_rad[i] - phases_rad[i - 1];
        turns_rad[i] =
            turns_rad[i - 1] - (std::abs(jump) > 1.5 * pi ? std::copysign(two_pi, jump) : 0);
    }
    const double middle = turns_rad.empty() ? 0 : turns_rad[turns_rad.size() / 2];
    for (double& turn : turns_rad) {
        turn -= middle;
    }
    return turns_rad;
}

}  // namespace

PlotPanel phase_section_panel(const std::string& title, const std::vector<NamedSection>& sections,
                              bool is_circle) {
    const auto guide = std::ranges::find_if(sections, &NamedSection::is_expected);
    PlotPanel panel{title, position_label(is_circle), "phase (rad)"};
    for (const auto& [name, section, is_expected] : sections) {
        std::vector<double> phases_rad = section.phase_rad();
        if (guide != sections.end() && resembles(section, guide->section)) {
            std::ranges::transform(section.phase_near_rad(guide->section),
                                   unwrapping_rad(guide->section.phase_rad()), phases_rad.begin(),
                                   std::plus());
        }
        panel.curves.push_back({name, section.positions, phases_rad, !is_expected});
    }
    return panel;
}

}  // namespace ghostphase::ui
