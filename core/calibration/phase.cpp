#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/base/geometry.hpp"
#include "core/calibration/phase_fit.hpp"
#include "core/calibration/sweeper.hpp"

namespace ghostphase {
namespace {

constexpr int levels_per_pass = 33;
constexpr double relative_goal = 0.002;
constexpr double doubtful_relative_uncertainty = 0.01;
/// A response that bends less than this needs no table.
constexpr double straight_enough_rad = 0.05;

/// Stripes of level 0 and `level`, with the period and direction of the blaze, so that their first
/// order enters the same fibre. No correction or table comes between these levels and the panel.
SharedFrame binary_grating(const SlmProfile& profile, int level) {
    auto frame = std::make_shared<Frame>(profile.size_px, profile.format);
    const PixelRect area = profile.usable_area();
    const double per_column = profile.grating_cycles_per_column();
    const double per_row = profile.grating_cycles_per_row();
    for (int row = area.top; row < area.bottom(); ++row) {
        if (row > area.top && per_row == 0) {
            std::copy_n(frame->bytes_at(area.top, area.left), area.width * frame->bytes_per_pixel(),
                        frame->bytes_at(row, area.left));
            continue;
        }
        for (int column = area.left; column < area.right(); ++column) {
            // The small lead keeps rounding away from the stripes' borders.
            const double cycles = per_column * column + per_row * row + 1e-6;
            frame->set_level(row, column, cycles - std::floor(cycles) < 0.5 ? 0 : level);
        }
    }
    return frame;
}

/// The second pass falls between the levels of the first, and counts as long as the result needs.
PhaseResponse measure_response(Sweeper& sweeper, Arm arm, Calibration& report) {
    const LightSignal signal = sweeper.open_both(arm);
    sweeper.shorten_wait(arm, signal);
    const SlmProfile profile = sweeper.profile(arm);
    const int levels = level_count(profile.format);
    std::vector<RatePoint> points;
    const auto pass = [&](double first, double last, int count, double dwell_factor) {
        std::vector<double> greys = evenly_spaced(first, last, count);
        std::ranges::transform(greys, greys.begin(), [](double grey) { return std::round(grey); });
        const auto more = sweeper.sweep(
            arm, signal, greys,
            [&](double grey) { return binary_grating(profile, static_cast<int>(grey)); },
            dwell_factor);
        points.insert(points.end(), more.begin(), more.end());
        return fit_phase_response(points, levels);
    };
    const Measured rough = pass(0, levels - 1, levels_per_pass, 1).grey_2pi;
    const double half_step = levels / 2.0 / (levels_per_pass - 1);
    PhaseResponse response = pass(half_step, levels - 1 - half_step, levels_per_pass - 1,
                                  dwell_factor_for(rough.uncertainty, relative_goal * rough.value));
    report.curves.push_back(plot_rates({slm_name(arm) + ", binary grating", "grey", signal.label()},
                                       points, response.fit.rates_hz));
    return response;
}

/// The greatest distance from the straight line through 0 and 2π.
double bend_rad(const PhaseResponse& response) {
    double bend = 0;
    for (int grey = 0; grey < std::ssize(response.phase_by_grey_rad); ++grey) {
        const double straight_rad = two_pi * grey / response.grey_2pi.value;
        if (straight_rad <= two_pi) {
            bend = std::max(bend, std::abs(response.phase_by_grey_rad[grey] - straight_rad));
        }
    }
    return bend;
}

/// Empty if the response can be used.
std::string objection(Arm arm, const PhaseResponse& response) {
    if (response.is_inverted) {
        return fmt::format(
            "The counts fall when {} shows a grating, so its fibre is in the zero order. Steer it "
            "to the first.",
            slm_name(arm));
    }
    if (!response.fit.has_signal) {
        return fmt::format(
            "No signal from {}: the counts do not follow the grey of its binary grating. Check the "
            "laser, the detector, the polarisation, and that the fibre takes the first order.",
            slm_name(arm));
    }
    if (response.stroke_rad.value < pi + 2 * response.stroke_rad.uncertainty) {
        return fmt::format(
            "The counts of {} pass no clear maximum, so its phase does not reach π. Check the "
            "polarisation, and that its controller is set for this wavelength.",
            slm_name(arm));
    }
    if (response.grey_2pi.uncertainty > 0.1 * response.grey_2pi.value) {
        return fmt::format(
            "The counts of {} are too few or too unsteady to give its grey for 2π. "
            "Count for longer.",
            slm_name(arm));
    }
    return "";
}

void propose(Arm arm, const std::string& key, const PhaseResponse& response, Calibration& report) {
    const auto& [fit, table, grey_2pi, stroke_rad, is_inverted] = response;
    const double bend = bend_rad(response);
    const bool needs_table = bend > straight_enough_rad;
    report.summary += fmt::format(
        "{}: 2π is at grey {}, and the last grey gives ({})π. {}\n", slm_name(arm),
        plus_minus(grey_2pi), plus_minus(stroke_rad, pi),
        needs_table ? fmt::format("The response bends by {:.2f} rad, so its table is used.", bend)
                    : "The response is straight, so it needs no table.");
    report.results.emplace_back(result_name(arm, "grey_2pi"), grey_2pi);
    report.results.emplace_back(result_name(arm, "stroke_rad"), stroke_rad);
    report.changes.emplace_back(key + ".grey_2pi", std::round(grey_2pi.value * 10) / 10);
    report.changes.emplace_back(key + ".lut", SettingValue());
    report.phase_tables.push_back({arm, table, needs_table});
    report.curves.push_back({slm_name(arm) + ", phase response", "grey", "phase (rad)",
                             evenly_spaced(0, table.size() - 1.0, std::ssize(table)), table});
    if (stroke_rad.value < 0.95 * two_pi) {
        report.warnings.push_back(fmt::format(
            "{} falls short of 2π, so its grey for 2π is extrapolated. Setting {}.encoding to "
            "arrizon needs only 1.17π.",
            slm_name(arm), key));
    }
    if (grey_2pi.uncertainty > doubtful_relative_uncertainty * grey_2pi.value) {
        report.warnings.push_back(fmt::format(
            "The grey for 2π of {} may be more than 2 % off. Count for longer.", slm_name(arm)));
    }
}

}  // namespace

Calibration calibrate_phase(const Bench& bench, const Settings& settings, const Progress& progress,
                            const CalibrationOptions& options) {
    Sweeper sweeper(bench, progress, options.dwell_s);
    Calibration report{.found = true};
    for (const Arm arm : options.arms) {
        sweeper.begin_part(1.0 / options.arms.size(), 2 * levels_per_pass);
        const PhaseResponse response = measure_response(sweeper, arm, report);
        if (const std::string reason = objection(arm, response); !reason.empty()) {
            report.summary += reason;
            report.found = false;
            break;
        }
        propose(arm, sweeper.profile(arm).key, response, report);
    }
    return conclude(std::move(report), settings, progress);
}

}  // namespace ghostphase
