#pragma once

#include <array>
#include <span>
#include <string_view>

namespace ghostphase {

/// How a panel departs from its holograms, as `calibrate response` finds it. The first terms
/// describe its pixels. The last are free of physics, and take up what those leave.
struct PanelResponse {
    /// Where each group of `terms` begins.
    enum Term {
        stroke = 0,
        bend_rad = 1,
        crosstalk_along = 3,
        crosstalk_across = 6,
        crosstalk_skew = 9,
        memory = 10,
        grey_terms = 11,
        edge_terms = 15,
        term_count = 19
    };
    static constexpr int reach_px = 3;
    using Kernel = std::array<double, 2 * reach_px + 1>;

    std::array<double, term_count> terms{1};

    /// For a phase from 0 to 2π, counted in the direction of rising grey.
    double true_phase_rad(double wanted_rad) const;
    /// What a pixel takes of each neighbour's phase, in the direction in which the grating rises.
    Kernel kernel_along() const;
    /// The same along the grating's lines.
    Kernel kernel_across() const;
    /// The share of its phase that a pixel takes from its two neighbours, along each axis.
    double crosstalk_share() const;

    bool operator==(const PanelResponse&) const = default;
};

/// Terms that make one setting.
struct PanelTermGroup {
    std::string_view name;
    int first;
    int count;
    double usual_spread;  ///< of real panels about a perfect one, which holds the fit in check
    std::string_view help;
};
std::span<const PanelTermGroup> panel_term_groups();

}  // namespace ghostphase
