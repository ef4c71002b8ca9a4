#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "core/counting/pair_counter.hpp"

namespace ghostphase {
namespace {

struct PumpedLight {
    double rate_hz = 0;  ///< of the pump; 0 for a continuous one
    double singles_hz = 1e6;
    double tick_ps = 1;
    double dark_share = 0;
};

std::vector<std::int64_t> unrelated_clicks(const PumpedLight& light, double gate_s,
                                           std::mt19937_64& random) {
    std::uniform_real_distribution<double> uniform;
    std::normal_distribution<double> jitter(0, 150);
    std::vector<std::int64_t> times(
        std::poisson_distribution<int>(light.singles_hz * gate_s)(random));
    for (std::int64_t& time : times) {
        double time_ps = uniform(random) * gate_s * 1e12;
        if (light.rate_hz > 0 && uniform(random) >= light.dark_share) {
            time_ps =
                std::round(time_ps * light.rate_hz / 1e12) * 1e12 / light.rate_hz + jitter(random);
        }
        time = std::llround(std::floor(time_ps / light.tick_ps) * light.tick_ps);
    }
    std::ranges::sort(times);
    return times;
}

/// Two detectors that share no pairs, so that every coincidence is an accidental.
Counts count_unrelated(PairCounter& counter, const PumpedLight& light, double gate_s, int gates) {
    std::mt19937_64 random(1);
    Counts sum{.accidentals = 0};
    for (int gate = 0; gate < gates; ++gate) {
        const auto a = unrelated_clicks(light, gate_s, random);
        const auto b = unrelated_clicks(light, gate_s, random);
        counter.begin_gate(light.tick_ps);
        counter.add({a, b});
        const Counts counts = counter.finish().to_counts(gate_s);
        sum.coincidences += counts.coincidences;
        *sum.accidentals += *counts.accidentals;
    }
    return sum;
}

TEST(PairCounter, AccidentalsAreThoseOfTheTrueWindowAtAnyTick) {
    for (const double tick_ps : {1.0, 80.955, 2000.0, 7812.5}) {
        PairCounter counter({.window_ps = std::max(1000.0, tick_ps)}, tick_ps);
        const Counts counts = count_unrelated(counter, {76.3e6, 3e6, tick_ps, 0.3}, 0.02, 1);
        EXPECT_GT(counts.coincidences, 1000);
        EXPECT_NEAR(*counts.accidentals, counts.coincidences, 4 * std::sqrt(counts.coincidences))
            << tick_ps;
    }
}

TEST(PairCounter, GathersDimGatesUntilItCanTell) {
    PairCounter counter({.window_ps = 1000});
    count_unrelated(counter, {80.4e6, 5000}, 0.01, 1);
    EXPECT_FALSE(counter.pump_rate_hz());
    count_unrelated(counter, {80.4e6, 5000}, 0.01, 40);
    EXPECT_NEAR(counter.pump_rate_hz().value_or(0), 80.4e6, 2e3);
}

TEST(PairCounter, SeesNoPulsesInContinuousLightAndLooksAgainLater) {
    for (const double tick_ps : {1.0, 4.0, 80.955, 7812.5}) {
        PairCounter counter({.window_ps = 16'000}, tick_ps);
        count_unrelated(counter, {0, 1e7, tick_ps}, 0.01, 1);
        EXPECT_FALSE(counter.pump_rate_hz()) << tick_ps;
        count_unrelated(counter, {13e6, 1e6, tick_ps}, 1e-4, 210);
        EXPECT_NEAR(counter.pump_rate_hz().value_or(0), 13e6, 1e4) << tick_ps;
    }
}

TEST(Accidentals, FromSinglesCountWholeTeeth) {
    EXPECT_EQ(accidentals_width_ps(2000, std::nullopt), 2000);
    EXPECT_EQ(accidentals_width_ps(2000, 0), 2000);
    EXPECT_EQ(accidentals_width_ps(0, 80e6), 12'500);
    EXPECT_EQ(accidentals_width_ps(20'000, 80e6), 12'500);
    EXPECT_EQ(accidentals_width_ps(30'000, 80e6), 37'500);
}

}  // namespace
}  // namespace ghostphase
