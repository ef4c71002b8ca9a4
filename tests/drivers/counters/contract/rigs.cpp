#include "tests/drivers/counters/contract/rigs.hpp"

#include <algorithm>
#include <cstdlib>

#include "drivers/open_bench.hpp"
#include "tests/support/paths.hpp"

namespace ghostphase::test {
namespace {

using namespace emulators;

Rig harp(const std::string& driver, const std::string& prefix, Wiring wiring, double top_pairs_hz,
         const std::string& habit = {}) {
    std::string name = habit.empty() ? driver : driver + "_N";
    std::ranges::replace(name, '-', '_');
    return {.name = name,
            .driver = driver,
            .emulate =
                [=](Wiring wired) {
                    auto device = emulate_harp(wired, prefix);
                    device->notes().set(habit, 1);
                    return device;
                },
            .wiring = wiring,
            .settings = {{"library", std::string(HARP_STAND_IN)}},
            .top_pairs_hz = top_pairs_hz,
            .short_gate_s = prefix == "PH" ? 0.02 : 0.01,
            .has_tags = true,
            .own_faults = {{Trouble::overflow, FaultKind::overflow}}};
}

Rig qutools(const std::string& kind, Wiring wiring) {
    const Path library = Path(HARP_STAND_IN).parent_path() / kind / "libtdcbase.so";
    return {.name = kind,
            .driver = "qutools",
            .emulate = emulate_qutools,
            .wiring = wiring,
            .settings = {{"library", to_utf8(library)}, {"latency_s", 0.015}},
            .top_pairs_hz = 3e5,
            .short_gate_s = 0.02,
            .has_tags = true,
            .own_faults = {{Trouble::overflow, FaultKind::overflow}}};
}

std::unique_ptr<Emulator> emulate_swabian_package(Wiring wiring) {
    // NOLINTBEGIN(concurrency-mt-unsafe): no other thread runs between two tests
    setenv("PYTHONPATH", (source_folder() / "tests/emulators/swabian").c_str(), 1);
    setenv("PYTHONDONTWRITEBYTECODE", "1", 1);
    // NOLINTEND(concurrency-mt-unsafe)
    return emulate_swabian(wiring);
}

Rig abacus(const std::string& name, const std::string& model, Wiring wiring) {
    return {.name = name,
            .driver = "abacus",
            .emulate = [model](Wiring wired) { return emulate_abacus(wired, model); },
            .wiring = wiring,
            .top_pairs_hz = 5e7,
            .short_gate_s = 0.05};
}

}  // namespace

std::vector<Rig> all_rigs() {
    return {
        {.name = "fpga_tagger",
         .driver = "fpga-tagger",
         .emulate = emulate_fpga_tagger,
         .wiring = {3, 1, 39'000},
         .top_pairs_hz = 270'000,
         .has_tags = true,
         .own_faults = {{Trouble::overflow, FaultKind::overflow}}},
        {.name = "keysight",
         .driver = "keysight-53230a",
         .emulate = [](Wiring wired) { return emulate_keysight(wired, "53230A"); },
         .wiring = {2, 1},
         .top_pairs_hz = 3e8,
         .has_singles = false,
         .own_faults = {{Trouble::overflow, FaultKind::timeout}}},
        {.name = "tdc1_pairs",
         .driver = "tdc1",
         .emulate = emulate_tdc1,
         .wiring = {4, 1},
         .top_pairs_hz = 5e7},
        {.name = "tdc1_timestamps",
         .driver = "tdc1",
         .emulate = emulate_tdc1,
         .wiring = {1, 2, -30'000},
         .settings = {{"mode", std::string("timestamps")}},
         .top_pairs_hz = 500'000,
         .has_tags = true},
        abacus("abacus_16_bit", "AB1002", {2, 1, 40'000}),
        abacus("abacus_32_bit", "AB2504", {4, 2, -30'000}),
        {.name = "de2",
         .driver = "de2",
         .emulate = emulate_de2,
         .wiring = {3, 2},
         .settings = {{"coincidence_counter", 2.0}},
         .top_pairs_hz = 2e7,
         .short_gate_s = 0.1},
        harp("picoharp", "PH", {1, 0, 7000}, 2e6),
        harp("hydraharp", "HH", {0, 3, -7000}, 4e6),
        harp("multiharp", "MH", {4, 2, 7000}, 4e6),
        harp("picoharp-330", "PH330", {3, 0, 7000}, 4e6),
        harp("timeharp-260", "TH260", {2, 0, -7000}, 2e6),
        harp("timeharp-260", "TH260", {2, 1, 7000}, 2e6, "model N"),
        qutools("qutau", {8, 3, 7000}),
        qutools("first_qutag", {4, 1, -7000}),
        qutools("qutag", {2, 9, 7000}),
        {.name = "idq",
         .driver = "idq",
         .emulate = emulate_time_controller,
         .wiring = {4, 2, 30'000},
         .top_pairs_hz = 1e8,
         .own_faults = {{Trouble::overflow, FaultKind::overflow}}},
        {.name = "swabian",
         .driver = "swabian",
         .emulate = emulate_swabian_package,
         .wiring = {3, 1, -7000},
         .top_pairs_hz = 2e7,
         .own_faults = {{Trouble::overflow, FaultKind::bad_reply}}},
    };
}

Rig rig_named(const std::string& name) {
    const std::vector<Rig> rigs = all_rigs();
    return rigs.at(std::ranges::find(rigs, name, &Rig::name) - rigs.begin());
}

Plugged::Plugged(const Rig& rig) : device(rig.emulate(rig.wiring)), settings(full_schema()) {
    settings.set("bench.counter.driver", rig.driver);
    settings.set("bench.counter.port", device->port());
    settings.set("bench.counter.channel_a", rig.wiring.a);
    settings.set("bench.counter.channel_b", rig.wiring.b);
    settings.set("bench.counter.delay_ps", SettingValue(rig.wiring.delay_ps));
    settings.set("bench.counter.timeout_s", 60);  // a busy machine may hold the emulator up
    for (const auto& [key, value] : rig.settings) {
        settings.set("bench.counter." + key, value);
    }
}

std::unique_ptr<Counter> Plugged::open() const {
    return open_counter(settings);
}

}  // namespace ghostphase::test
