#include "core/calibration/response/probe_fit.hpp"

#include <algorithm>
#include <cmath>

#include "core/reconstruction/drift_curve.hpp"
#include "core/reconstruction/statistics.hpp"

namespace ghostphase {
namespace {

constexpr int drift_rounds = 3;
constexpr double outlier_sigmas = 6;
constexpr double median_of_a_squared_normal = 0.455;

double singles_product_hz2(const Counts& counts) {
    return counts.singles_a.value_or(0) * counts.singles_b.value_or(0) /
           std::pow(counts.dwell_s, 2);
}

class ProbeFitter {
public:
    ProbeFitter(std::span<const Probe> probes, const ProbeNoise& noise, const PowerModel& model)
        : probes_(probes.begin(), probes.end()),
          lit_count_(probes.size()),
          scatter_(noise.scatter.value),
          model_(model) {
        probes_.insert(probes_.end(), noise.without_pairs.begin(), noise.without_pairs.end());
        for (const Probe& probe : probes_) {
            products_.push_back(singles_product_hz2(probe.counts));
            expected_.push_back(probe.counts.coincidences);
        }
        product_unit_hz2_ = median(products_) + 1;
        gains_.assign(probes_.size(), 1);
        is_sound_.assign(probes_.size(), true);
        pairs_ = expected_;
    }

    ProbeFit run(std::vector<FitParameter> parameters, const std::string& title) {
        own_count_ = parameters.size();
        add_rates(parameters);
        RateFit fit;
        for (int round = 0; round < drift_rounds; ++round) {
            fit = fit_rates(
                points(), [this](std::span<const double> values) { return rates_hz(values); },
                std::span(&parameters, 1));
            for (std::size_t i = 0; i < parameters.size(); ++i) {
                parameters[i].start = fit.parameters[i];
            }
            review(fit);
            if (round + 1 < drift_rounds) {
                follow_drift();
            }
        }
        const double* rates = &fit.parameters[own_count_];
        ProbeFit found{fit, rates[0], rates[1], 1e12 * rates[2] / product_unit_hz2_,
                       unexplained(rates[0])};
        std::vector<RatePoint> against_fit;
        against_fit.reserve(lit_count_);
        for (std::size_t i = 0; i < lit_count_; ++i) {
            against_fit.push_back(
                {fit.rates_hz[i], probes_[i].counts.coincidences, probes_[i].counts.dwell_s});
        }
        found.curve = plot_rates({title, "fitted coincidences (1/s)", "coincidences (1/s)"},
                                 against_fit, fit.rates_hz);
        return found;
    }

private:
    /// The open rate, the steady background, and the one that follows the singles.
    void add_rates(std::vector<FitParameter>& parameters) const {
        std::vector<double> lit_hz;
        std::vector<double> dark_hz;
        for (std::size_t i = 0; i < probes_.size(); ++i) {
            (i < lit_count_ ? lit_hz : dark_hz)
                .push_back(probes_[i].counts.coincidences / probes_[i].counts.dwell_s);
        }
        std::ranges::sort(lit_hz);
        const double bright_hz = lit_hz[lit_hz.size() * 19 / 20] + 1e-3;
        const double background_hz = median(dark_hz);
        const double most_hz = 10 * background_hz + 0.01 * bright_hz;
        parameters.push_back({bright_hz, 0, 30 * bright_hz});
        parameters.push_back({background_hz / 2, 0, most_hz});
        parameters.push_back({background_hz / 2, 0, most_hz});
    }

    double background_hz(std::span<const double> values, std::size_t probe) const {
        return values[own_count_ + 1] +
               values[own_count_ + 2] * products_[probe] / product_unit_hz2_;
    }

    std::vector<double> rates_hz(std::span<const double> values) const {
        std::vector<double> rates = model_(values.first(own_count_));
        rates.resize(probes_.size());
        for (std::size_t i = 0; i < rates.size(); ++i) {
            rates[i] = rates[i] * values[own_count_] * gains_[i] + background_hz(values, i);
        }
        return rates;
    }

    double variance(std::size_t probe) const {
        return expected_[probe] + std::pow(scatter_ * pairs_[probe], 2) + 0.5;
    }
    double excess(std::size_t probe) const {
        return probes_[probe].counts.coincidences - expected_[probe];
    }

