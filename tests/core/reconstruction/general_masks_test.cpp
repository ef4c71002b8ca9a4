#include <gmock/gmock.h>

#include <numeric>
#include <random>

#include "core/base/error.hpp"
#include "core/measurement/objects.hpp"
#include "core/model/mask_operator.hpp"
#include "core/reconstruction/reconstruct.hpp"
#include "tests/support/model_scan.hpp"

namespace ghostphase::test {
namespace {

ModelScan random_scan(std::string_view protocol, int size, int count) {
    ModelScan scan = model_scan(protocol, size);
    scan.masks = {MaskFamily::random, size, 7};
    scan.order.resize(count);
    std::iota(scan.order.begin(), scan.order.end(), 0);
    return scan;
}

/// Masks of 9 × 5 pixels, none of them fully open.
ModelScan rectangular_scan(std::string_view protocol, int count) {
    ExplicitMasks masks{9, 5, Image<std::int8_t>(45, count)};
    std::mt19937 generator(3);
    for (std::int8_t& sign : masks.signs) {
        sign = generator() % 2 == 0 ? 1 : -1;
    }
    ModelScan scan = random_scan(protocol, 1, count);
    scan.explicit_masks = std::make_shared<ExplicitMasks>(masks);
    return scan;
}

ScanData as_table(ScanData data) {
    data.photon_counts = false;
    return data;
}

TEST(MaskOperator, AgreesWithTheMasksThemselves) {
    for (const MaskSet& set :
         {MaskSet{MaskFamily::hadamard, 8}, MaskSet{MaskFamily::random, 11, 5}}) {
        const std::vector<int> numbers = {40, 0, 7};
        const std::vector<Complex> weights = {{1, 2}, {-3, 1}, {0.5, 0}};
        const ComplexImage field = lopsided_field(set.size, set.size);
        const MaskOperator masks({.masks = set}, numbers);
        std::vector<Complex> forward(3);
        std::vector<Complex> adjoint(field.size());
        masks.forward({field.data(), field.size()}, forward);
        masks.adjoint(weights, adjoint);
        for (std::size_t k = 0; k < numbers.size(); ++k) {
            const Image<std::int8_t> mask = set.mask(numbers[k]);
            for (std::size_t i = 0; i < field.size(); ++i) {
                forward[k] -= field[i] * static_cast<double>(mask[i]);
                adjoint[i] -= weights[k] * static_cast<double>(mask[i]);
            }
        }
        const auto vanishes = testing::Truly([](Complex value) { return std::abs(value) < 1e-13; });
        EXPECT_THAT(forward, testing::Each(vanishes));
        EXPECT_THAT(adjoint, testing::Each(vanishes));
    }
}

TEST(RandomMasks, SolvingLeavesNoneOfCorrelationsError) {
    const ComplexImage field = lit_object("azimuthal-ring", 32);
    const ScanData data = random_scan("cos-sin", 32, 1024).of(field);
    EXPECT_LT(field_error(reconstruct(data, {}).field, field), 1e-9);
    const Result correlation = reconstruct(data, {.method = Method::correlation});
    EXPECT_NEAR(phase_error_rad(correlation.field, field), 0.8, 0.25);
}

TEST(RandomMasks, AreExactAtAnySizeAndWithSpareMasks) {
    const ComplexImage field = lopsided_field(13, 13);
    for (const int count : {169, 180, 400}) {
        const ScanData data = random_scan("cos-sin", 13, count).of(field);
        EXPECT_LT(field_error(reconstruct(data, {}).field, field), 1e-9) << count;
        EXPECT_LT(field_error(reconstruct(as_table(data), {}).field, field), 1e-9) << count;
    }
}

TEST(RandomMasks, ASquareSystemIsDampedToItsNoise) {
    const ComplexImage field = lit_object("spiral-flower", 24);
    ModelScan scan = random_scan("cos-sin", 24, 576);
    scan.noise_seed = 1;
    const ScanData data = scan.of(field);
    const Result result = reconstruct(data, {});
    const double error_rad = phase_error_rad(result.field, field);
    EXPECT_LT(error_rad, 0.45);
    EXPECT_NEAR(*result.estimated_error_rad / error_rad, 1, 0.35);
    // A table does not say what its noise is.
    EXPECT_LT(phase_error_rad(reconstruct(as_table(data), {}).field, field), 1.3 * error_rad);

    ScanData undamped = data;
    undamped.records[5].counts.coincidences += 1e-6;  // passes for a noise-free simulation
    EXPECT_GT(phase_error_rad(reconstruct(undamped, {}).field, field), 1.5 * error_rad);
}

TEST(RandomMasks, StopWhenAsked) {
    const std::stop_source source;
    std::stop_source(source).request_stop();
    const ScanData data = random_scan("cos-sin", 8, 64).of(lopsided_field(8, 8));
    EXPECT_THROW(reconstruct(data, {}, nullptr, source.get_token()), Cancelled);
}

TEST(ExplicitMasks, MayBeRectangularAndLackAnOpenMask) {
    const ComplexImage field = lopsided_field(9, 5);
    for (const int count : {45, 90}) {
        const Result result =
            reconstruct(as_table(rectangular_scan("four-step", count).of(field)), {});
        ASSERT_EQ(result.field.width(), 9);
        EXPECT_LT(field_error(result.field, field, std::abs(result.field[0] / field[0])), 1e-9);
        EXPECT_THAT(result.warnings, testing::IsEmpty());
    }
    const Result guessed = reconstruct(as_table(rectangular_scan("cos-sin", 400).of(field)), {});
    EXPECT_LT(field_error(guessed.field, field), 0.1);
    EXPECT_THAT(guessed.warnings, testing::Contains(testing::HasSubstr("all ones")));
}

}  // namespace
}  // namespace ghostphase::test
