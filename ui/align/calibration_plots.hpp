#pragma once

#include <vector>

#include "core/lab/calibration_kinds.hpp"
#include "ui/widgets/curve_plot.hpp"

namespace ghostphase::ui {

inline constexpr auto delay_key = "bench.counter.delay_ps";
inline constexpr auto window_key = "bench.counter.window_ps";

std::vector<PlotContent> calibration_plots(const CalibrationOutcome& outcome);

/// In nanoseconds.
PlotContent delay_plot(const DelayCurve& curve);

}  // namespace ghostphase::ui
