#include <gmock/gmock.h>

#include "core/base/geometry.hpp"
#include "core/masks/orders.hpp"
#include "core/measurement/objects.hpp"
#include "core/reconstruction/reconstruct.hpp"
#include "core/reconstruction/tally.hpp"
#include "tests/support/model_scan.hpp"

namespace ghostphase::test {
namespace {

constexpr int size = 32;
constexpr double duration_s = 2100;

double sag_and_wobble(double time_s) {
    return 1 - 0.1 * time_s / duration_s + 0.03 * std::sin(two_pi * 3 * time_s / duration_s);
}

ModelScan monitored_scan(std::string_view order = "coarse-to-fine") {
    ModelScan scan = model_scan("cos-sin", size);
    scan.order = mask_order(order, size);
    scan.monitor_every = 32;
    return scan;
}

double mean_error_rad(ModelScan scan, bool correct_drift) {
    const ComplexImage field = lit_object("spiral-flower", size);
    double sum = 0;
    for (unsigned seed = 1; seed <= 4; ++seed) {
        scan.noise_seed = seed;
        sum += phase_error_rad(reconstruct(scan.of(field), {.correct_drift = correct_drift}).field,
                               field);
    }
    return sum / 4;
}

TEST(Drift, OfPumpOrCouplingRaisesTheErrorByUnderATenth) {
    const double steady_rad = mean_error_rad(monitored_scan(), true);
    for (const auto source : {&ModelScan::pump, &ModelScan::coupling}) {
        ModelScan scan = monitored_scan();
        scan.*source = sag_and_wobble;
        EXPECT_GT(mean_error_rad(scan, false), 1.2 * steady_rad);
        EXPECT_LT(mean_error_rad(scan, true), 1.1 * steady_rad);
    }
}

TEST(Drift, NothingIsCorrectedOnASteadyBench) {
    const ComplexImage field = lit_object("pi-slit", size);
    ModelScan scan = monitored_scan();
    EXPECT_EQ(tally_records(scan.of(field)).drift, 0);
    for (unsigned seed = 1; seed <= 10; ++seed) {
        scan.noise_seed = seed;
        EXPECT_EQ(tally_records(scan.of(field)).drift, 0) << seed;
    }
}

TEST(Drift, OfTheCouplingIsFollowedEvenWithoutRepeats) {
    ModelScan scan = monitored_scan();
    scan.monitor_every = 0;
    const double steady_rad = mean_error_rad(scan, true);
    scan.coupling = sag_and_wobble;
    EXPECT_LT(mean_error_rad(scan, true), 1.1 * steady_rad);
}

TEST(Drift, APictureIsNotTakenForDriftInAnyOrder) {
    for (const ComplexImage& field :
         {lit_object("pi-slit", size), lit_object("spiral-flower", size),
          lit_object("double-slit", size), lopsided_field(size, size)}) {
        for (const char* order : {"coarse-to-fine", "natural", "sequency", "cake-cutting"}) {
            for (const double dwell_s : {0.02, 1.0, 1e6}) {
                ModelScan scan = monitored_scan(order);
                scan.monitor_every = 0;
                scan.dwell_s = dwell_s;
                scan.noise_seed = 1;
                EXPECT_EQ(tally_records(scan.of(field)).drift, 0) << order << dwell_s;
            }
        }
    }
}

TEST(Drift, FollowsAJumpSuchAsAResumeBrings) {
    ModelScan scan = monitored_scan();
    scan.coupling = [](double) { return 0.7; };
    const double steady_rad = mean_error_rad(scan, true);
    scan.coupling = [](double time_s) { return time_s < 5 * 65 ? 1 : 0.7; };
    EXPECT_GT(mean_error_rad(scan, false), 1.5 * steady_rad);
    EXPECT_LT(mean_error_rad(scan, true), 1.1 * steady_rad);
}

TEST(Drift, IsFollowedAcrossAChangeOfReference) {
    const ComplexImage field = lit_object("spiral-flower", size);
    ModelScan scan = monitored_scan();
    scan.noise_seed = 1;
    scan.coupling = [](double time_s) { return 1 - 0.1 * time_s / duration_s; };
    ScanData data = scan.of(field);
    data.references.push_back(std::make_shared<RealImage>(
        map_pixels(field, [](Complex pixel) { return -std::arg(pixel); })));
    scan.append(data, field, 1);
    EXPECT_NEAR(tally_records(data).drift, 0.2 / 0.9, 0.03);
}

TEST(Drift, SinglesThatFollowTheMaskAreNotTrusted) {
    const ComplexImage field = lit_object("spiral-flower", size);
    ScanData data = monitored_scan().of(field);
    for (Record& record : data.records) {
        record.counts.singles_a = 10 * record.counts.coincidences;
    }
    const Result result = reconstruct(data, {});
    EXPECT_LT(field_error(result.field, field), 1e-9);
    EXPECT_THAT(result.warnings, testing::Contains(testing::HasSubstr("channel_a")));
}

TEST(Background, ADelayedWindowIsPooledOnlyWhereItIsSteady) {
    ModelScan scan = model_scan("cos-sin");
    scan.noise_seed = 1;
    ScanData data = scan.of(lopsided_field(16, 16));
    for (const Reading& reading : tally_records(data).readings) {
        ASSERT_NEAR(reading.background, 100, 1.5);
    }
    for (Record& record : data.records) {
        *record.counts.accidentals += 100 * record.measurement.step_index;
    }
    for (const Reading& reading : tally_records(data).readings) {
        ASSERT_NEAR(reading.background, reading.step.phi_rad == 0 ? 100 : 200, 2);
    }
    *data.records[0].counts.accidentals = 5000;
    EXPECT_GT(tally_records(data).readings[0].background, 4500);
}

}  // namespace
}  // namespace ghostphase::test
