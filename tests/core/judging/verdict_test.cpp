#include "core/judging/verdict.hpp"

#include <gmock/gmock.h>

#include <random>

#include "core/base/text.hpp"
#include "core/judging/sweep_judge.hpp"
#include "core/masks/orders.hpp"
#include "core/measurement/objects.hpp"
#include "core/reconstruction/reconstruct.hpp"
#include "core/session/counts_csv.hpp"
#include "core/session/row_order.hpp"
#include "tests/support/model_scan.hpp"

namespace ghostphase::test {
namespace {

/// A bench with flaws that the judge knows no formula for.
struct CleanBench {
    double counts = 1000;  ///< of a typical gate
    double drift = 0;
    double jitter = 0;
    bool gives_singles = true;
    double edge_loss = 0;  ///< of the finest mask
    const char* object = "spiral-flower";
    const char* order = "coarse-to-fine";
    int size = 32;

    ScanData scan(unsigned seed) const {
        ModelScan model = model_scan("cos-sin", size);
        model.order = mask_order(order, size);
        model.monitor_every = 64;
        model.dwell_s = counts / 2000;
        ScanData data = model.of(lit_object(object, size));
        std::mt19937 random(seed);
        const auto drawn = [&](double mean) {
            return static_cast<double>(std::poisson_distribution<long>(mean)(random));
        };
        for (Record& record : data.records) {
            const Measurement& gate = record.measurement;
            const auto [rows, columns] = sequency_of(gate.mask, size);
            const double pump = 1 - drift * record.time_s / elapsed_s(data);
            const double coupling = 1 + jitter * std::normal_distribution<double>()(random);
            const double passed = 1 - edge_loss * (rows + columns) / (2 * size);
            const double share = gate.mask == 0 || gate.step_index == 1 ? 1 : 0.5;
            const double singles = 2e5 * model.dwell_s * pump * coupling;
            record.counts = {model.dwell_s,
                             drawn(record.counts.coincidences * pump * coupling * passed)};
            if (gives_singles) {
                record.counts.singles_a = drawn(singles);
                record.counts.singles_b = drawn(singles * share * passed);
            }
        }
        return data;
    }
};

std::vector<std::size_t> indices_left_out(const ScanData& data) {
    std::vector<std::size_t> indices;
    for (const LeftOut& row : judge(data).left_out) {
        indices.push_back(row.index);
    }
    return indices;
}

TEST(Judging, CleanScansLoseFewerThanOneGateInTwoThousand) {
    unsigned seed = 0;
    for (const double counts : {5.0, 500.0, 5e4, 5e6}) {
        for (CleanBench bench : std::vector<CleanBench>{
                 {},
                 {.drift = 0.1},
                 {.jitter = 0.02},
                 {.drift = 0.1, .jitter = 0.02, .gives_singles = false},
                 {.gives_singles = false, .object = "double-slit", .order = "natural"},
                 {.gives_singles = false, .object = "vortex"},
                 {.object = "pi-slit", .order = "natural"},
                 {.jitter = 0.02, .edge_loss = 0.4, .order = "natural"},
                 {.edge_loss = 0.4, .object = "blank"}}) {
            bench.counts = counts;
            const Verdict verdict = judge(bench.scan(++seed));
            EXPECT_LE(verdict.left_out.size(), 1) << "seed " << seed << ": " << verdict.line;
            EXPECT_TRUE(verdict.eras.empty()) << "seed " << seed << ": " << verdict.line;
        }
    }
}

TEST(Judging, NoiseFreeScansLoseNone) {
    for (const std::string& protocol : fixed_protocol_names()) {
        for (const char* object : {"blank", "double-slit", "vortex", "pi-slit"}) {
            ModelScan scan = model_scan(protocol);
            scan.background_hz = 0;
            ScanData data = scan.of(lit_object(object, 16));
            EXPECT_THAT(indices_left_out(data), testing::IsEmpty()) << protocol << object;
            for (Record& record : data.records) {  // as a script that rounds a formula
                record.counts = {1, std::round(record.counts.coincidences)};
            }
            EXPECT_THAT(indices_left_out(data), testing::IsEmpty())
                << protocol << object << judge(data).line;
            data.photon_counts = false;
            EXPECT_THAT(indices_left_out(data), testing::IsEmpty()) << protocol << object;
        }
    }
}

TEST(Judging, ThePartlyLitGatesAtBothEndsGoWithTheDarkOnes) {
    ScanData data = CleanBench{.counts = 2e4}.scan(1);
    const auto dim = [&](std::size_t row, double share) {
        Counts& counts = data.records[row].counts;
        counts = {counts.dwell_s, std::round(share * counts.coincidences),
                  std::round(share * *counts.singles_a + 200),
                  std::round(share * *counts.singles_b + 200)};
    };
    dim(700, 0.994);
    dim(701, 0);
    dim(702, 0.001);
    dim(703, 0.994);
    EXPECT_THAT(indices_left_out(data), testing::ElementsAre(700, 701, 702, 703));
    data.by_hand = {.left_out = RowSet::parse("5,9999", ""), .restored = RowSet::parse("703", "")};
    EXPECT_THAT(indices_left_out(data), testing::ElementsAre(5, 700, 701, 702));
    EXPECT_THAT(judge(data).warnings, testing::Contains(testing::HasSubstr("no row 9999")));
    EXPECT_EQ(judge(data, false).left_out.size(), 1);
}

TEST(Judging, AKnockInASavedScanIsFollowed) {
    const ComplexImage field = lit_object("spiral-flower", 32);
    ModelScan scan = model_scan("cos-sin", 32);
    scan.order = mask_order("coarse-to-fine", 32);
    scan.dwell_s = 20;
    scan.noise_seed = 1;
    const double clean_rad = phase_error_rad(reconstruct(scan.of(field), {}).field, field);
    scan.coupling = [](double time_s) { return time_s < 20 * 500 ? 1 : 0.8; };
    const Result result = reconstruct(scan.of(field), {});
    ASSERT_EQ(result.verdict->eras.size(), 1);
    EXPECT_NEAR(result.verdict->eras[0].gain.pairs, 0.8, 0.01);
    EXPECT_NEAR(result.verdict->eras[0].place, 499, 2);
    EXPECT_LT(phase_error_rad(result.field, field), 1.25 * clean_rad);
}

TEST(Judging, AnotherLabsTableIsHeldToWhatItAllows) {
    ScanData data = CleanBench{.counts = 1e4, .gives_singles = false}.scan(1);
    data.photon_counts = false;
    std::erase_if(data.records,
                  [](const Record& row) { return row.measurement.purpose != Purpose::scan; });
    EXPECT_THAT(indices_left_out(data), testing::IsEmpty());
    const auto reading = [&](std::size_t row) -> double& {
        return data.records[row].counts.coincidences;
    };
    reading(301) = 0x1p32 - 1;
    reading(400) *= 40;
    reading(500) = reading(501) = 0;
    for (std::size_t row = 601; row < 610; ++row) {
        reading(row) = reading(600);
    }
    EXPECT_THAT(indices_left_out(data),
                testing::ElementsAreArray(
                    {301, 400, 500, 501, 601, 602, 603, 604, 605, 606, 607, 608, 609}));
}

TEST(Judging, ACalibrationIsJudgedByTheArmThatItDoesNotSweep) {
    std::vector<Counts> gates;
    gates.reserve(20);
    for (int step = 0; step < 20; ++step) {
        gates.push_back({1, 50.0 * step, 1e5 + 300 * std::round(10 * std::sin(step)) / 10,
                         200.0 + 5000 * step});
    }
    gates[4].singles_a = 200;
    gates[9].coincidences = 65535;
    gates[15] = gates[14];
    const std::vector<Mark> marks = judge_sweep(gates, &Counts::singles_a);
    EXPECT_EQ(std::ranges::count_if(marks, &Mark::is_left_out), 3);
    EXPECT_EQ(marks[4].mishap, Mishap::no_light);
    EXPECT_EQ(marks[9].mishap, Mishap::overflow);
    EXPECT_EQ(marks[15].mishap, Mishap::frozen_counter);
}

/// The file as a spreadsheet may leave it: some rows gone, some twice, and all in any order.
TEST(Judging, RowsThatAreDroppedDoubledAndShuffledGiveThePictureOfThoseThatAreLeft) {
    const ScanData whole = CleanBench{.counts = 2e4, .size = 8}.scan(1);
    for (unsigned seed = 0; seed < 60; ++seed) {
        std::mt19937 random(seed);
        const auto happens = [&](double chance) {
            return std::bernoulli_distribution(chance)(random);
        };
        const double loss = std::array{0.0, 0.02, 0.3, 0.95}[seed % 4];
        std::vector<std::string> tidy;
        std::vector<std::string> messy;
        RowSet missing;
        for (std::size_t row = 0; row < whole.records.size(); ++row) {
            if (happens(loss) || (row < 2 && seed % 5 == 1)) {
                missing.add(row);
                continue;
            }
            tidy.push_back(format_counts_row(row, whole.records[row]));
            messy.insert(messy.end(), happens(0.1) ? 2 : 1, tidy.back());
        }
        std::ranges::shuffle(messy, random);
        std::vector<std::string> warnings;
        const auto picture_of = [&](const std::vector<std::string>& rows) {
            ScanData data{.masks = whole.masks};
            data.records =
                parse_counts_csv(std::string(counts_header) + join(rows, ""), "").records;
            warnings = restore_row_order(data, whole.records.size(), "");
            return reconstruct(data, {.method = static_cast<Method>(seed % 3)});
        };
        const Result expected = picture_of(tidy);
        const Result found = picture_of(messy);
        EXPECT_TRUE(found.field == expected.field) << seed;
        EXPECT_TRUE(std::isfinite(found.estimated_error_rad.value_or(0))) << seed;
        // The whole field sums to 100 √(counts/s).
        EXPECT_LT(std::ranges::max(amplitude_of(found.field)), 1000) << seed;
        EXPECT_EQ(join(warnings).find(missing.describe() + (missing.size() == 1 ? " is" : " are") +
                                      " missing") != std::string::npos,
                  !missing.empty())
            << seed;
    }
}

}  // namespace
}  // namespace ghostphase::test
