#include "core/review/areas.hpp"

#include <gtest/gtest.h>

#include "core/review/field_draws.hpp"
#include "core/review/placement.hpp"
#include "tests/support/model_scan.hpp"

namespace ghostphase::test {
namespace {

TEST(Areas, TheStatedUncertaintyIsTheScatterOfRepeats) {
    constexpr double step_rad = 0.8;
    ComplexImage field = lit_object("blank", 16);
    for (std::size_t i = 0; i < field.size(); ++i) {
        field[i] *= std::polar(1.0, i % 16 < 8 ? 0 : step_rad);
    }
    const std::vector<CropBox> areas = {{3, 5, 4, 6}, {9, 5, 4, 6}};
    ModelScan scan = model_scan("cos-sin");
    scan.dwell_s = 0.05;
    double squares = 0;
    double stated = 0;
    constexpr unsigned repeats = 100;
    for (unsigned seed = 1; seed <= repeats; ++seed) {
        scan.noise_seed = seed;
        const auto data = std::make_shared<ScanData>(scan.of(field));
        const auto result = std::make_shared<Result>(reconstruct(*data, {}));
        FieldDraws draws(data, {}, result);
        const Uncertain step = measure_areas(result->field, draws.draw(4, {}), areas)[1].phase_rad;
        squares += std::pow(step.value - step_rad, 2);
        stated += std::pow(*step.sigma, 2);
    }
    EXPECT_NEAR(std::sqrt(squares / stated), 1, 0.2);
}

TEST(Areas, NoiseThatPixelsShareDoesNotAverageOut) {
    const ComplexImage field(8, 8, 1);
    std::vector<ComplexImage> draws(2, field);
    for (std::size_t i = 32; i < field.size(); ++i) {
        draws[0][i] = std::polar(1.0, 0.1);
        draws[1][i] = std::polar(1.0, -0.1);
    }
    const std::vector<CropBox> areas = {{0, 1, 8, 3}, {0, 4, 8, 4}};
    EXPECT_NEAR(*measure_areas(field, draws, areas)[1].phase_rad.sigma, 0.1, 1e-12);
}

TEST(Placement, FollowsAMirroredAndShiftedField) {
    const Placement plain{4, 4, {}, PixelMap{{100, 100}, 400, {0, 400}}};
    const Placement mirrored{8, 8, {}, PixelMap{{500, 200}, -400, {0, 400}}};
    ComplexImage fine(8, 8);
    fine(0, 1) = 3;
    fine(1, 0) = 4;
    const ComplexImage coarse =
        regridded(fine, *map_between(plain, mirrored), 4, 4, Enlarging::in_blocks);
    ComplexImage expected(4, 4);
    expected(1, 3) = 7;
    for (std::size_t i = 0; i < expected.size(); ++i) {
        EXPECT_NEAR(std::abs(coarse[i] - expected[i]), 0, 1e-12) << i;
    }
    EXPECT_FALSE(map_between(plain, {4, 4, {}, PixelMap{{500, 100}, 400, {0, 400}}}));
}

}  // namespace
}  // namespace ghostphase::test
