#include "core/reconstruction/drift_curve.hpp"

#include <algorithm>
#include <cmath>

#include "core/reconstruction/trend.hpp"

namespace ghostphase {
namespace {

/// Longer series are binned, which bounds the cost of choosing the smoothing.
constexpr std::size_t most_samples = 1024;

class Tracker {
public:
    Tracker(std::vector<Observation> observations, std::size_t series_count,
            const TrackingOptions& options)
        : observations_(std::move(observations)),
          rates_hz_(series_count),
          noise_scale_(options.noise_free ? 1e-6 : 1),
          may_jump_(options.may_jump) {
        for (const Observation& observation : observations_) {
            times_.push_back(observation.time_s);
        }
        fit_rates(std::vector<double>(observations_.size(), 1.0));
    }

    /// Empty if there is no sign of drift.
    std::vector<double> gains(std::span<const double> times_s) {
        std::vector<Sample> series = samples();
        if (series.size() < 2) {
            return {};
        }
        Wander wander = likeliest_wander(series, may_jump_);
        if (smooth(series, wander).is_constant()) {
            return {};
        }
        if (rates_hz_.size() > 1) {
            join_series(wander);
            series = samples();
            wander = likeliest_wander(series, may_jump_);
        }
        return smooth(series, wander).at(times_s);
    }

private:
    /// Returns the largest relative change of a rate.
    double fit_rates(const std::vector<double>& gains) {
        std::vector<double> signals(rates_hz_.size());
        std::vector<double> exposures(rates_hz_.size());
        for (std::size_t i = 0; i < observations_.size(); ++i) {
            signals[observations_[i].series] += observations_[i].signal;
            exposures[observations_[i].series] +=
                observations_[i].exposure_s * std::max(gains[i], lowest_gain);
        }
        double change = 0;
        for (std::size_t k = 0; k < rates_hz_.size(); ++k) {
            if (signals[k] > 0) {
                const double rate_hz = signals[k] / exposures[k];
                change = std::max(change, std::abs(1 - rates_hz_[k] / rate_hz));
                rates_hz_[k] = rate_hz;
            }
        }
        return change;
    }

    /// Series taken at different times are tied together only by the drift being continuous.
    void join_series(Wander wander) {
        constexpr int most_rounds = 100;
        wander.may_jump = false;
        for (int round = 0; round < most_rounds; ++round) {
            if (fit_rates(smooth(samples(), wander).at(times_)) < 1e-5) {
                return;
            }
        }
    }

    /// Bins observations until they hold enough counts for their noise to be nearly Gaussian.
    std::vector<Sample> samples() const {
        constexpr double fewest_counts = 50;
        const std::size_t bin_size = observations_.size() / most_samples + 1;
        std::vector<Sample> samples;
        Observation bin;
        double expected = 0;
        std::size_t filled = 0;
        for (const Observation& observation : observations_) {
            const double counts = rates_hz_[observation.series] * observation.exposure_s;
            if (counts <= 1e-3 + observation.background / 2) {
                continue;  // a dark step tells nothing of the light
            }
            expected += counts;
            bin.time_s += counts * observation.time_s;
            bin.signal += observation.signal;
            bin.extra_variance += observation.background + observation.extra_variance;
            if (++filled >= bin_size && expected >= fewest_counts * noise_scale_) {
                const double variance = (expected + bin.extra_variance) / (expected * expected);
                samples.push_back(
                    {bin.time_s / expected, bin.signal / expected, noise_scale_ * variance});
                bin = {};
                expected = 0;
                filled = 0;
            }
        }
        return samples;
    }

    std::vector<Observation> observations_;
    std::vector<double> times_;
    std::vector<double> rates_hz_;
    double noise_scale_;
    bool may_jump_;
};

}  // namespace

std::vector<double> track_drift(std::vector<Observation> observations,
                                std::span<const double> times_s, const TrackingOptions& options) {
    // A series of one observation fits any drift, and would only pin the curve to 1.
    std::vector<int> lengths;
    for (const Observation& observation : observations) {
        lengths.resize(std::max(lengths.size(), observation.series + 1));
        ++lengths[observation.series];
    }
    std::erase_if(observations,
                  [&](const Observation& observation) { return lengths[observation.series] < 2; });
    return Tracker(std::move(observations), lengths.size(), options).gains(times_s);
}

}  // namespace ghostphase
