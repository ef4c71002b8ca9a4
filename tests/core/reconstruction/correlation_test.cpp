#include <gtest/gtest.h>

#include "core/measurement/objects.hpp"
#include "core/reconstruction/reconstruct.hpp"
#include "tests/support/model_scan.hpp"

namespace ghostphase::test {
namespace {

constexpr ReconstructionOptions correlation{.method = Method::correlation};

/// The three terms for one step, by brute force, over the gain 2αβ·|c_0|.
RealImage three_term_formula(const ComplexImage& field, const Step& step) {
    const MaskSet masks{.size = field.width()};
    const auto count = static_cast<double>(field.size());
    RealImage image(masks.size, masks.size);
    std::vector<Complex> c(field.size());
    double mean_excess = 0;
    for (int j = 0; j < masks.pixel_count(); ++j) {
        const Image<std::int8_t> mask = masks.mask(j);
        for (std::size_t i = 0; i < field.size(); ++i) {
            c[j] += field[i] * static_cast<double>(mask[i]);
        }
        for (std::size_t i = 0; i < field.size(); ++i) {
            image[i] += step.beta * step.beta * std::norm(c[j]) * mask[i] / count;
        }
        mean_excess += (std::norm(step.alpha * c[0] + std::polar(step.beta, step.phi_rad) * c[j]) -
                        std::norm(step.alpha * c[0])) /
                       count;
    }
    image[0] -= mean_excess;
    const double gain = 2 * step.alpha * step.beta * std::abs(c[0]);
    for (std::size_t i = 0; i < field.size(); ++i) {
        image[i] =
            image[i] / gain + (field[i] * std::polar(1.0, step.phi_rad - std::arg(c[0]))).real();
    }
    return image;
}

TEST(Correlation, EqualsTheThreeTermFormulaWithEachStepsOwnGain) {
    const ComplexImage field = lopsided_field(16, 16);
    for (const auto& [protocol, sign] : {std::pair("cos-sin", 1), std::pair("cos-sin-plus", -1)}) {
        const ModelScan scan = model_scan(protocol);
        const Result result = reconstruct(scan.of(field), correlation);
        const RealImage cos = three_term_formula(field, scan.steps[0]);
        const RealImage sin = three_term_formula(field, scan.steps[1]);
        for (std::size_t i = 0; i < field.size(); ++i) {
            ASSERT_NEAR(result.cos[i], 100 * cos[i], 1e-11);
            ASSERT_NEAR(result.sin[i], 100 * sign * sin[i], 1e-11);
        }
    }
}

TEST(Correlation, HasTheKnownErrorFloorAndAdmitsIt) {
    for (const auto& [name, floor_rad] :
         {std::pair("pi-slit", 0.195), std::pair("azimuthal-ring", 0.188),
          std::pair("spiral-flower", 0.175)}) {
        const ComplexImage field = lit_object(name, 64);
        ModelScan scan = model_scan("cos-sin", 64);
        scan.dwell_s = 1e4;
        const Result result = reconstruct(scan.of(field), correlation);
        EXPECT_NEAR(phase_error_rad(result.field, field), floor_rad, 0.001) << name;
        EXPECT_NEAR(*result.estimated_error_rad, floor_rad, 0.1) << name;
    }
}

TEST(Correlation, KeepsTheHandednessOfASpiral) {
    const ComplexImage field = lit_object("spiral-flower", 32);
    const ComplexImage mirrored = map_pixels(field, [](Complex pixel) { return std::conj(pixel); });
    for (const char* protocol : {"cos-sin", "cos-sin-plus", "three-step", "four-step"}) {
        const Result result = reconstruct(model_scan(protocol, 32).of(field), correlation);
        EXPECT_LT(phase_error_rad(result.field, field), 0.25) << protocol;
        EXPECT_GT(phase_error_rad(result.field, mirrored), 0.9) << protocol;
    }
}

TEST(Correlation, BalancedStepsCancelTheArtefact) {
    const ComplexImage field = lit_object("pi-slit", 16);
    for (const char* protocol : {"three-step", "four-step"}) {
        EXPECT_LT(
            phase_error_rad(reconstruct(model_scan(protocol).of(field), correlation).field, field),
            1e-9);
    }
}

}  // namespace
}  // namespace ghostphase::test
