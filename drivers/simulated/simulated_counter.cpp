#include "drivers/simulated/simulated_counter.hpp"

#include <algorithm>
#include <bit>
#include <random>

#include "core/base/geometry.hpp"
#include "core/base/split_mix.hpp"

namespace ghostphase {
namespace {

void declare_drift_settings(Schema& schema) {
    schema.add({
        {.key = "bench.simulator.drift",
         .label = "Pump drift",
         .default_value = 0.0,
         .minimum = -1,
         .maximum = 1,
         .help = "The share by which the pump changes over the drift time. The singles follow it.",
         .advanced = true},
        {.key = "bench.simulator.coupling_drift",
         .label = "Coupling drift",
         .default_value = 0.0,
         .minimum = -1,
         .maximum = 1,
         .help = "The same for the fibre coupling, which only the coincidences follow.",
         .advanced = true},
        {.key = "bench.simulator.drift_time_s",
         .label = "Drift time",
         .unit = "s",
         .default_value = 1000.0,
         .minimum = 1e-3,
         .maximum = 1e9,
         .help = "The time over which both drifts reach their stated share.",
         .advanced = true},
        {.key = "bench.simulator.wobble",
         .label = "Pump wobble",
         .default_value = 0.0,
         .minimum = 0,
         .maximum = 1,
         .help = "The amplitude of a sine on the pump, as a share.",
         .advanced = true},
        {.key = "bench.simulator.wobble_period_s",
         .label = "Wobble period",
         .unit = "s",
         .default_value = 300.0,
         .minimum = 1e-3,
         .maximum = 1e9,
         .help = "The period of that sine.",
         .advanced = true},
    });
}

double draw_poisson(double mean, SplitMix64& random) {
    // The library's rejection sampler loses precision where the normal limit is already exact.
    if (mean > 1e9) {
        return std::round(std::normal_distribution<double>(mean, std::sqrt(mean))(random));
    }
    return mean > 0 ? static_cast<double>(std::poisson_distribution<std::int64_t>(mean)(random))
                    : 0;
}

}  // namespace

void declare_simulator_settings(Schema& schema) {
    schema.add({
        {.key = "bench.simulator.rate_hz",
         .label = "Pair rate",
         .unit = "Hz",
         .default_value = 10000.0,
         .minimum = 0,
         .maximum = 1e15,
         .help = "Coincidences of a blank object under a fully open mask."},
        {.key = "bench.simulator.background_hz",
         .label = "Background",
         .unit = "Hz",
         .default_value = 100.0,
         .minimum = 0,
         .maximum = 1e15,
         .help = "Accidental coincidences, the same for every mask."},
        {.key = "bench.simulator.accidentals_window_ps",
         .label = "Window for accidentals",
         .unit = "ps",
         .default_value = 0.0,
         .minimum = 0,
         .maximum = 1e9,
         .help = "Adds singles A × singles B × this to the background, which then changes with the "
                 "mask.",
         .advanced = true},
        {.key = "bench.simulator.noise",
         .label = "Shot noise",
         .type = SettingType::flag,
         .default_value = true,
         .help = "Poisson counts. Off gives the unrounded means."},
        {.key = "bench.simulator.seed",
         .label = "Noise seed",
         .type = SettingType::integer,
         .default_value = 1.0,
         .minimum = 0,
         .maximum = 0x1p53 - 1,
         .help = "The same seed gives the same counts.",
         .advanced = true},
        {.key = "bench.simulator.heralding",
         .label = "Heralding",
         .default_value = 0.05,
         .minimum = 1e-6,
         .maximum = 1,
         .help = "Coincidences for each single count, with everything open.",
         .advanced = true},
        {.key = "bench.simulator.dark_hz",
         .label = "Dark counts",
         .unit = "Hz",
         .default_value = 200.0,
         .minimum = 0,
         .maximum = 1e12,
         .help = "Each detector's singles without light.",
         .advanced = true},
        {.key = "bench.simulator.speedup",
         .label = "Speed-up",
         .default_value = 0.0,
         .minimum = 0,
         .maximum = 1e9,
         .help = "Bench seconds for each real second. 0: as fast as possible.",
         .advanced = true},
    });
    declare_drift_settings(schema);
    declare_pair_timing_settings(schema);
}

SimulatedSource read_simulated_source(const Settings& settings) {
    const auto number = [&](const std::string& name) {
        return settings.number("bench.simulator." + name);
    };
    return {.rate_hz = number("rate_hz"),
            .background_hz = number("background_hz"),
            .accidentals_window_s = 1e-12 * number("accidentals_window_ps"),
            .heralding = number("heralding"),
            .dark_hz = number("dark_hz"),
            .noise = settings.flag("bench.simulator.noise"),
            .seed = static_cast<std::uint64_t>(number("seed")),
            .drift = number("drift"),
            .coupling_drift = number("coupling_drift"),
            .drift_time_s = number("drift_time_s"),
            .wobble = number("wobble"),
            .wobble_period_s = number("wobble_period_s"),
            .timing = read_pair_timing(settings)};
}

SimulatedCounter::SimulatedCounter(const SimulatedSource& source, std::shared_ptr<Optics> optics,
                                   std::shared_ptr<Clock> clock)
    : source_(source), optics_(std::move(optics)), clock_(std::move(clock)) {}

Counts SimulatedCounter::count(double dwell_s, const std::stop_token& stop) {
    const double begin_s = clock_->now_s();
    clock_->wait(dwell_s, stop);
    const Coupling coupling = optics_->coupling(begin_s, begin_s + dwell_s);

    const double middle_s = begin_s + dwell_s / 2;
    const double drifted = middle_s / source_.drift_time_s;
    const double wobble = source_.wobble * std::sin(two_pi * middle_s / source_.wobble_period_s);
    const double rate_hz = source_.rate_hz * std::max(1 + source_.drift * drifted + wobble, 0.0);
    const double pairs_hz =
        rate_hz * coupling.pairs * std::max(1 + source_.coupling_drift * drifted, 0.0);
    const double singles_hz = rate_hz / source_.heralding;
    const double singles_a_hz = singles_hz * coupling.singles_a + source_.dark_hz;
    const double singles_b_hz = singles_hz * coupling.singles_b + source_.dark_hz;
    const double background_hz =
        source_.background_hz + singles_a_hz * singles_b_hz * source_.accidentals_window_s;

    // Seeded by the time, so that a resumed or extended scan never repeats its earlier noise.
    SplitMix64 random(SplitMix64(source_.seed)() ^
                      SplitMix64(std::bit_cast<std::uint64_t>(begin_s))());
    const auto draw = [&](double mean_hz) {
        return source_.noise ? draw_poisson(mean_hz * dwell_s, random) : mean_hz * dwell_s;
    };
    const Counts counts{.dwell_s = dwell_s,
                        .coincidences = draw(pairs_hz + background_hz),
                        .singles_a = draw(singles_a_hz),
                        .singles_b = draw(singles_b_hz),
                        .accidentals = draw(background_hz)};
    if (sink_ != nullptr) {
        const double true_share = pairs_hz > 0 ? pairs_hz / (pairs_hz + background_hz) : 0;
        play_simulated_tags(counts, true_share, source_.timing, random, *sink_);
    }
    return counts;
}

bool SimulatedCounter::set_tag_sink(TagSink* sink) {
    sink_ = sink;
    return true;
}

}  // namespace ghostphase
