#include <gmock/gmock.h>

#include "core/base/geometry.hpp"
#include "core/masks/orders.hpp"
#include "core/measurement/objects.hpp"
#include "core/reconstruction/reconstruct.hpp"
#include "tests/support/model_scan.hpp"

namespace ghostphase::test {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr std::array phase_protocols = {"cos-sin", "cos-sin-plus", "three-step", "four-step"};

int add_reference(ScanData& data, const ComplexImage& field) {
    data.references.push_back(std::make_shared<RealImage>(
        map_pixels(field, [](Complex pixel) { return -std::arg(pixel); })));
    return static_cast<int>(data.references.size()) - 1;
}

/// One coefficient beside c_0 = 1.
ComplexImage two_level_field(Complex coefficient) {
    ComplexImage field(4, 4);
    for (std::size_t i = 0; i < field.size(); ++i) {
        field[i] = (1.0 + (i % 2 == 0 ? coefficient : -coefficient)) / 16.0;
    }
    return field;
}

TEST(Exact, ReturnsThePapersObjectsToRounding) {
    for (const char* name : {"pi-slit", "azimuthal-ring", "spiral-flower"}) {
        const ComplexImage field = lit_object(name, 64);
        const Result result = reconstruct(model_scan("cos-sin", 64).of(field), {});
        EXPECT_LT(phase_error_rad(result.field, field), 1e-9) << name;
        EXPECT_LT(field_error(result.field, field), 1e-9) << name;
        EXPECT_THAT(result.warnings, IsEmpty()) << name;
    }
}

TEST(Exact, KeepsAmplitudePhaseAndHandednessUnderEveryProtocol) {
    for (const char* protocol : phase_protocols) {
        for (const ComplexImage& field :
             {lopsided_field(16, 16), lit_object("spiral-flower", 16)}) {
            const Result result = reconstruct(model_scan(protocol).of(field), {});
            EXPECT_TRUE(result.has_phase);
            EXPECT_LT(field_error(result.field, field), 1e-10) << protocol;
        }
    }
}

TEST(Exact, NeedsNothingButTheSteps) {
    const ComplexImage field = lopsided_field(16, 16);
    ModelScan scan;
    scan.steps = {{0.45, 0.5, 0.3}, {0.6, 0.4, 2.1}};
    EXPECT_LT(field_error(reconstruct(scan.of(field), {}).field, field), 1e-10);
    scan.steps.push_back({0.2, 0.7, -1.9});
    EXPECT_LT(field_error(reconstruct(scan.of(field), {}).field, field), 1e-10);
}

TEST(Exact, CosineScansGiveAnAbsorbingObjectAndNoPhase) {
    const ComplexImage field = lit_object("ring", 16);
    for (const char* protocol : {"cos", "pairs"}) {
        const Result result = reconstruct(model_scan(protocol).of(field), {});
        EXPECT_FALSE(result.has_phase);
        EXPECT_LT(field_error(result.field, field), 1e-10) << protocol;
    }
}

TEST(Exact, IsValidAfterAnyNumberOfRecords) {
    const ComplexImage field = lopsided_field(4, 4);
    for (const MaskFamily family : {MaskFamily::hadamard, MaskFamily::random}) {
        for (const Protocol& protocol : fixed_protocols()) {
            ModelScan scan{.steps = protocol.steps, .masks = {family, 4}, .noise_seed = 1};
            for (ScanData data = scan.of(field); !data.records.empty();) {
                data.records.pop_back();
                for (const Method method : {Method::exact, Method::correlation}) {
                    const Result result = reconstruct(data, {.method = method});
                    ASSERT_EQ(result.measurements, data.records.size());
                    ASSERT_EQ(result.cos.size(), 16U);
                    ASSERT_LT(field_error(result.field, field), 8)
                        << protocol.name << data.records.size();
                }
            }
        }
    }
}

TEST(Exact, ACoarseScanGivesTheBlockMeans) {
    const ComplexImage field = lopsided_field(16, 16);
    ModelScan scan = model_scan("cos-sin");
    scan.order = mask_order("coarse-to-fine", 16);
    scan.order.resize(64);
    ComplexImage means(16, 16);
    for (int row = 0; row < 16; ++row) {
        for (int column = 0; column < 16; ++column) {
            means(row, column) = (field(row, column) + field(row ^ 1, column) +
                                  field(row, column ^ 1) + field(row ^ 1, column ^ 1)) /
                                 4.0;
        }
    }
    EXPECT_LT(field_error(reconstruct(scan.of(field), {}).field, means), 1e-10);
}

TEST(Exact, RepeatsAndMixedDwellsAddUp) {
    const ComplexImage field = lit_object("spiral-flower", 32);
    ModelScan scan = model_scan("cos-sin", 32);
    scan.noise_seed = 1;
    scan.dwell_s = 10;
    ScanData data = scan.of(field);
    const double once = phase_error_rad(reconstruct(data, {}).field, field);
    scan.dwell_s = 30;
    scan.append(data, field);
    EXPECT_NEAR(phase_error_rad(reconstruct(data, {}).field, field) / once, 0.5, 0.06);

    scan = model_scan("cos-sin", 32);
    data = scan.of(field);
    scan.steps = {{0.25, 0.75, 0}, {0.35, 0.9, -pi / 2}};
    scan.dwell_s = 0.2;
    scan.append(data, field);
    EXPECT_LT(field_error(reconstruct(data, {}).field, field), 1e-9);
}

TEST(Exact, FindsABackgroundThatNobodyReports) {
    const ComplexImage field = lit_object("spiral-flower", 32);
    ModelScan scan = model_scan("cos-sin", 32);
    scan.reports_background = false;
    for (const bool photon_counts : {true, false}) {
        for (const double background_hz : {0.0, 100.0, 5000.0}) {
            scan.background_hz = background_hz;
            ScanData data = scan.of(field);
            data.photon_counts = photon_counts;
            const Result result = reconstruct(data, {});
            EXPECT_LT(phase_error_rad(result.field, field), background_hz == 0 ? 1e-9 : 1e-3);
            EXPECT_LT(std::abs(result.field[0]), std::abs(result.field(16, 16)));
        }
    }
}

TEST(Exact, AnErrorOfMaskZeroLandsInTheCorner) {
    const ComplexImage field = lit_object("azimuthal-ring", 32);
    ScanData data = model_scan("cos-sin", 32).of(field);
    data.records[0].counts.coincidences *= 1.02;
    data.records[1].counts.coincidences *= 1.02;
    const Result result = reconstruct(data, {});
    EXPECT_GT(std::abs(result.field[0]), 3 * std::abs(result.field(16, 16)));
    EXPECT_LT(phase_error_rad(result.field, field), 0.01);
    EXPECT_EQ(result.phase_sigma_rad[0], pi);
}

TEST(Exact, BalancedStepsServeAnOutsideBeam) {
    const ComplexImage field = lopsided_field(8, 8);
    const Complex beam = std::polar(3.0, 2.0);
    ScanData data = model_scan("three-step", 8).of(field);
    data.photon_counts = false;
    for (Record& record : data.records) {
        const Image<std::int8_t> mask = data.masks.mask(record.measurement.mask);
        Complex c;
        for (std::size_t i = 0; i < field.size(); ++i) {
            c += field[i] * static_cast<double>(mask[i]);
        }
        record.counts = {
            1, std::norm(beam + std::polar(1.0, record.measurement.step.phi_rad) * c) - 20};
    }
    const Result result = reconstruct(data, {});
    EXPECT_LT(field_error(result.field, field, std::abs(result.field[0] / field[0])), 1e-10);
    EXPECT_THAT(result.warnings, IsEmpty());
}

TEST(Exact, SaysWhenTheReferenceIsDark) {
    const ComplexImage field = lit_object("vortex", 16);
    for (const char* protocol : phase_protocols) {
        for (int variant = 0; variant < 8; ++variant) {
            ModelScan scan = model_scan(protocol);
            scan.noise_seed = variant % 2 == 0 ? std::optional(1U) : std::nullopt;
            scan.reports_background = variant < 4;
            ScanData data = scan.of(field);
            data.photon_counts = variant < 6;
            const Result result = reconstruct(
                data, {.method = variant / 2 == 1 ? Method::correlation : Method::exact});
            EXPECT_TRUE(result.dark_reference) << protocol << variant;
            EXPECT_THAT(result.warnings, Contains(HasSubstr("scan.reference=auto")));
            EXPECT_FALSE(result.estimated_error_rad);
        }
    }
}

TEST(Exact, AnotherReferenceCuresTheDarkOne) {
    const ComplexImage field = lit_object("vortex", 16);
    ModelScan scan = model_scan("cos-sin");
    scan.order = {0, 1, 2, 3};
    ScanData data = scan.of(field);
    scan.order.clear();
    scan.append(data, field, add_reference(data, field));
    const Result result = reconstruct(data, {});
    EXPECT_FALSE(result.dark_reference);
    EXPECT_LT(phase_error_rad(result.field, field), 1e-9);
}

TEST(Exact, SharesAPictureBetweenReferences) {
    const ComplexImage field = lopsided_field(16, 16);
    const std::vector<int> order = mask_order("coarse-to-fine", 16);
    ModelScan scan = model_scan("cos-sin");
    scan.order.assign(order.begin(), order.begin() + 64);
    ScanData data = scan.of(field);
    const Result coarse = reconstruct(data, {});
    scan.order.assign(order.begin() + 63, order.end());
    scan.order[0] = 0;
    scan.append(data, field, add_reference(data, coarse.field));
    EXPECT_GT(phase_error_rad(coarse.field, field), 0.1);
    EXPECT_LT(phase_error_rad(reconstruct(data, {}).field, field), 1e-3);
}

TEST(Exact, WarnsNearTheBorderWhichAThirdStepSettles) {
    const auto warnings = [](Complex coefficient) {
        return reconstruct(model_scan("cos-sin", 4).of(two_level_field(coefficient)), {}).warnings;
    };
    EXPECT_THAT(warnings({-0.3, -0.3}), IsEmpty());
    EXPECT_THAT(warnings({-0.45, -0.45}), Contains(HasSubstr("three-step")));
    EXPECT_THAT(warnings({-0.55, -0.55}), Contains(HasSubstr("three-step")));

    const ComplexImage beyond = two_level_field({-0.8, -0.7});
    ModelScan scan = model_scan("cos-sin", 4);
    scan.steps.push_back({0.5, 0.5, 1});
    for (const ModelScan& settled : {scan, model_scan("three-step", 4)}) {
        const Result result = reconstruct(settled.of(beyond), {});
        EXPECT_LT(field_error(result.field, beyond), 1e-9);
        EXPECT_THAT(result.warnings, IsEmpty());
    }
}

TEST(Exact, AHalfPlaneStepIsRightOrComesWithAWarning) {
    for (int tenths = -31; tenths <= 31; ++tenths) {
        ComplexImage field = lit_object("blank", 16);
        for (std::size_t i = 0; i < field.size() / 2; ++i) {
            field[i] *= std::polar(1.0, tenths / 10.0);
        }
        const Result result = reconstruct(model_scan("cos-sin").of(field), {});
        EXPECT_TRUE(field_error(result.field, field) < 1e-9 || !result.warnings.empty()) << tenths;
        EXPECT_TRUE(std::abs(tenths) > 12 || result.warnings.empty()) << tenths;
    }
}

TEST(Exact, NoCountsAtAllAreDarkAndFinite) {
    for (const MaskFamily family : {MaskFamily::hadamard, MaskFamily::random}) {
        for (const Protocol& protocol : fixed_protocols()) {
            const ModelScan scan{
                .steps = protocol.steps, .masks = {family, 8}, .rate_hz = 0, .background_hz = 0};
            const Result result = reconstruct(scan.of(lopsided_field(8, 8)), {});
            EXPECT_TRUE(result.dark_reference);
            EXPECT_TRUE(result.field == ComplexImage(8, 8));
        }
    }
}

}  // namespace
}  // namespace ghostphase::test
