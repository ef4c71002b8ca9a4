#include "ui/align/calibration_plots.hpp"

#include "ui/qt_text.hpp"
#include "ui/theme.hpp"

namespace ghostphase::ui {

std::vector<PlotContent> calibration_plots(const CalibrationOutcome& outcome) {
    std::vector<PlotContent> plots;
    if (outcome.delay) {
        plots.push_back(delay_plot(outcome.delay->curve));
        plots.back().title = "Delay";
    }
    for (const CalibrationCurve& curve : outcome.calibration.curves) {
        PlotContent plot{
            .x_label = qt(curve.x_label), .y_label = qt(curve.y_label), .title = qt(curve.title)};
        plot.curves.push_back({"Measured", curve.x, curve.y, colours::blue, Trace::Style::points});
        if (!curve.fit.empty()) {
            plot.curves.push_back({"Fit", curve.x, curve.fit, colours::amber});
        }
        plots.push_back(std::move(plot));
    }
    return plots;
}

PlotContent delay_plot(const DelayCurve& curve) {
    Trace pairs{.name = "Pairs", .colour = colours::blue, .style = Trace::Style::steps};
    for (std::size_t bin = 0; bin < curve.pairs.size(); ++bin) {
        pairs.x.push_back(curve.delay_ps(bin) / 1e3);
        pairs.y.push_back(static_cast<double>(curve.pairs[bin]));
    }
    return {"delay of B after A (ns)", "pairs per bin", {pairs}, true};
}

}  // namespace ghostphase::ui
