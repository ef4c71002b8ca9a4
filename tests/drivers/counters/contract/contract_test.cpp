// What every driver promises, checked through its emulator.

#include <numbers>
#include <thread>

#include "core/reconstruction/reconstruct.hpp"
#include "core/scan/scan.hpp"
#include "drivers/files/library_codecs.hpp"
#include "drivers/open_bench.hpp"
#include "drivers/transports/deadline.hpp"
#include "tests/drivers/counters/contract/rigs.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/paths.hpp"

namespace ghostphase::test {
namespace {

using emulators::Rates;
using emulators::Trouble;

constexpr Rates bright{20'000, 3000};
constexpr Rates dark{};

struct TagTally final : TagSink {
    void begin_gate(double /*tick_ps*/) override { a = b = 0; }
    void add(const TagBlock& block) override {
        a += block.a_ps.size();
        b += block.b_ps.size();
    }
    double a = -1;
    double b = -1;
};

class Contract : public testing::TestWithParam<Rig>, protected Plugged {
protected:
    Contract() : Plugged(GetParam()) {}

    /// A flash ends right before the gate is asked for, and another starts when it is over.
    Counts count_between_flashes(Counter& counter, Rates rates, double dwell_s) {
        const Rates flash{rig_.top_pairs_hz, 0};
        device->light().set(flash);
        sleep_for(0.005, {});
        device->light().set(rates);
        const Counts counts = counter.count(dwell_s, {});
        device->light().set(flash);
        return counts;
    }

    void expect_true_count(Counter& counter, Rates rates, double dwell_s) {
        const Counts counts = count_between_flashes(counter, rates, dwell_s);
        // Each of a gate's samples may round its share of the evenly spaced clicks.
        const double rounding = rates.pairs_hz == 0 ? 0 : 1.001 * std::ceil(dwell_s / 0.1);
        const double pairs = rates.pairs_hz * counts.dwell_s;
        const double lone = rates.lone_a_hz * counts.dwell_s;
        const double chance_pairs = rig_.has_tags ? lone * rates.pairs_hz * 5e-8 : 0;
        EXPECT_NEAR(counts.coincidences, pairs, rounding * (rig_.has_tags ? 2 : 1) + chance_pairs);
        EXPECT_NEAR(counts.dwell_s, dwell_s, rig_.short_gate_s / 2);
        ASSERT_EQ(counts.singles_a && counts.singles_b, rig_.has_singles);
        if (rig_.has_singles) {
            // Two clicks within one tick, of 8 ns at most, are one record.
            const double merged = rig_.has_tags ? lone * rates.pairs_hz * 1.6e-8 : 0;
            EXPECT_NEAR(*counts.singles_a, pairs + lone, 2 * rounding + merged);
            EXPECT_NEAR(*counts.singles_b, pairs, rounding);
        }
    }

    /// Calls `action` while a gate of 15 minutes is being counted.
    static void count_and_meanwhile(Counter& counter,
                                    const std::function<void(std::stop_source&)>& action) {
        std::stop_source source;
        const std::jthread other([&] {
            sleep_for(0.05, {});
            action(source);
        });
        counter.count(900, source.get_token());
    }

    const Rig& rig_ = GetParam();
};

TEST_P(Contract, EachCountLandsOnItsOwnMaskWithItsTrueGate) {
    const auto counter = open();
    // Clicks are evenly spaced, so with a simple ratio the lone ones could keep meeting the pairs.
    const Rates top{rig_.top_pairs_hz, rig_.top_pairs_hz / (6 + std::numbers::phi)};
    expect_true_count(*counter, top, 0.05372);
    expect_true_count(*counter, dark, rig_.short_gate_s);
    expect_true_count(*counter, {10, 0}, 0.3);
    EXPECT_EQ(counter->identity().at("driver"), rig_.driver);
}

TEST_P(Contract, ACancelledGateLeavesNothingBehind) {
    const auto counter = open();
    device->light().set(bright);
    EXPECT_THROW(count_and_meanwhile(*counter, [](auto& source) { source.request_stop(); }),
                 Cancelled);
    expect_true_count(*counter, {1000, 0}, rig_.short_gate_s);
}

TEST_P(Contract, AStopMayComeInTheMiddleOfAnExchange) {
    const auto counter = open();
    for (const double after_s : {0.0003, 0.002, 0.011}) {
        device->light().set(bright);
        std::stop_source source;
        const std::jthread stopper([&] {
            sleep_for(after_s, {});
            source.request_stop();
        });
        try {
            counter->count(0.01, source.get_token());
        } catch (const Cancelled&) {
            expect_true_count(*counter, {1000, 0}, rig_.short_gate_s);
        }
    }
}

TEST_P(Contract, TroubleIsATypedFaultAndTheDeviceCanBeReopened) {
    const auto counter = open();
    auto troubles = rig_.own_faults;
    troubles[Trouble::garbled] = FaultKind::bad_reply;
    for (const auto& [trouble, kind] : troubles) {
        device->light().set(bright);
        device->set_trouble(trouble);
        EXPECT_THAT([&] { counter->count(0.05, {}); }, faults(kind));
        device->set_trouble(Trouble::none);
        counter->reopen({});
    }
    const auto unplug = [&](auto&) { device->set_trouble(Trouble::unplugged); };
    EXPECT_THAT([&] { count_and_meanwhile(*counter, unplug); }, faults(FaultKind::disconnected));
    EXPECT_THAT([&] { counter->reopen({}); }, faults(FaultKind::unavailable));
    device->set_trouble(Trouble::none);
    counter->reopen({});
    expect_true_count(*counter, bright, rig_.short_gate_s);
}

/// With a short timeout, a busy machine can cause one at any step.
void despite_timeouts(const std::function<void()>& step) {
    for (int attempt = 0;; ++attempt) {
        try {
            step();
            return;
        } catch (const Fault& fault) {
            if (fault.kind() != FaultKind::timeout || attempt == 30) {
                throw;
            }
        }
    }
}

TEST_P(Contract, SilenceIsATimeoutAndTheNextGateGetsItsOwnAnswer) {
    settings.set("bench.counter.timeout_s", SettingValue(0.25));
    std::unique_ptr<Counter> counter;
    despite_timeouts([&] { counter = open(); });
    device->light().set(bright);
    device->set_trouble(Trouble::silent);
    EXPECT_THAT([&] { counter->count(0.2, {}); }, faults(FaultKind::timeout));
    device->set_trouble(Trouble::none);
    despite_timeouts([&] { expect_true_count(*counter, {1000, 0}, rig_.short_gate_s); });
}

TEST_P(Contract, GivesAccidentalsAndTagsWhereItCan) {
    settings.set("bench.counter.window_ps", 40'000);
    const auto counter = open();
    TagTally tags;
    EXPECT_EQ(counter->set_tag_sink(&tags), rig_.has_tags);
    EXPECT_EQ(counter->abilities().tags, rig_.has_tags);
    EXPECT_EQ(counter->abilities().delay, rig_.wiring.delay_ps != 0);
    EXPECT_EQ(counter->abilities().singles, rig_.has_singles);
    // Evenly spaced pairs are a pulsed source whose every tooth is as full as the true one. None
    // lies 1 µs later.
    const Counts counts = count_between_flashes(*counter, {1.3e6, 0}, rig_.short_gate_s / 2);
    if (rig_.has_tags) {
        EXPECT_EQ(tags.a, counts.singles_a);
        EXPECT_EQ(tags.b, counts.singles_b);
        EXPECT_NEAR(counts.accidentals.value() / counts.coincidences, 1, 0.05);
    } else if (rig_.has_singles) {
        EXPECT_NEAR(counts.accidentals.value() / counts.dwell_s, 1.3e6 * 1.3e6 * 40e-9, 100);
    } else {
        EXPECT_FALSE(counts.accidentals);
    }
}

TEST_P(Contract, TakesThePumpsRateAsASetting) {
    if (!rig_.has_singles) {
        GTEST_SKIP() << "it gives no accidentals";
    }
    // Too slow to be found in the tags. With a pair in each pulse, all are accidentals.
    settings.set("bench.counter.pump_rate_hz", 100'000);
    const Counts counts = count_between_flashes(*open(), {1e5, 0}, 2 * rig_.short_gate_s);
    EXPECT_NEAR(counts.accidentals.value() / counts.coincidences, 1, 0.01);
}

TEST_P(Contract, RefusalsNameTheRemedy) {
    const auto counter = open();
    EXPECT_THAT([&] { open(); },
                testing::ThrowsMessage<Fault>(testing::HasSubstr("Close that program")));
    settings.set("bench.counter.channel_a", rig_.has_singles ? rig_.wiring.b : 3);
    EXPECT_THAT([&] { open(); }, refuses("Set bench.counter.channel_a"));
}

/// SLM B before a flat beam and a known object: it sets the light from the pattern it is given.
class LitDisplay final : public Display {
public:
    LitDisplay(emulators::Light& light, ComplexImage object, double rate_hz)
        : light_(light), object_(std::move(object)), rate_hz_(rate_hz) {}

    bool needs_frames() const override { return false; }
    void show(const Hologram& hologram, const std::stop_token& /*stop*/) override {
        const ComplexImage shown = hologram.pattern.value().transmission();
        Complex overlap = 0;
        for (std::size_t cell = 0; cell < shown.size(); ++cell) {
            overlap += shown[cell] * object_[cell] / static_cast<double>(shown.size());
        }
        const double pairs_hz = rate_hz_ * std::norm(overlap);
        light_.set({pairs_hz, rate_hz_ - pairs_hz});
    }
    void verify() override {}
    void reopen(const std::stop_token& /*stop*/) override {}
    Identity identity() const override { return {}; }

private:
    emulators::Light& light_;
    ComplexImage object_;
    double rate_hz_;
};

TEST_P(Contract, AFullScanRecoversTheObject) {
    const int size = rig_.short_gate_s > 0.01 ? 2 : 4;
    ComplexImage object(size, size);
    for (std::size_t cell = 0; cell < object.size(); ++cell) {
        object[cell] = std::polar(1.0, 0.3 * static_cast<double>(cell * cell * cell % 7));
    }
    settings.set("scan.size", size);
    settings.set("scan.dwell_s", SettingValue(rig_.short_gate_s));
    settings.set("bench.settle_s", 0);
    Bench bench = open_bench(settings, library_codecs());
    bench.slm_b.display =
        std::make_shared<LitDisplay>(device->light(), object, 1000 / rig_.short_gate_s);
    const ScratchFolder scratch;
    const auto scan = Scan::start(bench, settings, scratch / "session", library_codecs());
    scan->wait();
    ASSERT_EQ(scan->status().state, ScanState::completed) << scan->status().message;

    ScanData data;
    scan->update(data);
    const ComplexImage field = reconstruct(data, {}).field;
    for (std::size_t cell = 0; cell < object.size(); ++cell) {
        EXPECT_NEAR(std::arg(field[cell] / field[0] / object[cell]), 0, 0.06) << "cell " << cell;
    }
}

INSTANTIATE_TEST_SUITE_P(Drivers, Contract, testing::ValuesIn(all_rigs()),
                         testing::PrintToStringParamName());

}  // namespace
}  // namespace ghostphase::test
