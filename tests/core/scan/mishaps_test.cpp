#include "core/judging/verdict.hpp"
#include "core/measurement/objects.hpp"
#include "core/reconstruction/reconstruct.hpp"
#include "core/scan/resume.hpp"
#include "core/session/layout.hpp"
#include "tests/core/scan/scripted_bench.hpp"
#include "tests/support/errors.hpp"

namespace ghostphase::test {
namespace {

using testing::HasSubstr;

struct StagedCase {
    const char* staged;
    const char* named;
};

constexpr auto lasting_mishaps = std::to_array<StagedCase>({{"blocked-beam", "blocked beam"},
                                                            {"blocked-arm-a", "arm A"},
                                                            {"blocked-arm-b", "arm B"},
                                                            {"tripped-a", "arm A"},
                                                            {"tripped-b", "arm B"},
                                                            {"room-light", "room light"},
                                                            {"zeros", "zeros"},
                                                            {"overflow", "overflow"},
                                                            {"not-cleared", "not cleared"},
                                                            {"frozen-counter", "frozen counter"},
                                                            {"frozen-slm", "frozen SLM"},
                                                            {"display-lag", "one gate behind"},
                                                            {"counter-lag", "one gate behind"}});

/// Scans on the simulated bench, with a mishap that begins and ends within a gate.
class Mishaps : public testing::Test {
protected:
    static constexpr double begin_s = 160.4;
    static constexpr double lasts_s = 30;

    Mishaps() {
        settings.set("scan.size", 16);
        settings.set("bench.simulator.rate_hz", 5e4);
        settings.set("bench.simulator.mishap_at_s", begin_s);
        settings.set("bench.simulator.mishap_lasts_s", lasts_s);
    }

    Session run(const std::string& mishap) {
        settings.set("bench.simulator.mishap", mishap);
        folder = scratch / std::to_string(++runs);
        Scan::start(open_bench(settings, library_codecs()), settings, folder, library_codecs())
            ->wait();
        return read_session(folder);
    }

    Session resume() {
        Settings own(full_schema());
        own.set("bench.simulator.mishap", "none");
        const Settings plan = plan_resume(folder, own).settings;
        Scan::resume(open_bench(plan, library_codecs()), plan, folder, library_codecs())->wait();
        return read_session(folder);
    }

    static double error_rad(const Session& session) {
        return phase_error_rad(reconstruct(session.data, {}).field,
                               built_in_object("spiral-flower", 16));
    }

    /// One scan's error is a tenth off the next one's, so this is the largest of a few.
    double clean_error_rad() {
        double largest_rad = 0;
        for (const int seed : {3, 2, 1}) {
            settings.set("bench.simulator.seed", seed);
            largest_rad = std::max(largest_rad, error_rad(run("none")));
        }
        return largest_rad;
    }

    /// By the simulator's own timetable, which the judge never sees.
    static void expect_no_spoiled_gate_used(const Session& session, const Verdict& verdict) {
        for (std::size_t row = 0; row < session.data.records.size(); ++row) {
            const Record& record = session.data.records[row];
            if (record.time_s - record.counts.dwell_s > begin_s + 0.1 &&
                record.time_s < begin_s + lasts_s - 1) {
                EXPECT_FALSE(verdict.is_used[row]) << "row " << row;
            }
        }
        EXPECT_EQ(verdict.missing_measurements, 0);
    }

