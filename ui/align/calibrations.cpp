#include "ui/align/calibrations.hpp"

#include "core/calibration/calibration.hpp"
#include "core/calibration/delay.hpp"
#include "ui/qt_text.hpp"
#include "ui/theme.hpp"

namespace ghostphase::ui {
namespace {

CalibrationReport delay_report(Bench& bench, const Settings& settings, const Services& services,
                               const Progress& progress) {
    const DelaySearch search{.centre_ps = settings.optional_number(delay_key).value_or(0)};
    const DelayCalibration found =
        measure_delay(bench, settings, services.open_counter, search, progress);
    CalibrationReport report{qt(found.verdict), found.warnings, {delay_plot(found.curve)}};
    if (found.peak) {
        report.apply = [peak = *found.peak](Settings& changed, const Path&) {
            apply_delay_peak(changed, peak);
        };
    }
    return report;
}

CalibrationReport report_of(const Calibration& calibration) {
    CalibrationReport report{qt(calibration.summary), calibration.warnings};
    for (const CalibrationCurve& curve : calibration.curves) {
        PlotContent plot{
            .x_label = qt(curve.x_label), .y_label = qt(curve.y_label), .title = qt(curve.title)};
        plot.curves.push_back({"Measured", curve.x, curve.y, colours::blue, Trace::Style::points});
        if (!curve.fit.empty()) {
            plot.curves.push_back({"Fit", curve.x, curve.fit, colours::amber});
        }
        report.plots.push_back(std::move(plot));
    }
    if (calibration.found) {
        report.apply = [calibration](Settings& settings, const Path& place) {
            apply_calibration(settings, calibration, place);
        };
    }
    return report;
}

CalibrationKind slm_calibration(const char* name, const char* help,
                                decltype(&calibrate_beam) calibrate) {
    return {name, help,
            [calibrate](Bench& bench, const Settings& settings, const Services&,
                        const Progress& progress) {
                return report_of(calibrate(bench, settings, progress, {}));
            },
            settings_for_calibration};
}

}  // namespace

PlotContent delay_plot(const DelayCurve& curve) {
    Trace pairs{.name = "Pairs", .colour = colours::blue, .style = Trace::Style::steps};
    for (std::size_t bin = 0; bin < curve.pairs.size(); ++bin) {
        pairs.x.push_back(curve.delay_ps(bin) / 1e3);
        pairs.y.push_back(static_cast<double>(curve.pairs[bin]));
    }
    return {"delay of B after A (ns)", "pairs per bin", {pairs}, true};
}

const std::vector<CalibrationKind>& calibration_kinds() {
    static const std::vector<CalibrationKind> kinds = {
        {"Delay", "Find the delay between the detectors, and a window for it", delay_report},
        slm_calibration("Beam", "Find the beam on each SLM, and bring the two arms into register",
                        calibrate_beam),
        slm_calibration("Phase", "Measure each SLM's phase response and its grey for 2π",
                        calibrate_phase),
        slm_calibration("Settling", "Measure how long the SLMs take to settle", calibrate_settle),
    };
    return kinds;
}

}  // namespace ghostphase::ui
