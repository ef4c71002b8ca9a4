#include "core/review/review.hpp"

#include <numeric>

#include "core/base/geometry.hpp"
#include "core/measurement/objects.hpp"
#include "core/review/expected_result.hpp"
#include "core/review/lit_circle.hpp"
#include "core/review/phase_tools.hpp"
#include "core/review/sections.hpp"
#include "core/review/three_terms.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/model_scan.hpp"

namespace ghostphase::test {
namespace {

constexpr int size = 32;

template <typename Function>
ComplexImage field_of(Function function) {
    ComplexImage field(size, size);
    for (int row = 0; row < size; ++row) {
        for (int column = 0; column < size; ++column) {
            field(row, column) = function(row, column);
        }
    }
    return field;
}

Result picture_of(const ComplexImage& field) {
    return {.field = field, .has_phase = true};
}

Result scanned(const ComplexImage& field, std::optional<unsigned> seed, double dwell_s = 1) {
    ModelScan scan = model_scan("four-step", size);
    scan.noise_seed = seed;
    scan.dwell_s = dwell_s;
    return reconstruct(scan.of(field), {});
}

/// Off centre, with a 1/e radius of `radius_px` and a phase of its own.
ComplexImage aberrated_beam(double radius_px) {
    return field_of([&](int row, int column) {
        const double distance = std::hypot(column - 17, row - 14) / radius_px;
        return std::polar(std::exp(-distance * distance) / (pi * radius_px * radius_px),
                          0.9 * distance * distance + 0.03 * row);
    });
}

ComplexImage behind(ComplexImage beam, std::string_view object) {
    std::ranges::transform(beam, built_in_object(object, size), beam.begin(), std::multiplies());
    return beam;
}

TEST(FlatField, LeavesTheObjectAlone) {
    const ComplexImage beam = aberrated_beam(13);
    const ComplexImage object = built_in_object("azimuthal-ring", size);
    const Result result = scanned(behind(beam, "azimuthal-ring"), {});
    const Result flat =
        review(result, {.flat_field = std::make_shared<Result>(scanned(beam, {}))}).result;
    EXPECT_GT(phase_error_rad(result.field, object), 0.2);
    EXPECT_LT(phase_error_rad(flat.field, object), 1e-9);
    EXPECT_NEAR(std::abs(flat.field(8, 10)), 1, 1e-9);
}

TEST(FlatField, AddsLittleNoiseAndBlowsNoneUpOutsideTheBeam) {
    const ComplexImage beam = aberrated_beam(7);
    const Result result = scanned(beam, 1, 0.3);
    const Result flat =
        review(result, {.flat_field = std::make_shared<Result>(scanned(beam, 2, 0.3))}).result;
    double outside = 0;
    double inside = 0;
    for (int i = 0; i < size; ++i) {
        outside += std::abs(flat.field(size - 1, i)) / size;
        inside += std::abs(flat.field(12 + i / 8, 13 + i % 8)) / size;
    }
    EXPECT_NEAR(inside, 1, 0.08);
    EXPECT_LT(outside, 0.15);
}

TEST(FlatField, MustFit) {
    const Result result = picture_of(aberrated_beam(9));
    const auto divide = [&](const Result& blank) {
        review(result, {.flat_field = std::make_shared<Result>(blank)});
    };
    EXPECT_THAT([&] { divide(picture_of(ComplexImage(8, 8, 1))); }, refuses("same size"));
    EXPECT_THAT([&] { divide(picture_of(ComplexImage(size, size))); }, refuses("no light"));
    EXPECT_THAT([&] { divide({.field = result.field}); }, refuses("no phase"));
}

TEST(LitCircle, IsFoundThroughNoiseAndAHotCorner) {
    for (const double dwell_s : {0.05, 100.0}) {
        Result result = scanned(behind(aberrated_beam(10), "azimuthal-ring"), 1, dwell_s);
        result.field[0] = 1e3;
        const Reviewed reviewed = review(result, {.suppress_outside = true});
        EXPECT_NEAR(reviewed.lit_circle->centre.column, 17, 1);
        EXPECT_NEAR(reviewed.lit_circle->centre.row, 14, 1);
        EXPECT_NEAR(reviewed.lit_circle->radius_px, 10, 1.5);
        EXPECT_EQ(reviewed.result.cos(30, 3), 0);
        EXPECT_EQ(reviewed.result.field(14, 17), result.field(14, 17));
    }
    EXPECT_TRUE(find_lit_circle(ComplexImage(size, size)).contains(0, 0));
}

TEST(Denoise, IsSafeAtAPhaseWrap) {
    const ComplexImage field = field_of(
        [](int row, int column) { return std::polar(1.0, (row + column) % 2 == 0 ? 3.0 : -3.0); });
    const Result smooth = review(picture_of(field), {.denoise_px = 1.5}).result;
    EXPECT_NEAR(std::abs(std::arg(smooth.field(9, 9))), pi, 1e-3);
    EXPECT_NEAR(std::abs(smooth.field(size - 1, 9)), -std::cos(3.0), 1e-3);
}

TEST(Crop, KeepsThePartAndMovesTheCircle) {
    const Result result = picture_of(lopsided_field(size, size));
    const Reviewed part = review(result, {.suppress_outside = true,
                                          .lit_circle = Circle{{10, 12}, 9},
                                          .crop = CropBox{4, 6, 20, 10}});
    EXPECT_EQ(part.result.sin.width(), 20);
    EXPECT_EQ(part.result.sin.height(), 10);
    EXPECT_EQ(part.result.field(3, 5), result.field(9, 9));
    EXPECT_EQ(part.lit_circle, (Circle{{6, 6}, 9}));
    EXPECT_THAT([&] { review(result, {.crop = CropBox{20, 0, 13, 5}}); }, refuses("does not fit"));
    EXPECT_THAT(
        [&] { review(result, {.suppress_outside = true, .lit_circle = Circle{{90, 0}, 5}}); },
        refuses("no pixel"));
}

TEST(Contrast, SaturatesTheStrongestPixelsAndKeepsTheirPhase) {
    const ComplexImage field =
        field_of([](int row, int column) { return std::polar(1.0 + row * size + column, 0.5); });
    const Result result = review(picture_of(field), {.contrast_percent = 25}).result;
    EXPECT_NEAR(std::abs(result.field(31, 31)), 768, 1);
    EXPECT_NEAR(std::arg(result.field(31, 31)), 0.5, 1e-12);
    EXPECT_NEAR(result.cos(31, 31), 768 * std::cos(0.5), 1);
    EXPECT_EQ(result.field(20, 0), field(20, 0));
}

TEST(Tilt, IsFoundAcrossWrapsAndPhaseSteps) {
    const ComplexImage slits = lit_object("pi-slit", size);
    const ComplexImage field = field_of([&](int row, int column) {
        return slits(row, column) * std::polar(1.0, 0.83 * column - 0.21 * row + 2);
    });
    EXPECT_NEAR(find_tilt(field).per_column_rad, 0.83, 1e-3);
    EXPECT_NEAR(find_tilt(field).per_row_rad, -0.21, 1e-3);
    EXPECT_LT(field_error(review(picture_of(field), {.remove_tilt = true}).result.field, slits, 1),
              0.01);
}

TEST(Tilt, IsNotTheObjectsOwnStepAndSurvivesNoise) {
    const ComplexImage beam = lit_object("blank", size);
    const ComplexImage field = field_of([&](int row, int column) {
        return beam(row, column) * std::polar(1.0, 0.03 * column + (column > 15 ? 2.5 : 0));
    });
    EXPECT_NEAR(find_tilt(field).per_column_rad, 0.03, 1e-4);
    const Tilt noisy = find_tilt(scanned(field, 1).field);
    EXPECT_NEAR(noisy.per_column_rad, 0.03, 0.01);
    EXPECT_NEAR(noisy.per_row_rad, 0, 0.01);
}

TEST(Unwrap, RestoresALensPastADarkNoisyPatchAndGivesItsPath) {
    const auto lens_rad = [](int row, int column) {
        return 0.04 * (std::pow(row - 15, 2) + std::pow(column - 13, 2));
    };
    const auto is_dark = [](int row, int column) {
        return row > 5 && row < 25 && column > 18 && column < 23;
    };
    const ComplexImage field = field_of([&](int row, int column) {
        return is_dark(row, column) ? std::polar(0.02, 1.0 * row * row * column)
                                    : std::polar(1.0, lens_rad(row, column));
    });
    const Reviewed reviewed = review(picture_of(field), {.wavelength_nm = 810});
    for (int i = 0; i < size * size; ++i) {
        if (!is_dark(i / size, i % size)) {
            ASSERT_NEAR(reviewed.unwrapped_phase_rad[i] - reviewed.unwrapped_phase_rad(15, 13),
                        lens_rad(i / size, i % size), 1e-9);
        }
    }
    EXPECT_NEAR(reviewed.optical_path_nm(15, 3) - reviewed.optical_path_nm(15, 13),
                4 / two_pi * 810, 1e-6);
}

TEST(Sections, FollowALineAndGoAnticlockwiseRoundACircle) {
    const ComplexImage plane = field_of([](int row, int column) { return Complex(column, row); });
    const Section line = section_along(plane, {2, 3}, {5, 7});
    ASSERT_EQ(line.positions.size(), 6U);
    EXPECT_NEAR(std::abs(line.values[2] - Complex(3.2, 4.6)), 0, 1e-12);
    EXPECT_EQ(section_along(plane, {-10, 3}, {50, 3}).values.size(), size);

    const Section round = section_round(built_in_object("vortex", size), {{15.5, 15.5}, 10});
    ASSERT_GT(round.positions.size(), 60U);
    EXPECT_THAT(round.phase_rad(), testing::Pointwise(testing::DoubleNear(0.01), round.positions));

    const Section guide{{0}, {std::polar(1.0, 3.0)}};
    EXPECT_NEAR((Section{{0}, {std::polar(1.0, -3.0)}}.phase_near_rad(guide)[0]), two_pi - 3,
                1e-12);
}

TEST(ThreeTerms, AreThePartialImageTheArtefactAndTheSpike) {
    const ComplexImage field = lit_object("spiral-flower", 8);
    const ScanData data = model_scan("cos-sin", 8).of(field);
    const Complex c_0 = std::accumulate(field.begin(), field.end(), Complex());
    const Result correlation = reconstruct(data, {.method = Method::correlation});
    const std::vector<ThreeTerms> terms = three_terms(data);
    ASSERT_EQ(terms.size(), 2U);
    for (std::size_t i = 0; i < field.size(); ++i) {
        // H·|c|²·H / N is the field's autocorrelation under the exclusive or of pixel numbers.
        double autocorrelation = 0;
        for (std::size_t k = 0; k < field.size(); ++k) {
            autocorrelation += (field[k] * std::conj(field[k ^ i])).real();
        }
        EXPECT_NEAR(terms[0].partial_image[i], 0.5e4 * (field[i] * std::conj(c_0)).real(), 1e-8);
        EXPECT_NEAR(terms[1].partial_image[i], 1e4 * (field[i] * std::conj(c_0)).imag(), 1e-8);
        EXPECT_NEAR(terms[1].artefact[i], 0.5e4 * autocorrelation, 1e-8);
        EXPECT_EQ(std::abs(terms[1].spike[i]) > 1e-8, i == 0);
        EXPECT_NEAR(terms[1].correlation[i],
                    terms[1].partial_image[i] + terms[1].artefact[i] + terms[1].spike[i], 1e-8);
        EXPECT_NEAR(terms[1].correlation[i], correlation.sin[i] * 100 * std::abs(c_0), 1e-8);
    }
    EXPECT_TRUE(three_terms({}).empty());
}

TEST(ExpectedResult, IsTheNoiseFreePictureAtTheMeasuredBrightness) {
    const ComplexImage field = lit_object("spiral-flower", size);
    ModelScan scan = model_scan("cos-sin", size);
    scan.noise_seed = 1;
    scan.rate_hz = 2500;
    const Result expected =
        expected_result(scan.of(field), built_in_object("spiral-flower", size), {});
    EXPECT_LT(phase_error_rad(expected.field, field), 1e-9);
    EXPECT_LT(field_error(expected.field, field, 50), 0.003);
}

}  // namespace
}  // namespace ghostphase::test
