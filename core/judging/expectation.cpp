#include "core/judging/expectation.hpp"

#include <algorithm>

namespace ghostphase {
namespace {

/// A count is out of range beyond this many standard deviations, plus the slack for what it is.
constexpr double range_sigmas = 6;
constexpr double arm_a_slack = 0.01;
/// Of a mask's open share, as much as a beam that fills the field can put on its open cells.
constexpr double most_balance = 0.85;

/// Wide until the series has shown what this panel makes of its step.
double arm_b_slack(int gates) {
    return gates < 4 ? 0.3 : gates < 16 ? 0.12 : 0.04;
}

/// The excess as a share of the mean, cut off so that one outlier teaches little.
double clipped_share(const Forecast& forecast, double floor) {
    const double share = forecast.excess() / forecast.mean;
    if (forecast.is_within(3)) {
        return share;
    }
    const double limit = 3 * forecast.sigma() / forecast.mean + floor;
    return std::clamp(share, -limit, limit);
}

/// The range of factors for a count that may be from `below` to `above` times its forecast.
FactorRange range_for(const Forecast& forecast, double below, double above) {
    if (!forecast.is_given()) {
        return {};
    }
    const double scatter =
        std::sqrt(std::max(forecast.variance - forecast.mean, 0.0)) / forecast.mean;
    const double spread = 1 + range_sigmas * scatter;
    // On the scale of its root, shot noise is the same at any count.
    const double root = std::sqrt(std::max(forecast.count, 0.0));
    return {squared(std::max(root - range_sigmas / 2, 0.0)) / (forecast.mean * above * spread),
            squared(root + range_sigmas / 2) * spread / (forecast.mean * std::max(below, 1e-9))};
}

}  // namespace

Expectation::Expectation(const Survey& survey, const ScanData& data)
    : survey_(survey),
      shapes_(data.explicit_masks ? std::nullopt : std::optional(data.masks)),
      references_(survey.reference + 1),
      jitter_variance_(squared(survey.singles_a_scatter)),
      open_singles_b_hz_(survey.open_singles_b_hz),
      brightest_hz_(survey.brightest_hz) {
    references_.back().open_pairs_hz = survey.open_pairs_hz.value_or(0);
    references_.back().open_singles_b_hz = survey.open_singles_b_hz;
}

Expectation::Series& Expectation::select(const Record& record) {
    const Measurement& gate = record.measurement;
    reference_ = gate.reference;
    if (reference_ >= references_.size()) {
        references_.resize(reference_ + 1);
    }
    std::vector<Series>& all = references_[reference_].series;
    const bool is_open = gate.mask == 0;
    for (series_ = all.size(); series_-- > 0;) {
        if (all[series_].step == gate.step && all[series_].is_open == is_open) {
            return all[series_];
        }
    }
    // Keeps the search short where every gate has a step of its own.
    constexpr std::size_t most_series = 48;
    series_ = std::min(all.size(), most_series - 1);
    all.resize(series_ + 1);
    return all.back() = {.step = gate.step, .is_open = is_open};
}

void Expectation::guess(const Record& record, Series& series) const {
    const Reference& reference = references_[reference_];
    const Measurement& gate = record.measurement;
    const double open_b_hz =
        reference.open_singles_b_hz > 0 ? reference.open_singles_b_hz : open_singles_b_hz_;
    series.singles_b_hz =
        open_b_hz * std::max(std::lerp(1, open_share(gate), survey_.depth.value_or(1)), 1e-4);
    series.singles_b_variance = series.is_open ? 0 : squared(0.02);
    series.edge_density = 0;
    const double open_hz = reference.open_pairs_hz > 0 ? reference.open_pairs_hz : brightest_hz_;
    series.pairs_hz = std::lerp(std::min(background_hz_, open_hz), open_hz,
                                std::max(reference_share(gate), 0.02));
    series.pairs_scatter = series.is_open ? 0.02 : 0.3;
}

GateForecast Expectation::foretell(const Record& record) {
    Series& series = select(record);
    if (series.gates == 0) {
        guess(record, series);
    }
    const Counts& counts = record.counts;
    const double exposure_s = counts.dwell_s * pump_;
    const double pump_variance = pump_variance_ + std::max(jitter_variance_, 0.0);
    const auto forecast = [&](double count, double rate_hz, double relative_variance) {
        const double mean = rate_hz * exposure_s;
        return Forecast{count, mean, 1 + mean + relative_variance * mean * mean};
    };
    GateForecast gate{.pairs = forecast(counts.coincidences, series.pairs_hz + 1e-9,
                                        squared(series.pairs_scatter)),
                      .dwell_s = counts.dwell_s};
    if (const auto& singles = survey_.singles_a(counts); singles && survey_.singles_a_hz > 0) {
        gate.singles_a = forecast(*singles, survey_.singles_a_hz, pump_variance);
    }
    if (const auto& singles = survey_.singles_b(counts); singles && series.singles_b_hz > 0) {
        gate.singles_b = forecast(*singles, series.singles_b_hz,
                                  std::max(series.singles_b_variance, pump_variance));
    }
    return gate;
}

void Expectation::learn(const Record& record, const GateForecast& gate, bool pairs_too) {
    Series& series = references_[reference_].series[series_];
    if (gate.singles_b.is_given()) {
        learn_arm_b(record, gate, series);
    }
    if (series.is_open) {
        learn_open_mask(record, gate);
    } else if (pairs_too) {
        const Forecast& pairs = gate.pairs;
        constexpr int memory = 64;
        const double weight = series.gates < memory ? 1.0 / (series.gates + 2) : 1.0 / memory;
        series.pairs_hz += weight * clipped_share(pairs, 0) * pairs.mean / (gate.dwell_s * pump_);
        // This settles where half of the gates are within, whatever the strong coefficients do.
        series.pairs_scatter =
            std::clamp(series.pairs_scatter * (pairs.is_within(0.675) ? 0.9 : 1 / 0.9), 0.02, 2.0);
    }
    series.gates += series.gates < 1 << 20 ? 1 : 0;
    if (gate.pairs.count > brightest_hz_ * pump_ * gate.dwell_s) {
        brightest_hz_ = gate.pairs.count / (pump_ * gate.dwell_s);
    }
    if (const auto& accidentals = record.counts.accidentals) {
        background_hz_ += (*accidentals / gate.dwell_s - background_hz_) / 8;
    }
    if (const Forecast& singles = gate.singles_a; singles.is_given()) {
        constexpr double weight = 0.25;
        const double share = clipped_share(singles, arm_a_slack);
        const double shot_variance = 1 / singles.mean;
        pump_ *= 1 + weight * share;
        jitter_variance_ +=
            (squared(share) - shot_variance - pump_variance_ - jitter_variance_) / 32;
        pump_variance_ = squared(1 - weight) * pump_variance_ + squared(weight) * shot_variance;
    }
}

void Expectation::learn_open_mask(const Record& record, const GateForecast& gate) {
    Reference& reference = references_[reference_];
    Series& series = reference.series[series_];
    const double rate_hz = gate.pairs.count / (gate.dwell_s * pump_);
    series.pairs_hz = series.gates == 0 ? rate_hz : (series.pairs_hz + rate_hz) / 2;
    if (reference_share(record.measurement) > 0.9) {
        reference.open_pairs_hz = series.pairs_hz;
        reference.open_singles_b_hz = open_singles_b_hz_ = series.singles_b_hz;
    }
}

void Expectation::learn_arm_b(const Record& record, const GateForecast& gate, Series& series) {
    const Forecast& singles = gate.singles_b;
    if (series.gates == 0 && (series.is_open || !survey_.depth)) {
        series.singles_b_hz *= std::max(singles.count, 1.0) / singles.mean;
        return;
    }
    if (!singles.is_within(4) && !series.is_open && swing(series.step) > 0.5) {
        // A coarse mask that passes much more or less than half shows that the beam is narrow.
        const double balance = std::abs(singles.excess() / singles.mean) / swing(series.step);
        beam_sequency_ = std::max(beam_sequency_, 2.5 + 12 * squared(std::min(balance, 1.0)));
    }
    constexpr int memory = 8;
    const double weight = series.gates < memory ? 1.0 / (series.gates + 2) : 1.0 / memory;
    const double share = clipped_share(singles, series.gates < memory ? 0.1 : 0.005);
    series.singles_b_hz *= 1 + weight * share;
    series.singles_b_variance +=
        (squared(share) - 1 / singles.mean - series.singles_b_variance) / memory;
    series.edge_density +=
        weight * (shapes_.edge_density(record.measurement.mask) - series.edge_density);
}

void Expectation::believe(const Record& record, const GateForecast& gate) {
    Series& series = references_[reference_].series[series_];
    const bool may_be_the_beam = range_of_arm_b(record, gate, true).holds(1);
    brightest_hz_ = std::max(brightest_hz_, gate.pairs.count / (pump_ * gate.dwell_s));
    if (series.is_open) {
        series.gates = 0;
        learn(record, gate, true);
    } else if (!range_of_arm_b(record, gate).holds(1)) {
        if (may_be_the_beam) {
            beam_sequency_ *= 1.5;
        }
        series.singles_b_variance +=
            squared(std::min(std::abs(gate.singles_b.excess() / gate.singles_b.mean), 0.5) / 4);
        series.gates = std::min(series.gates, 1);
        learn_arm_b(record, gate, series);
    }
}

double Expectation::swing(const Step& step) const {
    const double share = squared(step.alpha) + squared(step.beta);
    return std::abs(2 * step.alpha * step.beta * std::cos(step.phi_rad)) / (share + 1e-9);
}

double Expectation::swing_of_arm_b(const Record& record, const GateForecast& gate) const {
    const Measurement& asked = record.measurement;
    return asked.mask == 0 ? 0 : gate.singles_b.mean * swing(asked.step) * coarseness(asked.mask);
}

FactorRange Expectation::range_of_arm_a(const GateForecast& gate) const {
    const double slack = arm_a_slack + jitter() / 2;
    return range_for(gate.singles_a, 1 - std::min(slack, 0.5), 1 + slack);
}

FactorRange Expectation::range_of_arm_b(const Record& record, const GateForecast& gate,
                                        bool any_beam) const {
    const Measurement& asked = record.measurement;
    const Series& own = series();
    const double most_swing = asked.mask == 0 ? 0 : swing(asked.step);
    const double balance = any_beam ? 1 : coarseness(asked.mask);
    const double edges =
        std::exp(0.8 * std::abs(shapes_.edge_density(asked.mask) - own.edge_density));
    const double slack = 1 + arm_b_slack(own.gates);
    double below = (1 - most_swing * balance) / (slack * edges);
    double above =
        (1 + most_swing * (any_beam ? 1 : std::min(balance, most_balance))) * slack * edges;
    if (own.gates == 0) {
        // Dark counts add to a mask that passes little, and a new reference pattern has its own
        // losses.
        const double open = references_[reference_].open_singles_b_hz;
        below /= open > 0 ? 1.2 : 3;
        above *= open > 0 ? 1 : 2;
        if (!survey_.depth || open_share(asked) < 0.3) {
            above = std::max(
                above, slack * std::max(open, open_singles_b_hz_) / (own.singles_b_hz + 1e-9));
            below = open_share(asked) < 0.3 ? 0 : below;
        }
    }
    return range_for(gate.singles_b, below, above);
}

void Expectation::scale(double singles_a, double singles_b, double pairs) {
    pump_ *= singles_a;
    singles_b /= singles_a;
    pairs /= singles_a;
    open_singles_b_hz_ *= singles_b;
    brightest_hz_ *= pairs;
    const auto scale_pairs = [&](double& rate_hz) {
        const double background_hz = std::min(background_hz_ * singles_a / pump_, rate_hz);
        rate_hz = (rate_hz - background_hz) * pairs + background_hz / singles_a;
    };
    for (Reference& reference : references_) {
        scale_pairs(reference.open_pairs_hz);
        reference.open_singles_b_hz *= singles_b;
        for (Series& series : reference.series) {
            scale_pairs(series.pairs_hz);
            series.singles_b_hz *= singles_b;
            series.gates = std::min(series.gates, 8);
        }
    }
}

}  // namespace ghostphase
