#include "core/calibration/rate_fit.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <numeric>

namespace ghostphase {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr int most_iterations = 60;
/// Of χ². Noise alone gains about one for each parameter.
constexpr double convincing_gain = 80;

/// Anscombe's transform, after which Poisson counts have unit variance.
double stabilised(double counts) {
    return 2 * std::sqrt(std::max(counts, 0.0) + 0.375);
}

VectorXd misfit(std::span<const RatePoint> points, const std::vector<double>& rates_hz) {
    VectorXd residuals(points.size());
    for (std::size_t i = 0; i < points.size(); ++i) {
        residuals[i] =
            stabilised(points[i].counts) - stabilised(rates_hz[i] * points[i].exposure_s);
    }
    return residuals;
}

double flat_chi_square(std::span<const RatePoint> points) {
    RatePoint total;
    for (const RatePoint& point : points) {
        total.counts += point.counts;
        total.exposure_s += point.exposure_s;
    }
    return misfit(points, std::vector(points.size(), total.rate_hz())).squaredNorm();
}

/// Works on each parameter's place between its bounds, 0..1.
class Descent {
public:
    Descent(std::span<const RatePoint> points, const RateModel& model,
            std::span<const FitParameter> bounds)
        : points_(points), model_(model), bounds_(bounds), place_(bounds.size()) {
        for (std::size_t i = 0; i < bounds.size(); ++i) {
            place_[i] = std::clamp((bounds[i].start - bounds[i].minimum) / width(i), 0.0, 1.0);
        }
        residuals_ = residuals_at(place_);
    }

    RateFit run() {
        double gain = 1;
        for (int i = 0; i < most_iterations && gain > 1e-3 + 1e-7 * chi_square(); ++i) {
            gain = step();
        }
        return result();
    }

private:
    double width(std::size_t i) const { return bounds_[i].maximum - bounds_[i].minimum; }
    double chi_square() const { return residuals_.squaredNorm(); }

    std::vector<double> values_at(const VectorXd& place) const {
        std::vector<double> values(bounds_.size());
        for (std::size_t i = 0; i < values.size(); ++i) {
            values[i] = bounds_[i].minimum + place[i] * width(i);
        }
        return values;
    }

    VectorXd residuals_at(const VectorXd& place) const {
        const std::vector<double> values = values_at(place);
        VectorXd residuals = misfit(points_, model_(values));
        for (std::size_t i = 0; i < values.size(); ++i) {
            if (bounds_[i].spread > 0) {
                residuals.conservativeResize(residuals.size() + 1);
                residuals[residuals.size() - 1] =
                    (values[i] - bounds_[i].usual) / bounds_[i].spread;
            }
        }
        return residuals;
    }

    /// The normal matrix and the way downhill.
    std::pair<MatrixXd, VectorXd> linearise() const {
        constexpr double nudge = 1e-8;
        MatrixXd slopes(residuals_.size(), place_.size());
        for (Eigen::Index i = 0; i < place_.size(); ++i) {
            VectorXd nudged = place_;
            nudged[i] += nudge;
            slopes.col(i) = (residuals_ - residuals_at(nudged)) / nudge;
        }
        return {slopes.transpose().lazyProduct(slopes), slopes.transpose().lazyProduct(residuals_)};
    }

    /// Returns what χ² has lost.
    double step() {
        auto [normal, downhill] = linearise();
        for (Eigen::Index i = 0; i < place_.size(); ++i) {
            // A parameter that presses against its bound would spoil the step of the others.
            if (place_[i] == (downhill[i] > 0 ? 1 : 0)) {
                normal.row(i).setZero();
                normal.col(i).setZero();
                downhill[i] = 0;
            }
        }
        for (int attempt = 0; attempt < 20; ++attempt, damping_ *= 5) {
            MatrixXd damped = normal;
            damped.diagonal().array() += damping_ * normal.diagonal().array() + 1;
            const VectorXd trial = (place_ + damped.ldlt().solve(downhill)).cwiseMax(0).cwiseMin(1);
            const VectorXd residuals = residuals_at(trial);
            if (const double gain = chi_square() - residuals.squaredNorm(); gain > 0) {
                place_ = trial;
                residuals_ = residuals;
                damping_ /= 8;
                return gain;
            }
        }
        return 0;
    }

    RateFit result() const {
        RateFit fit{.parameters = values_at(place_), .chi_square = chi_square()};
        fit.rates_hz = model_(fit.parameters);
        const double freedom = std::max<double>(residuals_.size() - place_.size(), 1);
        fit.excess_scatter = std::max(fit.chi_square / freedom, 1.0);
        fit.has_signal =
            flat_chi_square(points_) - fit.chi_square > convincing_gain * fit.excess_scatter;

        MatrixXd information = linearise().first / fit.excess_scatter;
        information.diagonal().array() += 1;
        const auto factors = information.ldlt();
        for (Eigen::Index i = 0; i < place_.size(); ++i) {
            const VectorXd unit = VectorXd::Unit(place_.size(), i);
            const VectorXd column = factors.solve(unit);
            std::vector<double>& row = fit.covariance.emplace_back();
            for (Eigen::Index j = 0; j < place_.size(); ++j) {
                row.push_back(column[j] * width(i) * width(j));
            }
        }
        return fit;
    }

    std::span<const RatePoint> points_;
    const RateModel& model_;
    std::span<const FitParameter> bounds_;
    VectorXd place_;
    VectorXd residuals_;
    double damping_ = 1e-2;
};

}  // namespace

Measured RateFit::parameter(std::size_t index) const {
    return {parameters[index], std::sqrt(std::abs(covariance[index][index]))};
}

Measured RateFit::derive(const std::function<double(std::span<const double>)>& function) const {
    const double value = function(parameters);
    std::vector<double> slopes;
    for (std::size_t i = 0; i < parameters.size(); ++i) {
        const double nudge = 1e-3 * parameter(i).uncertainty;
        std::vector<double> nudged = parameters;
        nudged[i] += nudge;
        slopes.push_back(nudge > 0 ? (function(nudged) - value) / nudge : 0);
    }
    double variance = 0;
    for (std::size_t i = 0; i < slopes.size(); ++i) {
        variance += slopes[i] *
                    std::inner_product(slopes.begin(), slopes.end(), covariance[i].begin(), 0.0);
    }
    return {value, std::sqrt(std::abs(variance))};
}

RateFit fit_rates(std::span<const RatePoint> points, const RateModel& model,
                  std::span<const std::vector<FitParameter>> starts) {
    RateFit best;
    for (const std::vector<FitParameter>& start : starts) {
        RateFit fit = Descent(points, model, start).run();
        if (best.parameters.empty() || fit.chi_square < best.chi_square) {
            best = std::move(fit);
        }
    }
    return best;
}

std::pair<double, double> rate_range_hz(std::span<const RatePoint> points) {
    const auto [lowest, highest] = std::ranges::minmax(points, {}, &RatePoint::rate_hz);
    // Bounds are made from the difference, so it must not vanish.
    return {lowest.rate_hz(), highest.rate_hz() + 1e-3};
}

CalibrationCurve plot_rates(CalibrationCurve labels, std::span<const RatePoint> points,
                            std::span<const double> fit_hz) {
    std::vector<std::size_t> order(points.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, [&](std::size_t i) { return points[i].x; });
    for (const std::size_t i : order) {
        labels.x.push_back(points[i].x);
        labels.y.push_back(points[i].rate_hz());
        if (!fit_hz.empty()) {
            labels.fit.push_back(fit_hz[i]);
        }
    }
    return labels;
}

}  // namespace ghostphase
