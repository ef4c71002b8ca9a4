#pragma once

#include <array>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "core/holograms/panel_response.hpp"
#include "core/holograms/pattern.hpp"
#include "core/holograms/slm_profile.hpp"
#include "core/settings/settings.hpp"

namespace ghostphase {

/// How arm B sees arm A along one axis of the picture: through a Gaussian, and a wider one.
struct AxisBlur {
    double width = 0;  ///< the standard deviation of one Gaussian that blurs an edge as much
    double tail = 0;   ///< the share of the wide one. Below 0 it makes side lobes
    double shift = 0;  ///< of A's picture on B, towards higher columns or rows

    AxisBlur in_cells(double cell_px) const { return {width / cell_px, tail, shift / cell_px}; }
    /// In cells: what one of B takes from the cell of A that is `away` further on.
    double share(int away) const;
    /// In cells: beyond it the shares are negligible.
    int reach() const;
    /// In cells: the contrast that is left of stripes one cell wide.
    double finest_transfer() const;

    bool operator==(const AxisBlur&) const = default;
};

/// `bench.response`: what `calibrate response` found, and no hologram can undo.
struct Response {
    std::array<AxisBlur, 2> blur_px{};  ///< in x and y, in B's pixels
    double blur_uncertainty_px = 0;
    PanelResponse panel_a;
    PanelResponse panel_b;
    double scatter = 0;  ///< of the pair rate from gate to gate, as a share
    double background_hz = 0;
    double accidentals_window_ps = 0;
    /// The error of a pixel's phase from the other uncertainties, and from what was not explained.
    double unexplained_rad = 0;

    bool operator==(const Response&) const = default;
};

void declare_response_settings(Schema& schema);
/// Nothing if none was measured. Throws InputError.
std::optional<Response> read_response(const Settings& settings);
/// A value for every setting of `bench.response`.
std::vector<std::pair<std::string, SettingValue>> response_settings(const Response& response);

/// What SLM A is asked for in order to show `object`, given the response if there is one.
Pattern object_pattern(const ComplexImage& object, const Settings& settings,
                       const SlmProfile& slm_a);

}  // namespace ghostphase