    ScratchFolder scratch;
    Path folder;
    int runs = 0;
    Settings settings{full_schema()};
};

TEST_F(Mishaps, TroubleThatClearsIsNamedAndCostsOnlyTime) {
    const double clean_rad = clean_error_rad();
    for (const auto& [staged, named] : lasting_mishaps) {
        SCOPED_TRACE(staged);
        settings.set("bench.simulator.mishap_size",
                     staged == std::string("overflow") ? SettingValue(0x1p32 - 1) : SettingValue());
        const Session session = run(staged);
        const Verdict verdict = judge(session.data);
        EXPECT_EQ(session.info.outcome, Outcome::completed);
        EXPECT_THAT(verdict.line, HasSubstr(named));
        EXPECT_THAT(read_file(log_file(folder), 1 << 20),
                    testing::AllOf(HasSubstr("Paused"), HasSubstr(named)));
        expect_no_spoiled_gate_used(session, verdict);
        EXPECT_LT(error_rad(session), 1.25 * clean_rad);
    }
}

TEST_F(Mishaps, TroubleThatLastsEndsTheScanByNameAndItResumes) {
    const double clean_rad = clean_error_rad();
    settings.set("bench.simulator.mishap_lasts_s", SettingValue());
    std::vector<StagedCase> cases(lasting_mishaps.begin(), lasting_mishaps.end());
    cases.push_back({"tilt", "no one factor"});
    for (const auto& [staged, named] : cases) {
        SCOPED_TRACE(staged);
        const Session failed = run(staged);
        EXPECT_EQ(failed.info.outcome, Outcome::failed);
        EXPECT_THAT(failed.info.outcome_reason,
                    testing::AllOf(HasSubstr(named), HasSubstr("From row 15")));
        EXPECT_LT(error_rad(resume()), 1.25 * clean_rad);
    }
}

TEST_F(Mishaps, TroubleFromTheFirstGateOnIsNotTakenForTheRule) {
    const double clean_rad = clean_error_rad();
    settings.set("bench.simulator.mishap_at_s", 0);
    for (const auto& [staged, named] : lasting_mishaps) {
        if (staged != std::string("overflow")) {
            EXPECT_LT(error_rad(run(staged)), 1.25 * clean_rad) << staged;
        }
    }
}

TEST_F(Mishaps, ACounterWithoutSinglesIsJudgedByItsCoincidences) {
    settings.set("bench.simulator.gives_singles", false);
    const double clean_rad = clean_error_rad();
    for (const char* staged : {"blocked-beam", "zeros", "overflow", "not-cleared", "frozen-counter",
                               "frozen-slm", "counter-lag"}) {
        EXPECT_LT(error_rad(run(staged)), 1.25 * clean_rad) << staged;
    }
    // Some of its gates pass for sound ones.
    EXPECT_LT(error_rad(run("room-light")), 2 * clean_rad);
}

TEST_F(Mishaps, ABurstCostsOneGate) {
    settings.set("bench.simulator.mishap_lasts_s", 0.1);
    settings.set("bench.simulator.mishap_at_s", 161);
    settings.set("bench.simulator.mishap_size", 1e5);
    for (const char* staged : {"burst-a", "burst-b", "burst-both"}) {
        const Verdict verdict = judge(run(staged).data);
        ASSERT_EQ(verdict.left_out.size(), 1) << staged;
        EXPECT_EQ(verdict.left_out[0].index, 153);
        EXPECT_THAT(verdict.left_out[0].reason, HasSubstr("burst"));
    }
}

TEST_F(Mishaps, AKnockThatAFactorExplainsIsFollowed) {
    settings.set("bench.simulator.mishap_lasts_s", SettingValue());
    for (const char* staged : {"knock", "blocked-beam", "blocked-arm-a", "blocked-arm-b"}) {
        settings.set("bench.simulator.mishap_size", 0.6);
        const Session session = run(staged);
        const Verdict verdict = judge(session.data);
        ASSERT_EQ(verdict.eras.size(), 1) << staged;
        EXPECT_NEAR(verdict.eras[0].gain.pairs, 0.6, 0.015) << staged;
        EXPECT_NEAR(verdict.eras[0].place, 153, 2) << staged;
        EXPECT_LT(error_rad(session), 0.065) << staged;
    }
}

TEST_F(Mishaps, TheAdaptivePlannerGetsItsWholeBudgetOfSoundGates) {
    settings.set("scan.protocol", "efficient");
    settings.set("scan.budget_s", 250);
    settings.set("bench.simulator.rate_hz", 1e4);
    for (const char* staged : {"blocked-beam", "frozen-slm"}) {
        SCOPED_TRACE(staged);
        const Session session = run(staged);
        const Verdict verdict = judge(session.data);
        double lost_s = 0;
        for (const LeftOut& row : verdict.left_out) {
            lost_s += session.data.records[row.index].counts.dwell_s + 0.05;
        }
        expect_no_spoiled_gate_used(session, verdict);
        EXPECT_NEAR(elapsed_s(session.data) - lost_s, 250, 3);
    }
}

TEST_F(Mishaps, WhatAFinishedScanLacksIsTakenAgainByAResume) {
    settings.set("scan.reject_outliers", false);
    const Session believed = run("blocked-beam");
    ASSERT_EQ(believed.data.records.size(), 512);
    EXPECT_EQ(judge(believed.data).missing_measurements, 30);
    save_hand_choices(folder, {.left_out = RowSet::parse("7", "")});
    Settings own(full_schema());
    own.set("scan.reject_outliers", true);
    const Settings plan = plan_resume(folder, own).settings;
    Scan::resume(open_bench(plan, library_codecs()), plan, folder, library_codecs())->wait();
    const Session mended = read_session(folder);
    EXPECT_EQ(missing_measurements(folder), 0);
    EXPECT_EQ(judge(mended.data).left_out.size(), 31);
    EXPECT_EQ(mended.data.records.size(), 512 + 2 + 31);
    EXPECT_LT(error_rad(mended), 0.055);
}

TEST_F(Mishaps, ACountThatComesBackTheSameIsTrue) {
    std::string grating;
    for (int pixel = 0; pixel < 32 * 32; ++pixel) {
        grating += std::string(pixel % 2 == 0 ? "0" : "3.14159") + (pixel % 32 == 31 ? "\n" : ",");
    }
    settings.set("scan.size", 32);
    settings.set("scan.object", scratch.write("grating.csv", grating).string());
    for (const bool gives_singles : {true, false}) {
        settings.set("bench.simulator.gives_singles", gives_singles);
        const Session session = run("none");
        EXPECT_GT(session.data.records.size(), 2048);
        EXPECT_LT(session.data.records.size(), 2200);
        EXPECT_THAT(judge(session.data).left_out, testing::IsEmpty());
    }
}

}  // namespace
}  // namespace ghostphase::test
