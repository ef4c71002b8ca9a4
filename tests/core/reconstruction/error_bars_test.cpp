#include "core/reconstruction/error_bars.hpp"

#include <gtest/gtest.h>

#include <numeric>

#include "core/base/geometry.hpp"
#include "core/masks/orders.hpp"
#include "core/measurement/objects.hpp"
#include "core/reconstruction/reconstruct.hpp"
#include "tests/support/model_scan.hpp"

namespace ghostphase::test {
namespace {

constexpr int size = 32;

struct Check {
    double coverage = 0;
    double stated_over_true = 0;
};

Check repeat(ModelScan scan, std::string_view object, bool photon_counts = true) {
    constexpr int runs = 3;
    const ComplexImage field = lit_object(object, size);
    const Complex c_0 = std::accumulate(field.begin(), field.end(), Complex());
    Check check;
    double pixels = 0;
    for (int run = 0; run < runs; ++run) {
        scan.noise_seed = run;
        ScanData data = scan.of(field);
        data.photon_counts = photon_counts;
        const Result result = reconstruct(data, {});
        check.stated_over_true +=
            result.estimated_error_rad.value() / phase_error_rad(result.field, field) / runs;
        for (int i = 0; i < size * size; ++i) {
            if (pixel_centre(size, i / size, i % size).radius() < 0.8) {
                ++pixels;
                check.coverage += std::abs(std::arg(result.field[i] * c_0 / field[i])) <=
                                          result.phase_sigma_rad[i]
                                      ? 1
                                      : 0;
            }
        }
    }
    check.coverage /= pixels;
    return check;
}

TEST(ErrorBars, CoverTwoThirdsOfRepeatedScans) {
    for (const char* protocol : {"cos-sin", "three-step", "four-step"}) {
        for (const auto& [object, dwell_s] :
             {std::pair("pi-slit", 0.1), std::pair("spiral-flower", 1.0),
              std::pair("azimuthal-ring", 30.0)}) {
            ModelScan scan = model_scan(protocol, size);
            scan.dwell_s = dwell_s;
            const Check check = repeat(scan, object);
            EXPECT_NEAR(check.coverage, 0.68, 0.05) << protocol << dwell_s;
            EXPECT_NEAR(check.stated_over_true, 1, 0.15) << protocol << dwell_s;
        }
    }
}

TEST(ErrorBars, HoldForRandomMasksAndForTables) {
    ModelScan scan = model_scan("cos-sin", size);
    scan.dwell_s = 0.3;
    // A table's noise is read from its finest masks, which also hold some of the picture.
    EXPECT_NEAR(repeat(scan, "azimuthal-ring", false).coverage, 0.74, 0.08);
    scan.masks.family = MaskFamily::random;
    scan.dwell_s = 3;
    EXPECT_NEAR(repeat(scan, "azimuthal-ring").coverage, 0.68, 0.08);
}

TEST(ErrorBars, ATablesEdgesAreNotTakenForNoise) {
    ScanData data = model_scan("cos-sin", size).of(lit_object("spiral-flower", size));
    data.photon_counts = false;
    EXPECT_LT(reconstruct(data, {}).estimated_error_rad.value(), 0.02);
}

TEST(ErrorBars, TheOverallFigureCountsMissingMasks) {
    ModelScan scan = model_scan("cos-sin", size);
    scan.dwell_s = 100;
    scan.order = mask_order("coarse-to-fine", size);
    for (const std::size_t count : {600, 256, 100}) {
        scan.order.resize(count);
        const double ratio = repeat(scan, "spiral-flower").stated_over_true;
        EXPECT_GT(ratio, 0.75) << count;
        EXPECT_LT(ratio, 1.75) << count;
    }
    scan.order.resize(4);
    EXPECT_FALSE(reconstruct(scan.of(lit_object("spiral-flower", size)), {}).estimated_error_rad);
}

TEST(ErrorBars, ThePhaseErrorHasTheRightLimits) {
    EXPECT_NEAR(rms_phase_error_rad(0), pi / std::sqrt(3), 1e-4);
    EXPECT_NEAR(rms_phase_error_rad(7.999), rms_phase_error_rad(8.001), 2e-4);
    EXPECT_NEAR(rms_phase_error_rad(1000), 1e-3, 1e-8);
}

}  // namespace
}  // namespace ghostphase::test
