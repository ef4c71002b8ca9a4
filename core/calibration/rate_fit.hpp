#pragma once

#include <functional>
#include <span>
#include <vector>

#include "core/calibration/calibration.hpp"

namespace ghostphase {

/// Poisson counts at one place of a sweep.
struct RatePoint {
    double x = 0;
    double counts = 0;
    double exposure_s = 0;

    double rate_hz() const { return counts / exposure_s; }
};

struct FitParameter {
    double start = 0;
    double minimum = 0;
    double maximum = 0;
    /// If above 0, it is known beforehand to lie about this far from `usual`.
    double spread = 0;
    double usual = 0;
};

/// The rate at each of the points, for given parameters.
using RateModel = std::function<std::vector<double>(std::span<const double> parameters)>;

struct RateFit {
    std::vector<double> parameters;
    /// Widened by `excess_scatter`. What the counts leave open is as uncertain as its bounds.
    std::vector<std::vector<double>> covariance;
    std::vector<double> rates_hz;
    double chi_square = 0;
    /// The variance about the fit over that of shot noise, and at least 1.
    double excess_scatter = 1;
    /// Whether it explains far more than a constant rate would.
    bool has_signal = false;

    Measured parameter(std::size_t index) const;
    Measured derive(const std::function<double(std::span<const double>)>& function) const;
};

/// Bounded least squares, by Levenberg and Marquardt's method, from each start. Returns the best.
RateFit fit_rates(std::span<const RatePoint> points, const RateModel& model,
                  std::span<const std::vector<FitParameter>> starts);

/// The lowest and the highest of the rates.
std::pair<double, double> rate_range_hz(std::span<const RatePoint> points);

/// `labels` with the points, and with their fitted rates if there are any.
CalibrationCurve plot_rates(CalibrationCurve labels, std::span<const RatePoint> points,
                            std::span<const double> fit_hz);

}  // namespace ghostphase
