#include <gmock/gmock.h>

#include <numeric>
#include <random>

#include "core/base/error.hpp"
#include "core/masks/orders.hpp"
#include "core/measurement/objects.hpp"
#include "core/reconstruction/blur.hpp"
#include "core/reconstruction/reconstruct.hpp"
#include "tests/support/model_scan.hpp"

namespace ghostphase::test {
namespace {

constexpr ReconstructionOptions regularised{.method = Method::regularised};

ModelScan noisy_scan(std::string_view protocol, int size, double dwell_s) {
    ModelScan scan = model_scan(protocol, size);
    scan.dwell_s = dwell_s;
    scan.noise_seed = 1;
    return scan;
}

double error_of(const ScanData& data, const ComplexImage& truth,
                const ReconstructionOptions& options = regularised) {
    return phase_error_rad(reconstruct(data, options).field, truth);
}

/// The largest step between neighbours, as a share of the mean modulus.
double sharpest_step(const ComplexImage& field) {
    double step = 0;
    double mean = 0;
    for (int row = 1; row < field.height(); ++row) {
        for (int column = 1; column < field.width(); ++column) {
            const Complex here = field(row, column);
            step = std::max({step, std::abs(here - field(row - 1, column)),
                             std::abs(here - field(row, column - 1))});
            mean += std::abs(here) / static_cast<double>(field.size());
        }
    }
    return step / mean;
}

TEST(Regularised, ReturnsTheFieldAndItsScaleWithoutNoise) {
    const ComplexImage truth = lit_object("azimuthal-ring", 16);
    for (const char* protocol : {"cos-sin", "cos-sin-plus", "three-step", "four-step"}) {
        const Result result = reconstruct(model_scan(protocol).of(truth), regularised);
        EXPECT_LT(field_error(result.field, truth), 0.03) << protocol;
    }
}

TEST(Regularised, GivesTheCosineImageAloneWhereThereIsNoSine) {
    const ComplexImage truth = lit_object("ring", 16);
    for (const char* protocol : {"cos", "pairs"}) {
        const Result result = reconstruct(noisy_scan(protocol, 16, 10).of(truth), regularised);
        EXPECT_FALSE(result.has_phase);
        EXPECT_LT(field_error(result.field, truth), 0.2) << protocol;
    }
}

TEST(Regularised, ClearlyBeatsExactUnderEitherFamilyOfMasks) {
    const ComplexImage truth = lit_object("azimuthal-ring", 16);
    for (const MaskFamily family : {MaskFamily::hadamard, MaskFamily::random}) {
        ModelScan scan = noisy_scan("cos-sin", 16, 0.2);
        scan.masks.family = family;
        const ScanData data = scan.of(truth);
        EXPECT_LT(error_of(data, truth), 0.7 * error_of(data, truth, {}));
    }
}

TEST(Regularised, IsValidAfterAnyNumberOfRecords) {
    ModelScan scan = noisy_scan("three-step", 8, 1);
    scan.order = mask_order("coarse-to-fine", 8);
    for (ScanData data = scan.of(lit_object("pi-slit", 8)); !data.records.empty();) {
        data.records.pop_back();
        const Result result = reconstruct(data, regularised);
        EXPECT_EQ(result.method, Method::regularised);
        for (const Complex pixel : result.field) {
            ASSERT_LT(std::abs(pixel), 20) << data.records.size();
        }
    }
}

TEST(Regularised, EstimatesTheNoiseOfATableOfAnyScaleAndOffset) {
    const ComplexImage truth = lit_object("azimuthal-ring", 32);
    for (const double dwell_s : {0.3, 30.0}) {
        const ScanData counted = noisy_scan("three-step", 32, dwell_s).of(truth);
        ScanData table = counted;
        table.photon_counts = false;
        for (Record& record : table.records) {
            record.counts = {1, 3e-7 * record.counts.coincidences - 0.5};
        }
        EXPECT_LT(error_of(table, truth), 1.3 * error_of(counted, truth)) << dwell_s;
    }
}

TEST(Regularised, GrowsNoStructureOnABlank) {
    const ComplexImage blank = lit_object("blank", 32);
    for (const double dwell_s : {0.003, 0.03, 0.3, 3.0}) {
        const Result result =
            reconstruct(noisy_scan("cos-sin", 32, dwell_s).of(blank), regularised);
        EXPECT_LT(phase_error_rad(result.field, blank), 0.15) << dwell_s;
        EXPECT_LT(sharpest_step(result.field), 0.3) << dwell_s;
    }
}

TEST(Regularised, GrowsNoStructureFromPureNoise) {
    ModelScan scan = noisy_scan("cos-sin", 32, 1);
    scan.rate_hz = 0;
    ScanData data = scan.of(lit_object("blank", 32));
    EXPECT_TRUE(reconstruct(data, regularised).dark_reference);

    // Without an estimate of the background, its counts pass for light.
    for (Record& record : data.records) {
        record.counts.accidentals.reset();
    }
    const Result result = reconstruct(data, regularised);
    EXPECT_TRUE(result.dark_reference || sharpest_step(result.field) < 0.3);
}

TEST(Regularised, KeepsAbsorptionUnlessToldThatThereIsNone) {
    ComplexImage truth = lit_object("blank", 32);
    const ComplexImage ring = built_in_object("ring", 32);
    for (std::size_t i = 0; i < truth.size(); ++i) {
        truth[i] *= 1.0 - 0.6 * ring[i];
    }
    const ScanData data = noisy_scan("cos-sin", 32, 5).of(truth);
    const auto contrast = [&](bool phase_only) {
        const ComplexImage field =
            reconstruct(data, {.method = Method::regularised, .phase_only = phase_only}).field;
        return std::abs(field(16, 23) / truth(16, 23)) / std::abs(field(16, 16) / truth(16, 16));
    };
    EXPECT_NEAR(contrast(false), 1, 0.25);
    EXPECT_GT(contrast(true), contrast(false) + 0.2);
}

TEST(Regularised, GoesOnFromAnEarlierResultAndAnswersAStop) {
    const ComplexImage truth = lit_object("spiral-flower", 32);
    ModelScan scan = noisy_scan("cos-sin", 32, 1);
    scan.order = mask_order("coarse-to-fine", 32);
    const ScanData data = scan.of(truth);
    ScanData part = data;
    part.records.resize(1700);
    const Result earlier = reconstruct(part, regularised);
    EXPECT_LT(phase_error_rad(reconstruct(data, regularised, &earlier).field, truth),
              1.2 * error_of(data, truth));

    std::stop_source source;
    source.request_stop();
    EXPECT_THROW(reconstruct(data, regularised, nullptr, source.get_token()), Cancelled);
}

TEST(Regularised, HasErrorBarsThatFollowTheErrorFromFewPhotonsToMany) {
    double within_one = 0;
    double within_two = 0;
    double pixels = 0;
    for (const char* object : {"azimuthal-ring", "spiral-flower"}) {
        const ComplexImage truth = lit_object(object, 32);
        const Complex c_0 = std::accumulate(truth.begin(), truth.end(), Complex());
        for (const double dwell_s : {0.3, 3.0, 300.0}) {
            const Result result =
                reconstruct(noisy_scan("cos-sin", 32, dwell_s).of(truth), regularised);
            const double ratio =
                result.estimated_error_rad.value() / phase_error_rad(result.field, truth);
            EXPECT_NEAR(std::log(ratio), 0, std::log(1.6)) << object << " " << dwell_s;
            for (int i = 0; i < 32 * 32; ++i) {
                const double sigmas = std::abs(std::arg(result.field[i] * c_0 / truth[i])) /
                                      result.phase_sigma_rad[i];
                within_one += sigmas < 1 ? 1 : 0;
                within_two += sigmas < 2 ? 1 : 0;
                ++pixels;
            }
        }
    }
    EXPECT_NEAR(within_one / pixels, 0.7, 0.1);
    EXPECT_GT(within_two / pixels, 0.9);
}

TEST(Regularised, BeatsEveryBlurOfExactWhereEdgesAreNearTheNoise) {
    for (const char* object : {"pi-slit", "azimuthal-ring", "spiral-flower"}) {
        const ComplexImage truth = lit_object(object, 64);
        const ScanData data = noisy_scan("cos-sin", 64, 0.08).of(truth);
        const double error_rad =
            error_of(data, truth, {.method = Method::regularised, .wants_errors = false});
        const ComplexImage exact = without_corner(reconstruct(data, {}).field);
        for (const double sigma_px : {1.0, 1.5, 2.0, 3.0}) {
            EXPECT_LT(error_rad, phase_error_rad(blurred(exact, sigma_px), truth)) << object;
        }
    }
}

TEST(Regularised, WarnsOfNoiseBeyondPoissons) {
    ScanData data = noisy_scan("three-step", 16, 1).of(lit_object("azimuthal-ring", 16));
    EXPECT_THAT(reconstruct(data, regularised).warnings, testing::IsEmpty());
    std::mt19937 random(1);
    for (Record& record : data.records) {
        const double flicker = std::normal_distribution(1.0, 0.1)(random);
        record.counts.coincidences = std::round(flicker * record.counts.coincidences);
    }
    EXPECT_THAT(reconstruct(data, regularised).warnings,
                testing::Contains(testing::HasSubstr("shot noise")));
}

}  // namespace
}  // namespace ghostphase::test
