#include "core/calibration/response/findings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/calibration/sweeper.hpp"
#include "core/holograms/mask_light.hpp"
#include "core/masks/orders.hpp"

namespace ghostphase {
namespace {

constexpr double rad_per_deg = pi / 180;
/// Below this contrast, the finest stripes cost over 25 times their time.
constexpr double least_useful_transfer = 0.2;
/// The RMS slope of a picture's phase, in rad for each side of the field, by which a displacement
/// is judged. It is that of a few sharp outlines at 32 × 32.
constexpr double usual_slope_rad = 12;
/// Beyond it a model that misses the counts matters to most scans.
constexpr double doubtful_amplitude = 0.02;

/// Stripes that are `cell_px` wide keep this much contrast, along the worse axis.
double finest_contrast(const Response& response, double cell_px) {
    return std::min(response.blur_px[0].in_cells(cell_px).finest_transfer(),
                    response.blur_px[1].in_cells(cell_px).finest_transfer());
}

int worthwhile_size(const Response& response, const SlmProfile& b) {
    int size = 2;
    while (size < largest_hadamard_size && b.field_px >= 2 * size * b.grating_period_px &&
           finest_contrast(response, b.field_px / (2.0 * size)) >= least_useful_transfer) {
        size *= 2;
    }
    return size;
}

void describe_source(const Findings& found, const Response& response, int scan_size,
                     Calibration& report) {
    const auto& [x, y] = found.transfer.width_px;
    const int size = worthwhile_size(response, found.b);
    // The finest line that keeps half of its contrast.
    double line_px = 1;
    while (finest_contrast(response, line_px) < 0.5 && line_px < found.b.field_px) {
        line_px *= 1.02;
    }
    const auto contrast_at = [&](int cells) {
        return 100 * finest_contrast(response, static_cast<double>(found.b.field_px) / cells);
    };
    report.summary +=
        fmt::format("The arms see each other through a blur of {} px in x and {} px in y. ",
                    plus_minus(x), plus_minus(y));
    if (line_px < found.b.grating_period_px) {
        report.summary += fmt::format(
            "The source resolves lines as fine as a period of the grating, which is what limits "
            "it. Sizes up to {0} × {0} are worth scanning.\n",
            size);
    } else {
        report.summary += fmt::format(
            "The source resolves lines {0:.0f} px wide, {1:.0f} across the field, at half "
            "contrast. "
            "Sizes up to {2} × {2} are worth scanning: lines of one pixel keep {3:.0f} % there, "
            "and "
            "{4:.0f} % at {5} × {5}.\n",
            line_px, found.b.field_px / line_px, size, contrast_at(size), contrast_at(2 * size),
            2 * size);
    }
    report.results.insert(
        report.results.end(),
        {{"blur_x_px", x},
         {"blur_y_px", y},
         {"blur_tail", found.transfer.tail},
         {"resolution_px",
          {line_px, line_px * response.blur_uncertainty_px / std::max(x.value, 1.0)}},
         {"worthwhile_size", {static_cast<double>(size), 0}}});
    if (scan_size > size) {
        report.warnings.push_back(
            fmt::format("scan.size is {}, but this bench resolves only {} cells a side. The finer "
                        "pixels will be guesses of the prior.",
                        scan_size, size));
    }
}

void describe_geometry(const Findings& found, Calibration& report) {
    const ArmTransfer& transfer = found.transfer;
    const Measured rotation_deg{transfer.rotation_rad.value / rad_per_deg,
                                transfer.rotation_rad.uncertainty / rad_per_deg};
    report.summary += fmt::format(
        "A's picture is turned by ({})° on B's, shifted by {} px in x and {} px in y, and larger "
        "by ({}) %. "
        "The wavefront is off by {} rad RMS.\n",
        plus_minus(rotation_deg), plus_minus(transfer.shift_px[0]),
        plus_minus(transfer.shift_px[1]), plus_minus(transfer.stretch, 0.01),
        plus_minus(found.wavefront.rms_rad));
    report.results.insert(report.results.end(), {{"rotation_deg", rotation_deg},
                                                 {"shift_x_px", transfer.shift_px[0]},
                                                 {"shift_y_px", transfer.shift_px[1]},
                                                 {"stretch", transfer.stretch},
                                                 {"wavefront_rms_rad", found.wavefront.rms_rad}});
    for (std::size_t term = 0; term < found.wavefront.terms_rad.size(); ++term) {
        report.results.emplace_back(fmt::format("wavefront_noll_{}_rad", term + 2),
                                    found.wavefront.terms_rad[term]);
    }
    const SlmProfile& a = found.a;
    const auto propose = [&](const char* name, bool has_changed, SettingValue value) {
        if (has_changed) {
            report.changes.emplace_back(a.key + name, std::move(value));
        }
    };
    const SlmProfile& given = found.given_a;
    propose(".rotation_deg", a.rotation_deg != given.rotation_deg, a.rotation_deg);
    propose(".centre_px", a.centre_px != given.centre_px,
            std::vector<double>{1.0 * a.centre_px.x, 1.0 * a.centre_px.y});
    propose(".field_px", a.field_px != given.field_px, 1.0 * a.field_px);
    propose(".dark_fill", a.field_px != given.field_px && a.field_px != found.b.field_px, true);
    propose(".zernike_rad", a.zernike_rad != given.zernike_rad,
            a.zernike_rad.empty() ? SettingValue() : a.zernike_rad);
    report.summary += report.changes.empty() ? "None of that needs a correction.\n"
                                             : "SLM A's holograms will undo that.\n";
    const double warp_doubt =
        std::hypot(transfer.rotation_rad.uncertainty, transfer.stretch.uncertainty);
    if (std::abs(found.warp_left) > 3 * warp_doubt + 6.0 / found.b.field_px) {
        report.warnings.push_back(fmt::format(
            "The field of SLM A would leave its panel if it were turned and scaled to match B's. "
            "Lower "
            "both fields by {:.0f} %, and calibrate the response again.",
            std::ceil(100 * (std::abs(found.warp_left.real()) + std::abs(found.warp_left.imag())) +
                      1)));
    }
}

void describe_panel(Arm arm, const PanelSurvey& survey, Calibration& report) {
    const Measured stroke = survey.probes.fit.parameter(PanelResponse::stroke);
    const Measured memory = survey.probes.fit.parameter(PanelResponse::memory);
    const Measured crosstalk = survey.derive(&PanelResponse::crosstalk_share);
    report.summary += fmt::format(
        "{}: the stroke is {}, a pixel takes ({}) % of its phase from its neighbours along each "
        "axis, and "
        "({}) % of the last gate's phase is remembered.\n",
        slm_name(arm), plus_minus(stroke), plus_minus(crosstalk, 0.01), plus_minus(memory, 0.01));
    report.results.insert(report.results.end(), {{result_name(arm, "stroke"), stroke},
                                                 {result_name(arm, "crosstalk_share"), crosstalk},
                                                 {result_name(arm, "memory"), memory}});
}

/// A stroke that is too long or bent is better undone than modelled. Crosstalk gives one to a panel
/// whose phase was calibrated with a binary grating.
void straighten_phase(Arm arm, const SlmProfile& profile, PanelResponse& panel,
                      Calibration& report) {
    constexpr double straight_rad = 0.25;
    double excess_rad = 0;
    for (const double wanted_rad : evenly_spaced(0, two_pi, 17)) {
        // A short stroke cannot be made longer.
        const double attainable_rad =
            std::min(panel.terms[PanelResponse::stroke], 1.0) * wanted_rad;
        excess_rad =
            std::max(excess_rad, std::abs(panel.true_phase_rad(wanted_rad) - attainable_rad));
    }
    std::vector<double> table(level_count(profile.format));
    for (std::size_t level = 0; level < table.size(); ++level) {
        table[level] = panel.true_phase_rad(
            profile.phase_by_grey_rad.empty()
                ? two_pi * static_cast<double>(level) / profile.grey_2pi
                : profile.phase_by_grey_rad[std::min(level, profile.phase_by_grey_rad.size() - 1)]);
    }
    if (excess_rad > straight_rad && std::ranges::is_sorted(table)) {
        report.summary +=
            fmt::format("{} gets a phase table that undoes its stroke.\n", slm_name(arm));
        report.phase_tables.push_back({arm, std::move(table), true});
        std::copy_n(PanelResponse().terms.begin(), PanelResponse::crosstalk_along,
                    panel.terms.begin());
    }
}

/// The paper's two steps, under the coarsest mask and under the finest.
void describe_steps(const Findings& found, int size, Calibration& report) {
    const CellGrating grating = cell_grating(found.b, size);
    const double root_half = std::numbers::sqrt2 / 2;
    constexpr int cells = 16;
    for (const auto& [name, wanted, masked] :
         {std::tuple{"cosine", 0.5, Complex(0.5)}, {"sine", root_half, Complex(0, -root_half)}}) {
        const auto measured = [&, open = wanted, ripple = masked](auto value_of) {
            Measured value = found.panel_b.derive([&](const PanelResponse& response) {
                PanelLight panel(response, grating);
                return value_of(
                    MaskLight(panel, ComplexImage(cells, cells, 1), open + ripple, open - ripple));
            });
            // The model fixes some of these by its form, and is no truer than the counts have
            // shown.
            value.uncertainty = std::hypot(value.uncertainty, found.panel_b.uncertainty,
                                           found.panel_b.probes.unexplained);
            return value;
        };
        const Measured alpha =
            measured([](const MaskLight& light) { return std::abs(light.open(cells / 2)); });
        const Measured fine_alpha =
            measured([](const MaskLight& light) { return std::abs(light.open(cells + 1)); });
        const Measured beta =
            measured([](const MaskLight& light) { return std::abs(light.masked); });
        const Measured phi_rad = measured(
            [](const MaskLight& light) { return std::arg(light.masked / light.open(cells / 2)); });
        report.summary += fmt::format(
            "The {} step, with α = β = {:.3f} and φ = {:.2f}, has α = {} ({} under the finest "
            "mask), β = {} and φ = {}.\n",
            name, wanted, std::arg(masked), plus_minus(alpha), plus_minus(fine_alpha),
            plus_minus(beta), plus_minus(phi_rad));
        const std::string prefix = name + std::string("_step.");
        report.results.insert(report.results.end(), {{prefix + "alpha", alpha},
                                                     {prefix + "finest_alpha", fine_alpha},
                                                     {prefix + "beta", beta},
                                                     {prefix + "phi_rad", phi_rad}});
    }
}

}  // namespace

Response Findings::response() const {
    const double tail = transfer.tail.value;
    Response found{.blur_px = {AxisBlur{transfer.width_px[0].value, tail, shift_left_px.real()},
                               AxisBlur{transfer.width_px[1].value, tail, shift_left_px.imag()}},
                   .blur_uncertainty_px = std::hypot(transfer.shift_px[0].uncertainty,
                                                     transfer.shift_px[1].uncertainty),
                   .panel_a = panel_a.response,
                   .panel_b = panel_b.response,
                   .scatter = noise.scatter.value,
                   .background_hz = panel_b.probes.background_hz,
                   .accidentals_window_ps = panel_b.probes.accidentals_window_ps};
    // Each of these errs in the mean of two levels, so each level by √2 times as much.
    double variance = 0;
    for (const double error :
         {panel_a.probes.unexplained, panel_a.uncertainty, panel_b.probes.unexplained,
          panel_b.uncertainty, transfer.probes.unexplained}) {
        variance += 2 * error * error;
    }
    // Over r < 0.8 the RMS radius is 0.28 of the field's side.
    const double warp_variance = std::norm(warp_left) +
                                 std::pow(transfer.rotation_rad.uncertainty, 2) +
                                 std::pow(transfer.stretch.uncertainty, 2);
    variance += warp_variance * std::pow(0.28 * usual_slope_rad, 2) / 2;
    found.unexplained_rad = std::sqrt(variance + std::pow(wavefront.left_rad, 2));
    return found;
}

Calibration report_findings(const Findings& findings, int scan_size) {
    Response response = findings.response();
    Calibration report{.found = true};
    describe_source(findings, response, scan_size, report);
    describe_geometry(findings, report);
    describe_panel(Arm::a, findings.panel_a, report);
    describe_panel(Arm::b, findings.panel_b, report);
    straighten_phase(Arm::a, findings.a, response.panel_a, report);
    straighten_phase(Arm::b, findings.b, response.panel_b, report);
    describe_steps(findings, std::min(scan_size, worthwhile_size(response, findings.b)), report);
    report.summary += fmt::format(
        "The pair rate scatters by ({}) % from gate to gate, beyond shot noise. What stays "
        "uncertain or "
        "unexplained adds {:.3f} rad to every error bar.\n",
        plus_minus(findings.noise.scatter, 0.01), response.unexplained_rad);
    report.results.emplace_back("scatter", findings.noise.scatter);
    report.results.emplace_back("unexplained_rad", Measured{response.unexplained_rad, 0});
    std::ranges::move(response_settings(response), std::back_inserter(report.changes));
    for (const ProbeFit* part : {&findings.transfer.probes, &findings.wavefront.probes,
                                 &findings.panel_a.probes, &findings.panel_b.probes}) {
        report.curves.push_back(part->curve);
        if (part->unexplained > doubtful_amplitude && part->fit.excess_scatter > 1.5) {
            report.warnings.push_back(
                fmt::format("{}: the model misses the counts by {:.0f} % of the open amplitude. "
                            "Calibrate the phase, the "
                            "settling and the beam, and then the response again.",
                            part->curve.title, 100 * part->unexplained));
        }
    }
    return report;
}

}  // namespace ghostphase
