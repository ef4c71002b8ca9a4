#include "core/calibration/knife_edge.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "core/holograms/hologram_renderer.hpp"

namespace ghostphase {
namespace {

constexpr int coarse_edges = 9;
constexpr int fine_edges = 13;
constexpr double centre_goal_px = 0.4;
/// As a share of the waist. Beyond it the centre is a guess.
constexpr double worst_centre_uncertainty = 0.1;

enum EdgeParameter { background, power, centre, waist };

/// The knife edges along one axis of one SLM.
class EdgeScan {
public:
    EdgeScan(Sweeper& sweeper, Arm arm, HologramRenderer& renderer, const LightSignal& signal,
             bool is_x)
        : sweeper_(sweeper),
          arm_(arm),
          renderer_(renderer),
          signal_(signal),
          is_x_(is_x),
          area_(renderer.profile().usable_area()),
          begin_px_(is_x ? area_.left : area_.top),
          end_px_(is_x ? area_.right() : area_.bottom()) {}

    /// Across the panel, and then across the beam for as long as its centre needs.
    RateFit run() {
        measure(evenly_spaced(begin_px_, end_px_, coarse_edges), 1);
        const RateFit coarse = fit();
        const double middle_px = coarse.parameters[centre];
        const double reach_px =
            std::max(1.1 * coarse.parameters[waist], 0.75 * (end_px_ - begin_px_) / coarse_edges);
        measure(evenly_spaced(std::max(middle_px - reach_px, begin_px_),
                              std::min(middle_px + reach_px, end_px_), fine_edges),
                dwell_factor_for(coarse.parameter(centre).uncertainty, centre_goal_px));
        return fit();
    }

    bool is_on_panel(double place_px) const { return place_px > begin_px_ && place_px < end_px_; }

    void plot(const RateFit& fitted, Calibration& report) const {
        const std::array<const char*, 4> sides{"above", "below", "left of", "right of"};
        std::span<const double> fit_hz = fitted.rates_hz;
        for (const int side : {0, 1}) {
            report.curves.push_back(plot_rates(
                {fmt::format("{}, grating {} the edge", slm_name(arm_), sides[2 * is_x_ + side]),
                 is_x_ ? "column" : "row", signal_.label()},
                points_[side], fit_hz));
            fit_hz = fit_hz.subspan(points_[side].size());
        }
    }

private:
    /// Side 0 has the grating before the edge, and side 1 after it.
    PixelRect window(int side, double edge_px) const {
        const auto first = static_cast<int>(side == 0 ? begin_px_ : edge_px);
        const int length = static_cast<int>(side == 0 ? edge_px : end_px_) - first;
        return is_x_ ? PixelRect{first, area_.top, length, area_.height}
                     : PixelRect{area_.left, first, area_.width, length};
    }

    void measure(std::vector<double> edges_px, double dwell_factor) {
        // An edge within a period leaks light by how it cuts it, so all cut alike.
        const double step_px = std::min(renderer_.profile().grating_period_px, 16.0);
        for (double& edge_px : edges_px) {
            edge_px =
                std::clamp(std::round(std::round(edge_px / step_px) * step_px), begin_px_, end_px_);
        }
        for (const int side : {0, 1}) {
            const auto more = sweeper_.sweep(
                arm_, signal_, edges_px,
                [&](double edge_px) { return renderer_.render_window(window(side, edge_px)); },
                dwell_factor);
            points_[side].insert(points_[side].end(), more.begin(), more.end());
        }
    }

    std::vector<double> model(std::span<const double> parameters) const {
        const auto up_to = [&](double place_px) {
            return std::erf(std::numbers::sqrt2 * (place_px - parameters[centre]) /
                            parameters[waist]);
        };
        std::vector<double> rates_hz;
        for (const int side : {0, 1}) {
            for (const RatePoint& point : points_[side]) {
                const double share = (up_to(point.x) - up_to(side == 0 ? begin_px_ : end_px_)) /
                                     (up_to(end_px_) - up_to(begin_px_));
                // Singles add up as powers, and pairs as amplitudes.
                rates_hz.push_back(parameters[background] +
                                   parameters[power] *
                                       (signal_.singles_of ? std::abs(share) : share * share));
            }
        }
        return rates_hz;
    }

    RateFit fit() const {
        std::vector<RatePoint> points = points_[0];
        points.insert(points.end(), points_[1].begin(), points_[1].end());
        const auto [low_hz, high_hz] = rate_range_hz(points);
        const double span_px = end_px_ - begin_px_;
        std::vector<std::vector<FitParameter>> starts;
        for (const double share : {0.25, 0.5, 0.75}) {
            starts.push_back({{low_hz, 0, high_hz},
                              {high_hz - low_hz, 0, 2 * high_hz},
                              {begin_px_ + share * span_px, begin_px_, end_px_},
                              {span_px / 3, 2, 10 * span_px}});
        }
        return fit_rates(
            points, [this](std::span<const double> parameters) { return model(parameters); },
            starts);
    }

    Sweeper& sweeper_;
    Arm arm_;
    HologramRenderer& renderer_;
    LightSignal signal_;
    bool is_x_;
    PixelRect area_;
    double begin_px_;
    double end_px_;
    std::array<std::vector<RatePoint>, 2> points_;
};

}  // namespace

std::optional<BeamSpot> find_beam(Sweeper& sweeper, Arm arm, Calibration& report) {
    const LightSignal signal = sweeper.open_both(arm);
    sweeper.shorten_wait(arm, signal);
    HologramRenderer renderer(sweeper.profile(arm));
    const GratingContrast contrast =
        sweeper.compare(arm, signal, renderer.render_window(renderer.profile().usable_area()),
                        renderer.render_window({}));
    if (!contrast.is_clear()) {
        report.summary = explain_no_contrast(arm, signal, contrast);
        return std::nullopt;
    }
    if (!signal.singles_of) {
        report.warnings.push_back(
            fmt::format("The counter gives no singles, so the knife edge on {} used coincidences. "
                        "An aberration shifts the centre that those give.",
                        slm_name(arm)));
    }
    BeamSpot spot;
    for (const bool is_x : {true, false}) {
        EdgeScan scan(sweeper, arm, renderer, signal, is_x);
        const RateFit fit = scan.run();
        scan.plot(fit, report);
        if (!fit.has_signal || !scan.is_on_panel(fit.parameters[centre]) ||
            fit.parameter(centre).uncertainty > worst_centre_uncertainty * fit.parameters[waist]) {
            report.summary = fmt::format(
                "{} sends light to its fibre, but the knife edge finds no centre in {}. The beam "
                "may be off the panel or far wider than it, or the light too weak or unsteady. "
                "Steer the beam, or count for longer.",
                slm_name(arm), is_x ? 'x' : 'y');
            return std::nullopt;
        }
        (is_x ? spot.x_px : spot.y_px) = fit.parameter(centre);
        (is_x ? spot.waist_x_px : spot.waist_y_px) = fit.parameter(waist);
    }
    return spot;
}

}  // namespace ghostphase
