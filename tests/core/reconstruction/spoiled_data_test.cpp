#include <gmock/gmock.h>

#include <random>

#include "core/masks/orders.hpp"
#include "core/measurement/objects.hpp"
#include "core/reconstruction/reconstruct.hpp"
#include "tests/support/model_scan.hpp"

namespace ghostphase::test {
namespace {

using testing::Contains;
using testing::HasSubstr;

constexpr std::array every_method = {Method::correlation, Method::exact, Method::regularised};

ModelScan ordered_scan(int side, double dwell_s) {
    ModelScan scan = model_scan("cos-sin", side);
    scan.order = mask_order("coarse-to-fine", side);
    scan.dwell_s = dwell_s;
    scan.noise_seed = 1;
    return scan;
}

ScanData without_rows(ScanData data, int first, int count) {
    for (int row = 0; row < std::ssize(data.records); ++row) {
        data.records[row].index = row;
    }
    data.records.erase(data.records.begin() + first, data.records.begin() + first + count);
    return data;
}

ScanData with_jitter(ScanData data, double share) {
    std::mt19937 random(1);
    for (Record& record : data.records) {
        const double factor = std::normal_distribution(1.0, share)(random);
        record.counts.coincidences = std::round(factor * record.counts.coincidences);
    }
    return data;
}

TEST(LostRows, AreFilledInByTheFitAndRaiseTheEstimate) {
    const ComplexImage truth = lit_object("spiral-flower", 32);
    const ScanData whole = ordered_scan(32, 30).of(truth);
    const double clean_rad = reconstruct(whole, {}).estimated_error_rad.value();
    for (const auto& [first, count] : {std::pair(101, 31), {300, 200}}) {
        ScanData data = without_rows(whole, first, count);
        const Result result = reconstruct(data, {});
        const double error_rad = phase_error_rad(result.field, truth);
        EXPECT_THAT(result.warnings, Contains(HasSubstr("filled in")));
        EXPECT_GT(result.estimated_error_rad.value(), clean_rad);
        EXPECT_NEAR(std::log(*result.estimated_error_rad / error_rad), 0, std::log(1.6)) << first;

        // Rows that were never taken leave no trace in the numbering.
        std::ranges::for_each(data.records, [](Record& record) { record.index = -1; });
        EXPECT_LT(error_rad, 0.5 * phase_error_rad(reconstruct(data, {}).field, truth));
    }
}

TEST(LostRows, MayBeThoseOfTheOpenMask) {
    const ComplexImage truth = lit_object("azimuthal-ring", 32);
    const Result result = reconstruct(without_rows(ordered_scan(32, 30).of(truth), 0, 2), {});
    EXPECT_LT(phase_error_rad(result.field, truth), 0.1);
}

TEST(Scatter, RaisesTheEstimateUnderEveryMethod) {
    for (const char* object : {"spiral-flower", "pi-slit"}) {
        const ComplexImage truth = lit_object(object, 32);
        const ScanData clean = ordered_scan(32, 10).of(truth);
        const ScanData data = with_jitter(clean, 0.03);
        for (const Method method : every_method) {
            const Result before = reconstruct(clean, {.method = method});
            const Result result = reconstruct(data, {.method = method});
            EXPECT_THAT(before.warnings, testing::Not(Contains(HasSubstr("shot noise"))));
            EXPECT_THAT(result.warnings, Contains(HasSubstr("shot noise")));
            EXPECT_GT(result.estimated_error_rad.value(), before.estimated_error_rad.value());
            const double ratio = *result.estimated_error_rad / phase_error_rad(result.field, truth);
            EXPECT_NEAR(std::log(ratio), 0, std::log(1.6)) << object << method_name(method);
        }
    }
}

TEST(Scatter, ShowsInTheRepeatsOfAScanTooShortForAPicture) {
    ModelScan scan = ordered_scan(16, 10);
    scan.order.resize(200);
    scan.monitor_every = 10;
    const ScanData clean = scan.of(lit_object("azimuthal-ring", 16));
    EXPECT_THAT(reconstruct(clean, {}).warnings, testing::IsEmpty());
    EXPECT_THAT(reconstruct(with_jitter(clean, 0.03), {}).warnings,
                Contains(HasSubstr("shot noise")));
}

TEST(Scatter, IsNotSeenInARoughObject) {
    std::mt19937 random(1);
    std::uniform_real_distribution<double> share(0, 1);
    for (const auto& [phase_rad, loss] : {std::pair(2.0, 0.0), {0.0, 0.8}, {2.0, 0.8}}) {
        ComplexImage truth = lit_object("blank", 32);
        for (Complex& pixel : truth) {
            pixel *= std::polar(1 - loss * share(random), phase_rad * share(random));
        }
        EXPECT_THAT(reconstruct(ordered_scan(32, 100).of(truth), {}).warnings, testing::IsEmpty())
            << phase_rad << " " << loss;
    }
}

void expect_sane(const Result& result, double largest) {
    EXPECT_TRUE(
        std::ranges::all_of(result.field, [&](Complex f) { return std::abs(f) < largest; }));
    EXPECT_TRUE(std::ranges::all_of(result.phase_sigma_rad, [](double s) { return s < 4; }));
    EXPECT_LT(result.estimated_error_rad.value_or(0), 4);
}

TEST(FailedFits, NoRowsDroppedDoubledOrShuffledGiveAnAbsurdPicture) {
    const ComplexImage truth = lit_object("azimuthal-ring", 8);
    ModelScan probes = ordered_scan(8, 1);
    probes.steps = {{0, 1, 0}};
    probes.order.erase(probes.order.begin());
    ScanData whole = probes.of(truth);
    whole.references.push_back(std::make_shared<RealImage>(8, 8, 1.0));
    ordered_scan(8, 1).append(whole, truth, 1);
    std::mt19937 random(1);
    for (int trial = 0; trial < 40; ++trial) {
        ScanData data = whole;
        data.records.clear();
        for (const Record& record : whole.records) {
            const std::size_t copies = random() % 40 < trial + 0U ? 0 : 1 + random() % 8 / 7;
            data.records.insert(data.records.end(), copies, record);
        }
        if (trial % 2 == 1) {
            std::ranges::shuffle(data.records, random);
        }
        for (const Method method : every_method) {
            expect_sane(reconstruct(data, {.method = method}), 1000);
        }
    }
}

TEST(FailedFits, SaySo) {
    for (const double count : {1e300, std::nan("")}) {
        ScanData data = ordered_scan(8, 1).of(lit_object("pi-slit", 8));
        data.is_judged = true;
        data.records[50].counts.coincidences = count;
        for (const Method method : every_method) {
            const Result result = reconstruct(data, {.method = method});
            expect_sane(result, 1e30);
            EXPECT_FALSE(result.estimated_error_rad);
            EXPECT_THAT(result.warnings, Contains(HasSubstr("failed")));
        }
    }
}

}  // namespace
}  // namespace ghostphase::test
