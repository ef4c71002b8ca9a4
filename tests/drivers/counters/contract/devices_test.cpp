// What is particular to one device, or to finding it.

#include <sys/syscall.h>
#include <unistd.h>

#include <thread>

#include "core/calibration/delay.hpp"
#include "drivers/counters/counter_search.hpp"
#include "drivers/files/library_codecs.hpp"
#include "drivers/open_bench.hpp"
#include "tests/drivers/counters/contract/rigs.hpp"
#include "tests/support/errors.hpp"

namespace ghostphase::test {
namespace {

using testing::HasSubstr;

auto faults_with(const std::string& part) {
    return testing::ThrowsMessage<Fault>(HasSubstr(part));
}

/// Root may open anything. The bare system call changes the user of one thread only.
void as_ordinary_user(const std::function<void()>& work) {
    std::thread([&] {
        constexpr uid_t nobody = 65534;
        ASSERT_TRUE(geteuid() != 0 || syscall(SYS_setresuid, nobody, nobody, nobody) == 0);
        work();
    }).join();
}

TEST(Devices, EveryDriverButTheBridgeHasARig) {
    for (const CounterDriver& driver : counter_drivers()) {
        EXPECT_EQ(std::ranges::count(all_rigs(), driver.name, &Rig::driver) > 0,
                  driver.name != "bridge");
        for (const SettingSpec& spec : driver.settings) {
            // A shared scan file must not be able to load a library or to start a command.
            EXPECT_TRUE(spec.key.starts_with("bench.counter.")) << spec.key;
        }
    }
}

TEST(Devices, AreListedAndOpenedWithoutAPortAndAListingSpoilsNoScan) {
    for (const char* name : {"fpga_tagger", "keysight", "multiharp"}) {
        Plugged rig(rig_named(name));
        rig.settings.set("bench.counter.port", SettingValue());
        rig.device->light().set({10'000, 0});
        const auto counter = rig.open();
        std::vector<FoundCounter> found = list_counters(rig.settings);
        std::erase_if(found, [&](const FoundCounter& one) {
            return one.driver != rig.settings.text("bench.counter.driver");
        });
        ASSERT_EQ(found.size(), 1) << name;
        EXPECT_EQ(found[0].port, rig.device->port());
        EXPECT_NEAR(counter->count(0.01, {}).coincidences, 100, 2);
        rig.settings.set("bench.counter.port", std::string("9-9"));
        EXPECT_THAT([&] { rig.open(); }, faults(FaultKind::unavailable));
    }
}

TEST(Devices, ADeniedUsbPermissionNamesTheRemedy) {
    const Plugged rig(rig_named("fpga_tagger"));
    std::filesystem::permissions(rig.device->node(), std::filesystem::perms::none);
    as_ordinary_user([&] { EXPECT_THAT([&] { rig.open(); }, faults_with("60-ghostphase.rules")); });
}

TEST(Devices, AMissingOrForeignLibraryNamesTheRemedy) {
    Plugged rig(rig_named("multiharp"));
    rig.settings.set("bench.counter.library", std::string("no-such-folder/mhlib.so"));
    EXPECT_THAT([&] { rig.open(); }, faults_with("(not found). Install PicoQuant's MHLib"));
    rig.settings.set("bench.counter.library", std::string("libm.so.6"));
    EXPECT_THAT([&] { rig.open(); }, faults_with("has no function MH_GetLibraryVersion"));
}

TEST(Devices, AChannelBeyondTheModelIsRefused) {
    for (const char* name : {"abacus_16_bit", "abacus_32_bit", "hydraharp", "first_qutag"}) {
        Plugged rig(rig_named(name));
        rig.settings.set("bench.counter.channel_a", 5);
        EXPECT_THAT([&] { rig.open(); }, refuses("two different inputs from")) << name;
    }
}

TEST(Devices, ADelayThatCannotBeAppliedIsRefused) {
    for (const char* name : {"keysight", "tdc1_pairs", "de2", "abacus_16_bit"}) {
        Plugged rig(rig_named(name));
        rig.settings.set("bench.counter.delay_ps", 200'000);
        EXPECT_THAT([&] { rig.open(); }, refuses("with cable")) << name;
    }
}

TEST(Devices, EachKeepsItsOwnRangeAndDefault) {
    Settings settings(full_schema());
    const auto threshold_of = [&](const std::string& driver) {
        settings.set("bench.counter.driver", driver);
        return with_driver_defaults(settings).optional_number("bench.counter.threshold_v");
    };
    EXPECT_EQ(threshold_of("keysight-53230a"), 1);
    EXPECT_EQ(threshold_of("multiharp"), -0.1);
    EXPECT_EQ(threshold_of("tdc1"), std::nullopt);
    settings.set("bench.counter.threshold_v", 4);
    EXPECT_THAT([&] { open_counter(settings); }, refuses("from -3.3 to 3.3 V"));
}

TEST(Devices, OneWithADelayButNoTagsIsSweptInStepsThatFitItsWindow) {
    Plugged rig(rig_named("idq"));
    rig.device->light().set({1e6, 0});
    rig.settings.set("bench.counter.delay_ps", 0);
    rig.settings.set("bench.settle_s", 0);
    Bench bench = open_bench(rig.settings, library_codecs());
    const DelaySearch search{.centre_ps = 27'500, .span_ps = 20'000, .step_dwell_s = 0.001};
    const auto peak = measure_delay(bench, rig.settings, open_counter, search, {}).peak;
    ASSERT_TRUE(peak);
    EXPECT_NEAR(peak->delay_ps, 30'000, 500);
}

/// The rig's device with a habit, in steady light.
struct PluggedWith : Plugged {
    PluggedWith(const std::string& rig, const std::string& habit, double value = 1)
        : Plugged(rig_named(rig)) {
        device->notes().set(habit, value);
        device->light().set({10'000, 0});
    }
};

TEST(Devices, WorkDespiteTheseHabits) {
    for (const auto& [name, habit] : {std::pair{"hydraharp", "USB failures"},
                                      {"multiharp", "library 2"},
                                      {"picoharp_330", "no edge triggers"},
                                      {"qutau", "model 1A"},
                                      {"tdc1_pairs", "old firmware"},
                                      {"keysight", "overloaded"}}) {
        EXPECT_NEAR(PluggedWith(name, habit).open()->count(0.01, {}).coincidences, 100, 1) << habit;
    }
}

TEST(Devices, SayWhyTheseHabitsStopThem) {
    for (const auto& [name, habit, words] :
         {std::tuple{"picoharp", "no tagging option", "lacks the option for time tagging"},
          {"qutau", "old library", "too old"},
          {"idq", "old firmware", "update it"}}) {
        const PluggedWith rig(name, habit);
        EXPECT_THAT([&] { rig.open(); }, faults_with(words));
    }
    PluggedWith tagger("fpga_tagger", "no clock");
    tagger.settings.set("bench.counter.timeout_s", 2);
    EXPECT_THAT([&] { tagger.open()->count(0.01, {}); }, faults_with("32 MHz"));
    EXPECT_THAT([] { PluggedWith("idq", "cut short by", 0.999).open()->count(100, {}); },
                faults_with("ended a gate early"));
    EXPECT_THAT([] { PluggedWith("qutag", "longer bursts", 2).open()->count(100, {}); },
                faults_with("Raise bench.counter.latency_s"));
}

TEST(Devices, RefuseAThresholdThatTheirModelLacks) {
    for (const auto& [name, habit] : {std::pair{"timeharp_260", ""}, {"qutau", "model 1A"}}) {
        PluggedWith rig(name, habit);
        rig.settings.set("bench.counter.threshold_v", SettingValue(0.5));
        EXPECT_THAT([&] { rig.open(); }, refuses("bench.counter.threshold_v"));
    }
}

TEST(PicoHarp, WaitsForOneEmptyReadAfterAGateAndSaysWhatThatCosts) {
    const PluggedWith rig("picoharp", "");
    const auto counter = rig.open();
    EXPECT_NEAR(counter->count(0.1, {}).coincidences, 1000, 1);
    EXPECT_LE(rig.device->notes()["waits after the gate"], 2);  // one may have begun too soon
    EXPECT_NEAR(counter->gate_cost_s(0.1), 3 * 0.08, 0.005);
}

TEST(Qutools, NumbersItsInputsAsEachLibraryDoes) {
    for (const char* name : {"qutau", "first_qutag", "qutag"}) {
        PluggedWith rig(name, "");
        rig.settings.set("bench.counter.threshold_v", SettingValue(0.7));
        rig.open();
        EXPECT_EQ(rig.device->notes()["level of " + std::to_string(rig_named(name).wiring.a)], 0.7);
    }
}

TEST(Swabian, NamesAMissingPythonOrPackage) {
    PluggedWith rig("swabian", "");
    unsetenv("PYTHONPATH");  // NOLINT(concurrency-mt-unsafe): the emulator reads none
    EXPECT_THAT([&] { rig.open(); }, faults_with("pip install Swabian-TimeTagger"));
    rig.settings.set("bench.counter.python", std::string("no-such-python"));
    EXPECT_THAT([&] { rig.open(); }, faults_with("set bench.counter.python"));
}

TEST(TimeController, NeedsItsAddress) {
    PluggedWith rig("idq", "");
    rig.settings.set("bench.counter.port", SettingValue());
    EXPECT_THAT([&] { rig.open(); }, refuses("Set bench.counter.port"));
}

TEST(Tdc1, RecordsTheThresholdThatItHolds) {
    PluggedWith rig("tdc1_pairs", "");
    rig.settings.set("bench.counter.threshold_v", SettingValue(0.75));
    EXPECT_EQ(rig.open()->identity().at("threshold_v"), "0.75");
    rig.device->notes().set("stuck level", 1);
    EXPECT_THAT([&] { rig.open(); }, faults_with("holds a threshold of 1.5 V"));
}

TEST(Keysight, LeavesItsTimeoutAloneAndDropsAGateAfterAnOverload) {
    const PluggedWith rig("keysight", "");
    const auto counter = rig.open();
    rig.device->notes().set("overloaded", 1);
    EXPECT_THAT([&] { counter->count(0.01, {}); }, faults_with("overload"));
    EXPECT_NEAR(counter->count(0.01, {}).coincidences, 100, 1);
    EXPECT_EQ(rig.device->notes()["lasting timeout changed"], 0);
}

TEST(Tdc1, PointsToTimestampsForAPairThatItLacks) {
    Plugged rig(rig_named("tdc1_pairs"));
    rig.settings.set("bench.counter.channel_a", 2);
    EXPECT_THAT([&] { rig.open(); }, refuses("\"timestamps\""));
}

TEST(Tdc1, SumsALongGateFromPieces) {
    const Plugged rig(rig_named("tdc1_pairs"));
    rig.device->light().set({1e5, 0});
    const Counts counts = rig.open()->count(1.0204, {});
    EXPECT_EQ(counts.dwell_s, 1.02);
    EXPECT_NEAR(counts.coincidences, 102'000, 2);
}

TEST(Tdc1, RefusesAWindowBetweenTwoTicks) {
    Plugged rig(rig_named("tdc1_timestamps"));
    rig.settings.set("bench.counter.window_ps", 500);
    rig.settings.set("bench.counter.delay_ps", 1000);
    EXPECT_THAT([&] { rig.open(); }, refuses("at least 4000 ps"));
}

TEST(Keysight, KnowsTheCoarserGateOfThe53220AAndRefusesOtherInstruments) {
    Rig model = rig_named("keysight");
    model.emulate = [](auto wiring) { return emulators::emulate_keysight(wiring, "53220A"); };
    {
        const Plugged rig(model);
        rig.device->light().set({1e8, 0});
        EXPECT_THAT(
            list_counters(rig.settings),
            testing::Contains(testing::Field(&FoundCounter::description, "Keysight 53220A")));
        const auto counter = rig.open();
        const Counts counts = counter->count(0.001234, {});
        EXPECT_EQ(counts.dwell_s, 0.00123);
        EXPECT_NEAR(counts.coincidences, 123'000, 1);
        EXPECT_THAT([&] { counter->gate_cost_s(1001); }, refuses("scan.dwell_s"));
    }
    model.emulate = [](auto wiring) { return emulators::emulate_keysight(wiring, "34461A"); };
    EXPECT_THAT([&] { Plugged(model).open(); }, faults_with("34461A"));
}

TEST(Keysight, KeepsWorkingWhenItsTagsWrap) {
    const Plugged rig(rig_named("keysight"));
    rig.device->light().set({1e7, 0});
    const auto counter = rig.open();
    for (int gate = 0; gate < 130; ++gate) {
        ASSERT_NEAR(counter->count(1e-5, {}).coincidences, 100, 1);
    }
}

}  // namespace
}  // namespace ghostphase::test