    /// A gate that scatters is worth as much as a shorter one that does not.
    std::vector<RatePoint> points() const {
        std::vector<RatePoint> points;
        for (std::size_t i = 0; i < probes_.size(); ++i) {
            const double worth = is_sound_[i] ? (expected_[i] + 0.5) / variance(i) : 1e-12;
            points.push_back(
                {0, worth * probes_[i].counts.coincidences, worth * probes_[i].counts.dwell_s});
        }
        return points;
    }

    void review(const RateFit& fit) {
        std::vector<double> squares;
        for (std::size_t i = 0; i < probes_.size(); ++i) {
            const double dwell_s = probes_[i].counts.dwell_s;
            expected_[i] = fit.rates_hz[i] * dwell_s;
            pairs_[i] = expected_[i] - background_hz(fit.parameters, i) * dwell_s;
            squares.push_back(std::pow(excess(i), 2) / variance(i));
        }
        const double usual = std::max(median(squares) / median_of_a_squared_normal, 1.0);
        for (std::size_t i = 0; i < probes_.size(); ++i) {
            is_sound_[i] = squares[i] < outlier_sigmas * outlier_sigmas * usual;
        }
    }

    void follow_drift() {
        std::vector<Observation> observations;
        std::vector<double> times_s;
        for (std::size_t i = 0; i < lit_count_; ++i) {
            times_s.push_back(probes_[i].time_s);
            if (is_sound_[i]) {
                observations.push_back({.time_s = probes_[i].time_s,
                                        .signal = pairs_[i] + excess(i),
                                        .background = expected_[i] - pairs_[i],
                                        .exposure_s = pairs_[i] / gains_[i],
                                        .extra_variance = std::pow(scatter_ * pairs_[i], 2)});
            }
        }
        std::ranges::fill(gains_, 1);
        std::ranges::copy(track_drift(std::move(observations), times_s, {}), gains_.begin());
    }

    /// The error of amplitude that would bring χ² down to its degrees of freedom.
    double unexplained(double open_rate_hz) const {
        double low = 0;
        double high = 1;
        for (int step = 0; step < 20; ++step) {
            const double error = (low + high) / 2;
            auto surplus = static_cast<double>(own_count_);
            for (std::size_t i = 0; i < lit_count_; ++i) {
                const double stray = error * error * open_rate_hz * probes_[i].counts.dwell_s;
                const double total = variance(i) + 4 * pairs_[i] * stray + 2 * stray * stray;
                surplus += is_sound_[i] ? std::pow(excess(i), 2) / total - 1 : 0;
            }
            (surplus > 0 ? low : high) = error;
        }
        return low;
    }

    std::vector<Probe> probes_;  ///< those without pairs last
    std::size_t lit_count_;
    std::size_t own_count_ = 0;
    double scatter_;
    const PowerModel& model_;
    std::vector<double> products_;
    double product_unit_hz2_;
    std::vector<double> gains_;
    std::vector<double> expected_;
    std::vector<double> pairs_;
    std::vector<bool> is_sound_;
};

}  // namespace

ProbeFit fit_probes(std::span<const Probe> probes, const ProbeNoise& noise, const PowerModel& model,
                    std::vector<FitParameter> parameters, const std::string& title) {
    return ProbeFitter(probes, noise, model).run(std::move(parameters), title);
}

/// By second differences, which a slow drift does not enter.
Measured scatter_of(std::span<const Probe> repeats) {
    const auto rate_hz = [&](std::size_t i) {
        return repeats[i].counts.coincidences / repeats[i].counts.dwell_s;
    };
    std::vector<double> squares;
    std::vector<double> shot;
    for (std::size_t i = 1; i + 1 < repeats.size(); ++i) {
        const double mean_hz = (rate_hz(i - 1) + rate_hz(i) + rate_hz(i + 1)) / 3 + 1e-9;
        squares.push_back(
            std::pow((rate_hz(i - 1) - 2 * rate_hz(i) + rate_hz(i + 1)) / mean_hz, 2) / 6);
        shot.push_back(1 / (mean_hz * repeats[i].counts.dwell_s));
    }
    const double limit = 16 * median(squares) / median_of_a_squared_normal;
    const auto count = static_cast<double>(squares.size());
    double total = 0;
    for (const double square : squares) {
        total += std::min(square, limit) / count;
    }
    const double beyond = std::max(total - median(shot), 0.0);
    // Neighbouring differences share gates, which halves their number.
    const double doubt = total * std::sqrt(4 / count);
    return {std::sqrt(beyond),
            (std::sqrt(beyond + doubt) - std::sqrt(std::max(beyond - doubt, 0.0))) /
                (beyond > doubt ? 2 : 1)};
}

}  // namespace ghostphase
