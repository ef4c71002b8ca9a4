#include "core/counting/pulse_finder.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <complex>
#include <unsupported/Eigen/FFT>

#include "core/base/geometry.hpp"
#include "core/counting/delay_range.hpp"

namespace ghostphase {
namespace {

/// Dead time and afterpulses are over by then.
constexpr double shortest_lag_ps = 1e6;
constexpr double least_lag_span_ps = 16e6;
constexpr double usual_lag_bin_ps = 64;
constexpr double shortest_period_ps = 384;
constexpr double longest_period_ps = 4.2e6;
/// These show a comb that holds a fiftieth of the lags.
constexpr std::uint64_t enough_lags = 150'000;
/// Over the mean power. Chance gives that to one line in 10^13.
constexpr double least_line_power = 30;

/// A bin that holds lags.
struct LagBin {
    double lag_ps = 0;
    double count = 0;
    double tapered = 0;  ///< the count under a Hann window, which keeps slow slopes from the lines
};

/// Teeth lie at whole periods from lag 0, so at the true frequency their phase is 0.
double refine_frequency(double per_ps, const std::vector<LagBin>& bins) {
    for (int round = 0; round < 3; ++round) {
        std::complex<double> line = 0;
        double weight = 0;
        double moment = 0;
        for (const LagBin& bin : bins) {
            line += std::polar(bin.tapered, -two_pi * per_ps * bin.lag_ps);
            weight += bin.tapered;
            moment += bin.tapered * bin.lag_ps;
        }
        per_ps += std::arg(line) / two_pi * weight / moment;
    }
    return per_ps;
}

/// The lags gathered by the cycle of a line that they are nearest to, each weighted by its phase.
class LineCycles {
public:
    LineCycles(double per_ps, const std::vector<LagBin>& bins, double end_ps)
        : per_ps_(per_ps), cycles_(static_cast<std::size_t>(per_ps * end_ps) + 2) {
        for (const LagBin& bin : bins) {
            const double turns = per_ps * bin.lag_ps;
            const double weight = std::cos(two_pi * turns);
            Teeth& cycle = cycles_[std::lround(turns)];
            cycle.sum += bin.count * weight;
            cycle.variance += bin.count * weight * weight;
        }
    }

    /// Narrow teeth have many harmonics of one height, and the strongest line is any of them: only
    /// every so many of its cycles hold a tooth. Where the pulses come in a pattern, as behind a
    /// delay line that doubles their rate, it is the pattern's period that counts.
    std::size_t cycles_per_period() const {
        std::size_t best = 1;
        double best_score = 0;
        for (std::size_t number = 1; number < cycles_.size(); ++number) {
            const Teeth teeth = every(number);
            if (teeth.count > 0 && teeth.sum / std::sqrt(teeth.count) > best_score) {
                best_score = teeth.sum / std::sqrt(teeth.count);
                best = number;
            }
        }
        // Longer ones have so few teeth that a source's blinking would pass for a pattern.
        constexpr double longest_pattern_ps = 200'000;
        const auto most =
            std::min<std::size_t>(16 * best, std::lround(per_ps_ * longest_pattern_ps));
        for (std::size_t number = 2 * best; number <= most; number += best) {
            const Teeth some = every(number);
            const Teeth all = every(best);
            if (some.sum - all.sum * some.count / all.count > 5 * std::sqrt(some.variance)) {
                best = number;
            }
        }
        return best;
    }

private:
    struct Teeth {
        double sum = 0;
        double variance = 0;
        double count = 0;
    };

    Teeth every(std::size_t number) const {
        const auto first = static_cast<std::size_t>(per_ps_ * shortest_lag_ps);
        Teeth teeth;
        for (std::size_t cycle = (first / number + 1) * number; cycle < cycles_.size();
             cycle += number) {
            teeth.sum += cycles_[cycle].sum;
            teeth.variance += cycles_[cycle].variance;
            ++teeth.count;
        }
        return teeth;
    }

