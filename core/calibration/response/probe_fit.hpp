#pragma once

#include "core/calibration/rate_fit.hpp"
#include "core/calibration/response/prober.hpp"

namespace ghostphase {

/// What every fit must know of the counts, whatever was shown.
struct ProbeNoise {
    std::vector<Probe> without_pairs;  ///< gates that give the background
    Measured scatter;                  ///< of the pairs from gate to gate, as a share
};

/// For given parameters, the pair rate of each probe as a share of that with both SLMs open.
using PowerModel = RateModel;

struct ProbeFit {
    /// The model's parameters come first. Its rates are those of the probes, drift included.
    RateFit fit;
    double open_rate_hz = 0;
    double background_hz = 0;
    double accidentals_window_ps = 0;
    /// The RMS error of the model's amplitude, as a share of the open one, that the residuals show
    /// beyond their noise.
    double unexplained = 0;
    /// What was counted against what the fit gives.
    CalibrationCurve curve;
};

/// Fits the rate, its drift and the background too, and leaves out gates that cannot be right.
ProbeFit fit_probes(std::span<const Probe> probes, const ProbeNoise& noise, const PowerModel& model,
                    std::vector<FitParameter> parameters, const std::string& title);

/// From gates in a row under the same patterns.
Measured scatter_of(std::span<const Probe> repeats);

}  // namespace ghostphase
