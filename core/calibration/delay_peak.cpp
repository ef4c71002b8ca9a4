#include "core/calibration/delay_peak.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ghostphase {
namespace {

constexpr double false_alarm_chance = 1e-4;
/// A wider hump is the bunching of a blinking or thermal source, and not pairs.
constexpr double widest_peak_ps = 40'000;
constexpr double lead_over_runner_up_sigmas = 3;
/// The share of the best signal-to-noise ratio that the window must reach. Without background it
/// then holds 99 % of the pairs.
constexpr double good_enough = 0.995;

/// The bins from `begin` up to, but without, `end`.
struct Bins {
    std::ptrdiff_t begin = 0;
    std::ptrdiff_t end = 0;

    std::ptrdiff_t width() const { return end - begin; }
};

class Sums {
public:
    explicit Sums(const std::vector<std::uint64_t>& pairs) : running_(pairs.size() + 1) {
        std::partial_sum(pairs.begin(), pairs.end(), running_.begin() + 1);
    }

    Bins all() const { return {0, std::ssize(running_) - 1}; }
    double in(Bins bins) const {
        return static_cast<double>(running_[bins.end] - running_[bins.begin]);
    }
    /// In these bins moved on by any number of them, as if each were filled evenly.
    double in_shifted(Bins bins, double shift) const {
        const auto whole = static_cast<std::ptrdiff_t>(std::floor(shift));
        return std::lerp(in({bins.begin + whole, bins.end + whole}),
                         in({bins.begin + whole + 1, bins.end + whole + 1}),
                         shift - static_cast<double>(whole));
    }
    Bins widened(Bins bins, std::ptrdiff_t margin) const {
        return {std::max<std::ptrdiff_t>(bins.begin - margin, 0),
                std::min(bins.end + margin, all().end)};
    }

    /// The fullest stretch of this width that keeps clear of `avoided`; empty if all are empty.
    Bins fullest(std::ptrdiff_t width, Bins avoided = {}) const {
        Bins best;
        for (Bins bins{0, width}; bins.end <= all().end; ++bins.begin, ++bins.end) {
            if ((bins.end <= avoided.begin || bins.begin >= avoided.end) && in(bins) > in(best)) {
                best = bins;
            }
        }
        return best;
    }

    /// The log-likelihood ratio of "these bins are higher" against "all but `ignored` is flat".
    /// By Chernoff's bound, chance reaches a value x less often than exp(−x).
    double evidence(Bins bins, Bins ignored = {}) const {
        const double total = in(all()) - in(ignored);
        const double expected = total * bins.width() / (all().width() - ignored.width());
        const double inside = in(bins);
        if (inside <= expected) {
            return 0;
        }
        const double outside = total - inside;
        return inside * std::log(inside / expected) +
               (outside > 0 ? outside * std::log(outside / (total - expected)) : 0);
    }

private:
    std::vector<std::uint64_t> running_;
};

/// The accidentals under a peak: flat, or the mean of the nearest other teeth of a comb.
class PeakBackground {
public:
    PeakBackground(const Sums& sums, Bins skirt, std::optional<double> period_bins)
        : sums_(sums),
          flat_((sums.in(sums.all()) - sums.in(skirt)) / (sums.all().width() - skirt.width())) {
        constexpr int teeth_each_side = 8;
        for (int tooth = -teeth_each_side; period_bins && tooth <= teeth_each_side; ++tooth) {
            const double shift = tooth * *period_bins;
            if (tooth != 0 && skirt.begin + shift >= 0 && skirt.end + shift + 1 < sums.all().end) {
                shifts_.push_back(shift);
            }
        }
    }

    bool is_comb() const { return !shifts_.empty(); }

