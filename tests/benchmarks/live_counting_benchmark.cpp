// The MultiHarp driver on the stand-in library, which delivers 80 million tags a second.
// It keeps up while `cpu_share`, the processor time for each second of gate, is below 1.

#include <benchmark/benchmark.h>
#include <sys/resource.h>

#include <algorithm>
#include <cmath>
#include <ctime>
#include <random>

#include "drivers/counters/counter_driver.hpp"
#include "drivers/open_bench.hpp"
#include "tests/emulators/emulator.hpp"

namespace ghostphase {
namespace {

constexpr double tags_per_s = 80e6;
constexpr double tick_s = 5e-12;
constexpr std::uint32_t period_ticks = 1 << 25;
constexpr int periods = 300;

/// Random clicks on two inputs, with an overflow record after each period.
std::vector<std::uint32_t> recording(double paired_share) {
    const auto tags = static_cast<std::size_t>(std::ceil(tags_per_s * tick_s * period_ticks));
    std::mt19937 random(1);
    std::bernoulli_distribution is_pair(paired_share / (2 - paired_share));
    std::vector<std::uint32_t> records;
    for (int period = 0; period < periods; ++period) {
        std::vector<std::uint32_t> clicks;
        while (clicks.size() < tags) {
            const std::uint32_t tick = random() % (period_ticks - 100);
            if (is_pair(random)) {
                clicks.push_back(tick);
                clicks.push_back(period_ticks | (tick + random() % 100));
            } else {
                clicks.push_back(random() % 2 * period_ticks | tick);
            }
        }
        std::ranges::sort(clicks, {}, [](std::uint32_t click) { return click % period_ticks; });
        records.insert(records.end(), clicks.begin(), clicks.end());
        records.push_back(0xFE000001);
    }
    return records;
}

std::unique_ptr<Counter> open_multiharp() {
    Settings settings(full_schema());
    settings.set("bench.counter.library", std::string(HARP_STAND_IN));
    settings.set("bench.counter.driver", std::string("multiharp"));
    return open_counter(settings);
}

void live_counting(benchmark::State& state) {
    const auto device = emulators::replay_on_multiharp(recording(state.range(0) / 100.0),
                                                       periods * tick_s * period_ticks);
    const auto counter = open_multiharp();
    const std::clock_t start = std::clock();
    double tags = 0;
    double gates_s = 0;
    for ([[maybe_unused]] auto gate : state) {
        const Counts counts = counter->count(static_cast<double>(state.range(1)), {});
        tags += *counts.singles_a + *counts.singles_b;
        gates_s += counts.dwell_s;
    }
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    state.counters["tags_per_gate_s"] = tags / gates_s;
    state.counters["cpu_share"] =
        static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC / gates_s;
    state.counters["peak_memory_mb"] = static_cast<double>(usage.ru_maxrss) / 1024;
}
BENCHMARK(live_counting)
    ->ArgNames({"percent_paired", "gate_s"})
    ->Args({5, 1})
    ->Args({90, 1})
    ->Args({90, 5})
    ->Iterations(1)
    ->Unit(benchmark::kMillisecond);

/// What the driver adds to a gate is the time beyond 1 ms.
void shortest_gate(benchmark::State& state) {
    const auto device = emulators::emulate_harp({}, "MH");
    const auto counter = open_multiharp();
    for ([[maybe_unused]] auto gate : state) {
        benchmark::DoNotOptimize(counter->count(0.001, {}));
    }
}
BENCHMARK(shortest_gate)->Iterations(200)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace ghostphase
