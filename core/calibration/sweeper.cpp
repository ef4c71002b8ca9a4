#include "core/calibration/sweeper.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/base/error.hpp"
#include "core/base/log.hpp"
#include "core/holograms/hologram_renderer.hpp"
#include "core/holograms/slm_settings.hpp"
#include "core/judging/sweep_judge.hpp"

namespace ghostphase {
namespace {

constexpr double greatest_dwell_factor = 8;
/// Fewer counts in a gate add more noise than any usual drift.
constexpr double fewest_monitor_counts = 1e4;

Arm other_than(Arm arm) {
    return arm == Arm::a ? Arm::b : Arm::a;
}

std::optional<double> singles(const Counts& counts, Arm arm) {
    return arm == Arm::a ? counts.singles_a : counts.singles_b;
}

const Slm& slm_of(const Bench& bench, Arm arm) {
    return arm == Arm::a ? bench.slm_a : bench.slm_b;
}

double noise_of_difference_hz(const RatePoint& first, const RatePoint& second) {
    return std::hypot(std::sqrt(first.counts + 1) / first.exposure_s,
                      std::sqrt(second.counts + 1) / second.exposure_s);
}

/// A doubtful gate that keeps coming back is believed. One that cannot be right is a Fault.
void retake_doubtful(std::vector<Counts>& gates, Arm swept,
                     const std::function<Counts(std::size_t)>& take) {
    constexpr int most_rounds = 3;
    for (int round = 0; round <= most_rounds; ++round) {
        const std::vector<Mark> marks =
            judge_sweep(gates, swept == Arm::a ? &Counts::singles_b : &Counts::singles_a);
        for (std::size_t i = 0; i < marks.size(); ++i) {
            const MishapWords words = words_for(marks[i].mishap);
            if (round == most_rounds && marks[i].grade == Grade::spoiled) {
                throw Fault(FaultKind::bad_reply,
                            fmt::format("The calibration's counts cannot be right: {}. {}",
                                        words.name, words.remedy));
            }
            if (round < most_rounds && marks[i].is_left_out()) {
                program_log().info(
                    "A gate of the calibration is in doubt ({}), and is taken again.", words.name);
                gates[i] = take(i);
            }
        }
    }
}

}  // namespace

std::string slm_name(Arm arm) {
    return arm == Arm::a ? "SLM A" : "SLM B";
}

std::string result_name(Arm arm, std::string_view name) {
    return fmt::format("slm_{}.{}", arm == Arm::a ? 'a' : 'b', name);
}

std::string plus_minus(Measured measured, double unit) {
    const double uncertainty = std::max(measured.uncertainty / unit, 1e-5);
    const int decimals = std::max(static_cast<int>(-std::floor(std::log10(uncertainty))), 0);
    return fmt::format("{0:.{2}f} ± {1:.{2}f}", measured.value / unit, uncertainty, decimals);
}

RatePoint LightSignal::read(const Counts& counts, double x) const {
    if (!singles_of) {
        return {x, counts.coincidences, counts.dwell_s};
    }
    const double own = singles(counts, *singles_of).value_or(0);
    const double monitor = singles(counts, other_than(*singles_of)).value_or(0);
    if (monitor_hz == 0 || monitor <= 0) {
        return {x, own, counts.dwell_s};
    }
    // The ratio is as noisy as this share of the counts alone would be.
    const double worth = monitor / (monitor + own);
    return {x, own * worth, monitor / monitor_hz * worth};
}

std::string LightSignal::label() const {
    return singles_of ? fmt::format("singles {} (1/s)", *singles_of == Arm::a ? 'A' : 'B')
                      : "coincidences (1/s)";
}

SlmProfile Sweeper::profile(Arm arm) const {
    SlmProfile profile = slm_of(bench_, arm).renderer->profile();
    profile.encoding = Encoding::on_off;
    return profile;
}

void Sweeper::begin_part(double share, int steps) {
    share_done_ = part_end_;
    part_end_ = std::min(part_end_ + share, 1.0);
    step_share_ = share / steps;
}

void Sweeper::finish_step() {
    share_done_ = std::min(share_done_ + step_share_, part_end_);
    progress_.report(share_done_);
}

void Sweeper::show(Arm arm, SharedFrame frame) const {
    slm_of(bench_, arm).display->show({.frame = std::move(frame)}, stop());
    due_wait_s_ = std::max(due_wait_s_, wait_s_[static_cast<int>(arm)]);
}

LightSignal Sweeper::open_both(Arm arm) {
    for (const Arm each : {Arm::a, Arm::b}) {
        HologramRenderer renderer(profile(each));
        show(each, renderer.render_window(renderer.profile().usable_area()));
    }
    const Counts open = count();
    if (!singles(open, arm)) {
        return {};
    }
    const double monitor = singles(open, other_than(arm)).value_or(0);
    const bool helps = monitor >= std::max(*singles(open, arm) / 2, fewest_monitor_counts);
    return {.singles_of = arm, .monitor_hz = helps ? monitor / open.dwell_s : 0};
}

Counts Sweeper::count_for(double dwell_s) {
    bench_.clock->wait(std::max(std::exchange(due_wait_s_, 0) - bench_.settle_s, 0.0), stop());
    return bench_.settle_and_count(dwell_s, stop());
}

Counts Sweeper::count(double dwell_factor) {
    const Counts counts = count_for(dwell_s_ * dwell_factor);
    finish_step();
    return counts;
}

std::array<RatePoint, 2> Sweeper::switch_grating(Arm arm, const LightSignal& signal) {
    constexpr int switches = 8;
    HologramRenderer renderer(profile(arm));
    const std::array frames{renderer.render_window({}),
                            renderer.render_window(renderer.profile().usable_area())};
    std::array<RatePoint, 2> totals;
    for (int i = 0; i < switches; ++i) {
        show(arm, frames[i % 2]);
        // A short gate shows a lag more plainly than a sweep's would.
        const RatePoint point = signal.read(count_for(dwell_s_ / 12), 0);
        totals[i % 2].counts += point.counts;
        totals[i % 2].exposure_s += point.exposure_s;
    }
    return totals;
}

void Sweeper::shorten_wait(Arm arm, const LightSignal& signal) {
    if (bench_.settle_s >= longest_wait_s) {
        return;
    }
    const auto [dark, lit] = switch_grating(arm, signal);
    const double contrast_hz = lit.rate_hz() - dark.rate_hz();
    // Either way: a stroke that is too long passes more light on its way than at its end.
    const auto agree = [&](const RatePoint& hasty, const RatePoint& settled) {
        return std::abs(hasty.rate_hz() - settled.rate_hz()) <
               std::max(3 * noise_of_difference_hz(hasty, settled), 0.005 * contrast_hz);
    };
    double& wait_s = wait_s_[static_cast<int>(arm)];
    // In weak light a lag could not be seen.
    wait_s =
        contrast_hz > 15 * noise_of_difference_hz(lit, dark) ? bench_.settle_s : longest_wait_s;
    while (wait_s < longest_wait_s) {
        if (const auto hasty = switch_grating(arm, signal);
            agree(hasty[0], dark) && agree(hasty[1], lit)) {
            // Once a lag has shown, some of it is still there where it sinks into the noise.
            wait_s = wait_s > bench_.settle_s ? std::min(2 * wait_s, longest_wait_s) : wait_s;
            return;
        }
        wait_s = std::min(1.5 * wait_s + 0.03, longest_wait_s);
    }
}

GratingContrast Sweeper::compare(Arm arm, const LightSignal& signal, const SharedFrame& lit,
                                 const SharedFrame& dark, double dwell_factor) {
    RatePoint with;
    RatePoint without;
    // In this order a steady drift cancels.
    for (const bool is_lit : {true, false, false, true}) {
        show(arm, is_lit ? lit : dark);
        const RatePoint point = signal.read(count(dwell_factor), 0);
        RatePoint& total = is_lit ? with : without;
        total.counts += point.counts;
        total.exposure_s += point.exposure_s;
    }
    const double noise_hz = noise_of_difference_hz(with, without);
    const double gain_hz = with.rate_hz() - without.rate_hz();
    return {.lit_hz = with.rate_hz(),
            .dark_hz = without.rate_hz(),
            .differs = std::abs(gain_hz) > std::max(5 * noise_hz, 0.02 * with.rate_hz())};
}

std::vector<RatePoint> Sweeper::sweep(Arm arm, const LightSignal& signal,
                                      std::span<const double> places,
                                      const std::function<SharedFrame(double)>& frame_at,
                                      double dwell_factor) {
    std::size_t stride = places.size() * 3 / 8 + 1;
    while (std::gcd(stride, places.size()) != 1) {
        ++stride;
    }
    const auto place_of = [&](std::size_t step) { return step * stride % places.size(); };
    std::vector<Counts> gates;
    for (std::size_t step = 0; step < places.size(); ++step) {
        show(arm, frame_at(places[place_of(step)]));
        gates.push_back(count(dwell_factor));
    }
    retake_doubtful(gates, arm, [&](std::size_t step) {
        show(arm, frame_at(places[place_of(step)]));
        return count_for(dwell_s_ * dwell_factor);
    });
    std::vector<RatePoint> points(places.size());
    for (std::size_t step = 0; step < places.size(); ++step) {
        points[place_of(step)] = signal.read(gates[step], places[place_of(step)]);
    }
    return points;
}

std::vector<double> evenly_spaced(double first, double last, int count) {
    std::vector<double> places(count);
    for (int i = 0; i < count; ++i) {
        places[i] = std::lerp(first, last, i / (count - 1.0));
    }
    return places;
}

double dwell_factor_for(double uncertainty, double goal) {
    return std::clamp(std::pow(uncertainty / goal, 2), 1.0, greatest_dwell_factor);
}

std::string explain_no_contrast(Arm arm, const LightSignal& signal,
                                const GratingContrast& contrast) {
    return fmt::format(
        "No signal from {}: {} are {:.0f} with its grating and {:.0f} without. Check the laser, "
        "the detector, and that the fibre takes the first order. If the panel's phase falls with "
        "grey, set {}.phase_sign to -1; if its grey for 2π is far off, calibrate the phase first.",
        slm_name(arm), signal.label(), contrast.lit_hz, contrast.dark_hz, slm_key(arm));
}

}  // namespace ghostphase