    /// For bins within the skirt.
    double in(Bins bins) const {
        double sum = 0;
        for (const double shift : shifts_) {
            sum += sums_.in_shifted(bins, shift);
        }
        return is_comb() ? sum / static_cast<double>(shifts_.size()) : flat_ * bins.width();
    }

private:
    const Sums& sums_;
    double flat_;
    std::vector<double> shifts_;
};

struct Search {
    Bins core;  ///< the stretch with the most evidence
    double needed_evidence = 0;
};

Search search_all_widths(const Sums& sums, double bin_ps, std::optional<double> period_bins) {
    const double widest =
        std::min({sums.all().width() / 4.0, std::max(32.0, widest_peak_ps / bin_ps),
                  period_bins.value_or(max_histogram_bins)});
    Bins core;
    double trials = 1;
    for (std::ptrdiff_t width = 1; static_cast<double>(width) <= widest; width += 1 + width / 4) {
        const Bins fullest = sums.fullest(width);
        if (sums.evidence(fullest) > sums.evidence(core)) {
            core = fullest;
        }
        trials += static_cast<double>(sums.all().width());
    }
    return {core, std::log(trials / false_alarm_chance)};
}

/// In bins, with a bin's middle at its index.
double centroid(const Sums& sums, Bins bins, const PeakBackground& background) {
    double weight = 0;
    double moment = 0;
    for (std::ptrdiff_t bin = bins.begin; bin < bins.end; ++bin) {
        const double excess = sums.in({bin, bin + 1}) - background.in({bin, bin + 1});
        weight += excess;
        moment += excess * static_cast<double>(bin - bins.begin);
    }
    return static_cast<double>(bins.begin) +
           std::clamp(weight > 0 ? moment / weight : 0, 0.0, bins.width() - 1.0);
}

/// Grows a window from `centre`, a bin at a time, within `limits`.
Bins best_window(const Sums& sums, double centre, Bins limits, const PeakBackground& background) {
    std::vector<std::pair<Bins, double>> candidates;
    double best_ratio = 0;
    for (Bins bins{std::lround(centre), std::lround(centre) + 1};
         bins.begin >= limits.begin && bins.end <= limits.end;) {
        const double inside = sums.in(bins);
        const double ratio = (inside - background.in(bins)) / std::sqrt(inside + 1);
        candidates.emplace_back(bins, ratio);
        best_ratio = std::max(best_ratio, ratio);
        if (centre - static_cast<double>(bins.begin - 1) < static_cast<double>(bins.end) - centre) {
            --bins.begin;
        } else {
            ++bins.end;
        }
    }
    const auto narrowest = std::ranges::find_if(
        candidates, [&](const auto& entry) { return entry.second >= good_enough * best_ratio; });
    return narrowest == candidates.end() ? limits : narrowest->first;
}

DelayPeak measure_peak(const DelayCurve& curve, const Sums& sums, Bins core, Bins skirt,
                       const PeakBackground& background) {
    const Bins window = best_window(sums, centroid(sums, core, background), skirt, background);
    const double accidentals = background.in(window);
    return {.delay_ps = (curve.delay_ps(window.begin) + curve.delay_ps(window.end - 1)) / 2,
            .window_ps = curve.bin_ps * window.width(),
            .pairs = sums.in(window)-accidentals,
            .accidentals = accidentals};
}

/// Those bins, merged until there are few enough to draw.
DelayCurve for_plot(const DelayCurve& curve, const Sums& sums, Bins bins, std::ptrdiff_t most) {
    const std::ptrdiff_t merged = std::max<std::ptrdiff_t>((bins.width() + most - 1) / most, 1);
    DelayCurve plot{.first_delay_ps = curve.delay_ps(bins.begin) + curve.bin_ps * (merged - 1) / 2,
                    .bin_ps = curve.bin_ps * merged,
                    .tick_ps = curve.tick_ps};
    for (std::ptrdiff_t bin = bins.begin; bin + merged <= bins.end; bin += merged) {
        plot.pairs.push_back(static_cast<std::uint64_t>(sums.in({bin, bin + merged})));
    }
    return plot;
}

/// The core and its margins, which in a comb stop short of the next teeth.
Bins skirt_of(const Sums& sums, Bins core, std::optional<double> period_bins) {
    const auto width = static_cast<double>(core.width());
    const double margin = period_bins ? std::min(width, (*period_bins - width) / 2) : width;
    return sums.widened(core, static_cast<std::ptrdiff_t>(margin));
}

DelayCalibration no_peak(const DelayCurve& curve, const Sums& sums, std::string_view reason) {
    return {
        .curve = for_plot(curve, sums, sums.all(), 4000),
        .verdict = fmt::format("There is no peak of pairs between {:.4g} and {:.4g} ns: {}",
                               curve.first_delay_ps / 1e3,
                               (curve.delay_ps(curve.pairs.size()) - curve.bin_ps) / 1e3, reason)};
}

DelayCalibration search_curve(const DelayCurve& curve, std::optional<double> pump_rate_hz) {
    const Sums sums(curve.pairs);
    if (sums.in(sums.all()) == 0) {
        return no_peak(curve, sums,
                       "not one pair was seen. Check the channels, the detectors and the light.");
    }
    std::optional<double> period_bins;
    if (pump_rate_hz && 1e12 / *pump_rate_hz >= 2 * curve.bin_ps) {  // else the bins hide the comb
        period_bins = 1e12 / *pump_rate_hz / curve.bin_ps;
    }
    const auto [core, needed_evidence] = search_all_widths(sums, curve.bin_ps, period_bins);
    const Bins skirt = skirt_of(sums, core, period_bins);
    const PeakBackground background(sums, skirt, period_bins);
    if (period_bins && !background.is_comb() &&
        curve.bin_ps * static_cast<double>(curve.pairs.size()) < 2e12 / *pump_rate_hz) {
        return no_peak(curve, sums,
                       "the source is pulsed, and the span holds no second tooth to compare the "
                       "highest with. Search a span of several periods.");
    }
    const Bins runner_up = sums.fullest(core.width(), skirt);
    const bool has_others = sums.evidence(runner_up, skirt) > needed_evidence;
    const double lead = sums.in(core)-sums.in(runner_up);
    if (sums.evidence(core) < needed_evidence ||
        lead < lead_over_runner_up_sigmas * std::sqrt(sums.in(core) + sums.in(runner_up))) {
        return no_peak(curve, sums,
                       has_others || period_bins
                           ? "there are several of much the same height, as a pulsed source gives, "
                             "so the pairs' tooth cannot be told from the others. Check the "
                             "alignment, lower the pump's power, or count for longer."
                           : "nothing stands out from the accidentals. Check the alignment and "
                             "the channels, count for longer, or search a wider span.");
    }

    const DelayPeak peak = measure_peak(curve, sums, core, skirt, background);
    const auto two_teeth = static_cast<std::ptrdiff_t>(2.5 * period_bins.value_or(0));
    const Bins shown = sums.widened(core, std::max(20 + 5 * core.width(), two_teeth));
    DelayCalibration found{
        .curve = for_plot(curve, sums, shown, period_bins ? 2000 : 400),
        .peak = peak,
        .verdict = fmt::format("The pairs arrive with B {} ps after A. A window of {} ps holds "
                               "{:.0f} of them, and {:.0f} accidentals.",
                               peak.delay_ps, *peak.window_ps, peak.pairs, peak.accidentals)};
    if (background.is_comb()) {
        found.verdict += " Their tooth stands above all others, whose mean gives the accidentals.";
    } else if (has_others) {
        found.warnings.push_back(
            fmt::format("There are lower peaks too, the next at {:.4g} ns: a pulsed source, or a "
                        "reflection in a cable. The highest was taken.",
                        curve.delay_ps((runner_up.begin + runner_up.end) / 2) / 1e3));
    }
    if (core.begin == 0 || core.end == sums.all().end) {
        found.warnings.emplace_back(
            "The peak touches the end of the span, and may be cut off. Search a wider span.");
    }
    return found;
}

}  // namespace

DelayCalibration find_delay_peak(const DelayCurve& curve) {
    return find_delay_peak(curve, std::nullopt);
}

DelayCalibration find_delay_peak(const DelayCurve& curve, std::optional<double> pump_rate_hz) {
    if (pump_rate_hz == 0.0) {
        pump_rate_hz.reset();
    }
    DelayCalibration found = search_curve(curve, pump_rate_hz);
    found.pump_rate_hz = pump_rate_hz;
    if (pump_rate_hz) {
        found.verdict += fmt::format(" The pump is pulsed at {:.6g} MHz.", *pump_rate_hz / 1e6);
    }
    return found;
}

}  // namespace ghostphase