    double per_ps_;
    std::vector<Teeth> cycles_;
};

}  // namespace

void PulseFinder::begin_gate(double tick_ps) {
    starts_ps_ = {};
    if (tick_ps == tick_ps_) {
        return;
    }
    // Bins of anything but whole ticks would draw a comb of their own.
    const double step_ps = delay_step_ps(tick_ps);
    tick_ps_ = tick_ps;
    bin_ps_ = step_ps * std::ceil(usual_lag_bin_ps / step_ps);
    lower_edge_ps_ = step_ps * (std::ceil(shortest_lag_ps / step_ps) - 0.5);
    bins_.assign(std::bit_ceil(static_cast<std::size_t>(least_lag_span_ps / bin_ps_) + 2), 0);
    lags_ = 0;
}

void PulseFinder::add(const TagBlock& block) {
    const auto bins = static_cast<double>(bins_.size());
    for (std::size_t detector = 0; detector < 2 && !is_full(); ++detector) {
        // Each tag is in one lag at most, which keeps the bins' noise that of Poisson.
        std::optional<std::int64_t>& start_ps = starts_ps_[detector];
        for (const std::int64_t time_ps : detector == 0 ? block.a_ps : block.b_ps) {
            const auto lag_ps = static_cast<std::uint64_t>(time_ps) - start_ps.value_or(0);
            const double place = (static_cast<double>(lag_ps) - lower_edge_ps_) / bin_ps_;
            if (!start_ps || place >= bins) {
                start_ps = time_ps;
            } else if (place >= 0) {
                ++bins_[static_cast<std::size_t>(place)];
                ++lags_;
            }
        }
    }
}

bool PulseFinder::is_full() const {
    return lags_ >= enough_lags;
}

std::optional<double> PulseFinder::rate_hz() const {
    if (static_cast<double>(lags_) < least_line_power) {
        return std::nullopt;
    }
    const auto size = static_cast<double>(bins_.size());
    std::vector<float> tapered(bins_.size());
    std::vector<LagBin> filled;
    double mean_power = 0;
    for (std::size_t index = 0; index < bins_.size(); ++index) {
        if (const double count = bins_[index]; count > 0) {
            const double middle = static_cast<double>(index) + 0.5;
            const double taper = 0.5 - 0.5 * std::cos(two_pi * middle / size);
            filled.push_back({lower_edge_ps_ + middle * bin_ps_, count, count * taper});
            tapered[index] = static_cast<float>(count * taper);
            mean_power += count * taper * taper;
        }
    }
    std::vector<std::complex<float>> lines;
    Eigen::FFT<float>({}, Eigen::FFT<float>::HalfSpectrum).fwd(lines, tapered);
    const double span_ps = size * bin_ps_;
    const auto first = static_cast<std::size_t>(std::max(3.0, span_ps / longest_period_ps));
    lines.resize(std::min(lines.size(), static_cast<std::size_t>(span_ps / shortest_period_ps)));
    if (first >= lines.size()) {
        return std::nullopt;
    }
    const auto power = [](std::complex<float> line) { return std::norm(line); };
    const auto strongest = std::ranges::max_element(lines.begin() + first, lines.end(), {}, power);
    if (power(*strongest) <= least_line_power * mean_power) {
        return std::nullopt;
    }
    const double per_ps =
        refine_frequency(static_cast<double>(strongest - lines.begin()) / span_ps, filled);
    if (!(per_ps * longest_period_ps > 1)) {
        return std::nullopt;
    }
    const auto number = LineCycles(per_ps, filled, lower_edge_ps_ + span_ps).cycles_per_period();
    const double period_ps = static_cast<double>(number) / per_ps;
    return period_ps <= longest_period_ps ? std::optional(1e12 / period_ps) : std::nullopt;
}

}  // namespace ghostphase
