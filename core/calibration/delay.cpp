#include "core/calibration/delay.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/counting/pulse_finder.hpp"

namespace ghostphase {
namespace {

constexpr std::string_view delay_key = "bench.counter.delay_ps";
constexpr double longest_gate_s = 0.25;
constexpr double fewest_sweep_steps = 8;
constexpr double most_sweep_steps = 2000;

void open_both_arms(const Bench& bench, const std::stop_token& stop) {
    for (const Slm& slm : {bench.slm_a, bench.slm_b}) {
        slm.display->show(slm.prepare(Pattern{}), stop);
    }
}

class AttachedSink {
public:
    AttachedSink(Counter& counter, TagSink& sink) : counter_(counter) {
        if (!counter.set_tag_sink(&sink)) {
            throw InputError(
                "This counter gives no time tags, so it cannot show the delay histogram. If it "
                "has a delay of its own, `ghostphase calibrate delay` sweeps that. Otherwise match "
                "the two arms with lengths of cable: 1 m delays by 5 ns.");
        }
    }
    ~AttachedSink() { counter_.set_tag_sink(nullptr); }
    AttachedSink(const AttachedSink&) = delete;
    AttachedSink& operator=(const AttachedSink&) = delete;

private:
    Counter& counter_;
};

/// Says so if a detector saw nothing at all, which explains a missing peak better than the curve.
void note_silence(const Counts& counts, DelayCalibration& calibration) {
    for (const auto& [name, singles] :
         {std::pair('A', counts.singles_a), {'B', counts.singles_b}}) {
        if (singles == 0.0 && !calibration.peak) {
            calibration.verdict += fmt::format(" Detector {} gave no clicks.", name);
        }
    }
}

}  // namespace

HistogramRange DelaySearch::histogram_range() const {
    const double span = span_ps.value_or(2e6);
    return {.centre_ps = centre_ps, .span_ps = span, .bin_ps = span / 200'000};
}

DelayCalibration search_tags(const DelaySearch& search, const std::function<void(TagSink&)>& play) {
    DelayHistogram histogram(search.histogram_range());
    PulseFinder finder;
    TagSplitter sinks(histogram, &finder);
    play(sinks);
    histogram.end_gate();
    return find_delay_peak(histogram.curve(),
                           search.pump_rate_hz ? search.pump_rate_hz : finder.rate_hz());
}

DelayCalibration calibrate_delay(const Bench& bench, const DelaySearch& search,
                                 const Progress& progress) {
    const int gates = std::max(1, static_cast<int>(std::ceil(search.duration_s / longest_gate_s)));
    Counts total{.singles_a = 0, .singles_b = 0};
    DelayCalibration calibration = search_tags(search, [&](TagSink& sink) {
        const AttachedSink attached(*bench.counter, sink);
        open_both_arms(bench, progress.stop);
        for (int gate = 0; gate < gates; ++gate) {
            const Counts counts = bench.settle_and_count(search.duration_s / gates, progress.stop);
            *total.singles_a += counts.singles_a.value_or(1);
            *total.singles_b += counts.singles_b.value_or(1);
            progress.report((gate + 1.0) / gates);
        }
    });
    note_silence(total, calibration);
    return calibration;
}

DelayCalibration sweep_delay(Bench bench, const DelayedCounter& open_counter,
                             const DelaySearch& search, const Progress& progress) {
    const double steps = 2 * std::floor(search.span_ps.value_or(2e5) / 2 / search.step_ps);
    if (!(steps >= fewest_sweep_steps && steps <= most_sweep_steps)) {
        throw InputError(
            fmt::format("A sweep takes from {} to {} steps, and this one has {}. "
                        "Change its span or its step.",
                        fewest_sweep_steps, most_sweep_steps, steps));
    }
    DelayCurve curve{.first_delay_ps = search.centre_ps - steps / 2 * search.step_ps,
                     .bin_ps = search.step_ps,
                     .tick_ps = search.step_ps,
                     .pairs = std::vector<std::uint64_t>(static_cast<std::size_t>(steps) + 1)};
    // A span that the counter cannot reach is refused now, and not at the end of the sweep.
    open_counter(curve.delay_ps(curve.pairs.size() - 1));
    open_both_arms(bench, progress.stop);
    std::vector<double> from_singles;
    for (std::size_t step = 0; step < curve.pairs.size(); ++step) {
        bench.counter = open_counter(curve.delay_ps(step));
        const Counts counts = bench.settle_and_count(search.step_dwell_s, progress.stop);
        bench.counter.reset();
        curve.pairs[step] = std::llround(counts.coincidences);
        from_singles.push_back(counts.accidentals.value_or(0));
        progress.report((static_cast<double>(step) + 1) / (steps + 1));
    }

    DelayCalibration calibration = find_delay_peak(curve);
    if (auto& peak = calibration.peak) {
        const double step = std::round((peak->delay_ps - curve.first_delay_ps) / curve.bin_ps);
        const auto best = static_cast<std::size_t>(step);
        double accidentals = peak->accidentals * curve.bin_ps / *peak->window_ps;
        if (search.pump_rate_hz.value_or(0) > 0) {
            // The steps may have missed every other tooth, so the singles must say what one holds.
            calibration.pump_rate_hz = search.pump_rate_hz;
            accidentals = std::max(accidentals, from_singles[best]);
            if (static_cast<double>(curve.pairs[best]) < accidentals + 5 * std::sqrt(accidentals)) {
                peak.reset();
                calibration.verdict =
                    "There is no peak of pairs: the highest tooth holds no more than the pulsed "
                    "pump gives by chance. Check the alignment, or search a wider span.";
                return calibration;
            }
        }
        peak = {.delay_ps = curve.delay_ps(best),
                .pairs = static_cast<double>(curve.pairs[best]) - accidentals,
                .accidentals = accidentals};
        calibration.verdict = fmt::format(
            "The pairs arrive with B {} ps after A, to the nearest {} ps. The window stays as it "
            "is; it held {:.0f} pairs and {:.0f} accidentals.",
            peak->delay_ps, curve.bin_ps, peak->pairs, peak->accidentals);
    }
    return calibration;
}

DelayCalibration measure_delay(Bench& bench, const Settings& settings,
                               const CounterOpener& open_counter, const DelaySearch& search,
                               const Progress& progress) {
    DelaySearch fitted = search;
    if (constexpr std::string_view key = "bench.counter.pump_rate_hz";
        !fitted.pump_rate_hz && settings.schema().find(key) != nullptr) {
        fitted.pump_rate_hz = settings.optional_number(key);
    }
    if (const CounterAbilities abilities = bench.counter->abilities();
        abilities.tags || !abilities.delay) {
        return calibrate_delay(bench, fitted, progress);
    }
    // A step wider than the window could pass over the peak.
    const auto window_ps =
        with_driver_defaults(settings).optional_number("bench.counter.window_ps");
    if (window_ps && fitted.step_ps > *window_ps) {
        fitted.step_ps = std::max(*window_ps / 2, fitted.span_ps.value_or(2e5) / most_sweep_steps);
    }
    bench.counter.reset();
    const auto open_delayed = [&](double delay_ps) {
        try {
            Settings delayed = settings;
            delayed.set(delay_key, delay_ps);
            return open_counter(delayed);
        } catch (const InputError& error) {
            throw InputError(fmt::format(
                "This counter gives no time tags, and its delay cannot be swept to {} ps. {}",
                delay_ps, error.what()));
        }
    };
    return sweep_delay(bench, open_delayed, fitted, progress);
}

void apply_delay_peak(Settings& settings, const DelayPeak& peak) {
    settings.set(delay_key, peak.delay_ps);
    if (peak.window_ps) {
        settings.set("bench.counter.window_ps", *peak.window_ps);
    }
}

}  // namespace ghostphase
