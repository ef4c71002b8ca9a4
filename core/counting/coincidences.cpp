#include "core/counting/coincidences.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/error.hpp"
#include "core/counting/tag_kernels.hpp"

namespace ghostphase {
namespace {

struct TickRange {
    double first = 0;
    double last = 0;
};

TickRange ticks_in(const CoincidenceWindow& window, double tick_ps) {
    return {std::ceil((window.delay_ps - window.window_ps / 2) / tick_ps),
            std::floor((window.delay_ps + window.window_ps / 2) / tick_ps)};
}

/// Rounds outwards, since the tags of a fractional tick were rounded too.
DelayRange to_delays(const TickRange& ticks, double tick_ps) {
    return {static_cast<std::int64_t>(std::floor(ticks.first * tick_ps)),
            static_cast<std::int64_t>(std::ceil(ticks.last * tick_ps))};
}

/// How many ticks later each window for accidentals lies. A shift by whole ticks leaves every
/// window the same number of them.
std::vector<double> delayed_shifts(const CoincidenceWindow& window, double step_ps) {
    if (window.pump_rate_hz.value_or(0) == 0) {
        const double usual_ps = 1e6 * std::max(1.0, std::ceil(4 * window.window_ps / 1e6));
        return {std::round(window.accidentals_offset_ps.value_or(usual_ps) / step_ps)};
    }
    // Near teeth forgive a rate that was rounded and a source that blinks, but the nearest are in
    // the detector's dead time.
    constexpr double dead_time_ps = 50'000;
    constexpr std::size_t teeth = 5;
    const double least_ps =
        window.accidentals_offset_ps.value_or(std::max(2 * window.window_ps, dead_time_ps));
    const double period_ps = std::copysign(1e12 / *window.pump_rate_hz, least_ps);
    const double first = std::max(1.0, std::ceil(least_ps / period_ps));
    const double spacing = std::floor(window.window_ps / std::abs(period_ps)) + 1;  // no overlap
    // A coarse tick would put a window beside its tooth, so those nearest to a tick are taken.
    const bool is_coarse = step_ps > 100 && spacing * std::abs(period_ps) < 1e6;
    std::vector<double> shifts(is_coarse ? 8 * teeth : teeth);
    for (std::size_t index = 0; index < shifts.size(); ++index) {
        shifts[index] = (first + spacing * static_cast<double>(index)) * period_ps / step_ps;
    }
    std::ranges::stable_sort(shifts, {},
                             [](double shift) { return std::abs(shift - std::round(shift)); });
    shifts.resize(teeth);
    std::ranges::transform(shifts, shifts.begin(), [](double shift) { return std::round(shift); });
    return shifts;
}

}  // namespace

double effective_window_ps(const CoincidenceWindow& window, double tick_ps) {
    const double step_ps = delay_step_ps(tick_ps);
    const TickRange ticks = ticks_in(window, step_ps);
    return (ticks.last - ticks.first + 1) * step_ps;
}

double accidentals_width_ps(double window_ps, std::optional<double> pump_rate_hz) {
    if (pump_rate_hz.value_or(0) == 0) {
        return window_ps;
    }
    const double period_ps = 1e12 / *pump_rate_hz;
    // A tooth on the window's very edge is half inside.
    const double reach = window_ps / 2 / period_ps;
    return period_ps * (reach > 0 ? std::floor(reach) + std::ceil(reach) : 1);
}

Counts CoincidenceTotals::to_counts(double dwell_s) const {
    return {.dwell_s = dwell_s,
            .coincidences = static_cast<double>(coincidences),
            .singles_a = static_cast<double>(singles_a),
            .singles_b = static_cast<double>(singles_b),
            .accidentals = mean_accidentals()};
}

CoincidenceEngine::CoincidenceEngine(const CoincidenceWindow& window, double tick_ps)
    : window_(window) {
    const auto fits = [](double time_ps) { return std::abs(time_ps) <= max_delay_ps; };
    if (window.window_ps < 0 || !fits(window.window_ps) || !fits(window.delay_ps) ||
        !fits(window.accidentals_offset_ps.value_or(0))) {
        throw InputError(
            "The coincidence window must be from 0 to 1 s wide, and its delay within 1 s.");
    }
    if (const double rate_hz = window.pump_rate_hz.value_or(0);
        rate_hz != 0 && !(rate_hz >= 1 && rate_hz <= 1e11)) {
        throw InputError("The pump's rate must be from 1 Hz to 100 GHz, or 0 if it is continuous.");
    }
    set_ranges(tick_ps);
}

void CoincidenceEngine::set_ranges(double tick_ps) {
    const double step_ps = delay_step_ps(tick_ps);
    const TickRange ticks = ticks_in(window_, step_ps);
    ranges_ = {to_delays(ticks, step_ps)};
    DelayRange reach = ranges_[0];
    for (const double shift : delayed_shifts(window_, step_ps)) {
        ranges_.push_back(to_delays({ticks.first + shift, ticks.last + shift}, step_ps));
        reach = {std::min(reach.first_ps, ranges_.back().first_ps),
                 std::max(reach.last_ps, ranges_.back().last_ps)};
    }
    join_ = TagJoin(reach);
}

void CoincidenceEngine::begin_gate(double tick_ps) {
    set_ranges(tick_ps);
    totals_ = {};
}

void CoincidenceEngine::add(const TagBlock& block) {
    totals_.singles_a += block.a_ps.size();
    totals_.singles_b += block.b_ps.size();
    join_.add(block, [this](const TagBlock& batch) { count(batch); });
}

CoincidenceTotals CoincidenceEngine::finish() {
    totals_.delayed_windows = static_cast<int>(ranges_.size()) - 1;
    totals_.late_tags = join_.late_tags();
    join_.finish([this](const TagBlock& batch) { count(batch); });
    return std::exchange(totals_, {});
}

void CoincidenceEngine::count(const TagBlock& batch) {
    for (std::size_t index = 0; index < ranges_.size(); index += 2) {
        const auto [one, other] = count_pairs(batch, {ranges_[index], ranges_[index + 1]});
        (index == 0 ? totals_.coincidences : totals_.accidentals) += one;
        totals_.accidentals += other;
    }
}

}  // namespace ghostphase
