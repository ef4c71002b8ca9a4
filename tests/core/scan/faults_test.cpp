#include <fstream>

#include "core/scan/resume.hpp"
#include "core/session/layout.hpp"
#include "tests/core/scan/scripted_bench.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/file_size_limit.hpp"

namespace ghostphase::test {
namespace {

using Faults = ScanTest;

constexpr std::array every_phase = {Phase::show_b, Phase::settle, Phase::gate, Phase::verify_a,
                                    Phase::verify_b};

/// A device that breaks at one phase, and whose next use fails until it is reopened twice.
Hook broken_device(ScriptedBench& rig, FaultKind kind, Phase when, int nth) {
    const bool screen = kind == FaultKind::screen_lost;
    return [=, &rig, seen = 0, reopens_needed = 0](Phase phase, const std::stop_token&) mutable {
        if (phase == when && ++seen == nth) {
            reopens_needed = 2;
            if (screen) {
                rig.blank_screens();
            }
        }
        if (reopens_needed > 0 &&
            phase == (screen ? Phase::reopen_screen : Phase::reopen_counter)) {
            if (--reopens_needed > 0) {
                throw Fault(FaultKind::unavailable, "Still away.");
            }
        }
        const bool uses_screen = phase != Phase::settle && phase != Phase::gate;
        if (reopens_needed > 0 && (screen ? uses_screen : phase == Phase::gate)) {
            throw Fault(kind, "Broken.");
        }
    };
}

TEST_F(Faults, EachDeviceFaultAtEachPhaseCostsOnlyTime) {
    std::vector<std::pair<std::unique_ptr<ScriptedBench>, std::unique_ptr<Scan>>> runs;
    for (const FaultKind kind : {FaultKind::timeout, FaultKind::overflow, FaultKind::bad_reply,
                                 FaultKind::disconnected, FaultKind::screen_lost}) {
        for (const Phase phase : every_phase) {
            for (const int nth : {1, 6, 31}) {
                auto bench = std::make_unique<ScriptedBench>();
                bench->hook = broken_device(*bench, kind, phase, nth);
                auto scan = Scan::start(bench->bench(), settings,
                                        scratch / std::to_string(runs.size()), library_codecs());
                runs.emplace_back(std::move(bench), std::move(scan));
            }
        }
    }
    for (const auto& [bench, scan] : runs) {
        scan->wait();
        expect_whole(scan->folder());
        EXPECT_THAT(
            read_file(log_file(scan->folder()), 1 << 20),
            testing::AllOf(testing::HasSubstr("Broken."), testing::HasSubstr("has cleared")));
    }
}

TEST_F(Faults, AFullDiskAtEachPhaseLosesNoCount) {
    for (const Phase phase : every_phase) {
        folder = scratch / std::to_string(static_cast<int>(phase));
        std::optional<FileSizeLimit> full;
        at(phase, 6,
           [&](const std::stop_token&) { full.emplace(file_size(counts_file(folder)) + 20); });
        const auto scan = start();
        await([&] { return scan->status().state == ScanState::recovering; });
        const ScanStatus status = scan->status();
        full.reset();
        EXPECT_TRUE(status.has_unsaved_counts);
        EXPECT_EQ(status.measurements_done, 5);
        EXPECT_THAT(status.message, testing::HasSubstr("Free some space"));
        scan->wait();
        expect_whole(folder);
    }
}

TEST_F(Faults, CountsThatTheDiskRefusedCanBeSavedElsewhere) {
    settings.set("bench.give_up_s", 0);
    std::optional<FileSizeLimit> full;
    at(Phase::gate, 6, [&](const std::stop_token&) { full.emplace(1); });
    const auto scan = start();
    scan->wait();
    full.reset();
    EXPECT_EQ(scan->status().state, ScanState::failed);
    EXPECT_EQ(scan->unsaved_records().size(), 1);
    scan->save_copy(scratch / "copy");
    EXPECT_EQ(read_session(scratch / "copy").data.records.size(), 6);
    Scan::resume(rig.bench(), plan_resume(scratch / "copy", settings).settings, scratch / "copy",
                 library_codecs())
        ->wait();
    expect_whole(scratch / "copy");
}

TEST_F(Faults, ALastingFaultEndsAScanButNotOneInTheWindow) {
    settings.set("bench.give_up_s", 0.05);
    std::atomic<int> attempts = 0;
    rig.hook = [&](Phase phase, const std::stop_token&) {
        if (phase == Phase::gate && ++attempts > 3) {
            throw Fault(FaultKind::timeout, "No answer.");
        }
    };
    start()->wait();
    EXPECT_EQ(read_session_info(folder).outcome, Outcome::failed);
    EXPECT_EQ(read_session_info(folder).outcome_reason, "No answer.");
    EXPECT_EQ(read_session(folder).data.records.size(), 3);
    EXPECT_TRUE(can_resume(folder));

    folder = scratch / "window";
    attempts = 0;
    const auto scan = start({.gives_up = false});
    await([&] { return attempts >= 8; });
    EXPECT_EQ(scan->status().state, ScanState::recovering);
}

TEST_F(Faults, SinglesOutOfRangeWaitWithoutLimitAndTheEdgeGateIsDropped) {
    settings.set("bench.give_up_s", 0);
    settings.set("bench.limits.singles_a_min_hz", 500);
    settings.set("bench.limits.singles_a_max_hz", 2000);
    for (const double trouble_hz : {10.0, 1e6}) {
        folder = scratch / std::to_string(trouble_hz);
        rig.hook = [&, gate = 0](Phase phase, const std::stop_token&) mutable {
            gate += phase == Phase::gate ? 1 : 0;
            rig.singles_a_hz = gate == 4 || gate == 5 ? trouble_hz : gate == 6 ? 700 : 1000;
        };
        start()->wait();
        expect_whole(folder);
        for (const Record& record : read_session(folder).data.records) {
            EXPECT_EQ(record.counts.singles_a, 1000);
        }
        EXPECT_THAT(read_file(log_file(folder), 1 << 20), testing::HasSubstr("singles of arm A"));
    }
}

TEST_F(Faults, AWaitForTheLaserIsNotTimeSpentOnALaterGlitch) {
    settings.set("bench.give_up_s", 0.05);
    settings.set("bench.limits.singles_a_min_hz", 500);
    rig.hook = [&, gate = 0](Phase phase, const std::stop_token& stop) mutable {
        gate += phase == Phase::gate ? 1 : 0;
        rig.singles_a_hz = gate == 4 || gate == 5 ? 10 : 1000;
        if (phase == Phase::gate && gate == 5) {
            SteadyClock().wait(0.1, stop);
        } else if (phase == Phase::gate && gate == 6) {
            throw Fault(FaultKind::timeout, "No answer.");
        }
    };
    start()->wait();
    expect_whole(folder);
    const std::vector<Record> records = read_session(folder).data.records;
    EXPECT_GE(records[3].gap_s, 0.1);
    EXPECT_EQ(std::ranges::count(records, 0.0, &Record::gap_s), gates - 1);
}

TEST_F(Faults, WhateverIsDoneToTheCountsFileEveryCountAndTheUsersCopySurvive) {
    const Path file = counts_file(folder);
    std::string theirs;
    const auto overwrite = [&] { std::ofstream(file, std::ios::in | std::ios::binary) << theirs; };
    const std::vector<std::function<void()>> edits = {
        [&] { replace_file(file, theirs += "a note\n"); },
        [&] { std::ofstream(file, std::ios::binary) << (theirs = "cut short\n"); },
        [&] {
            theirs.replace(theirs.find("1000"), 4, "7777");
            overwrite();
        },
        [&] { theirs.clear(), remove(file); }, [&] { theirs.clear(), remove_all(folder); }};
    for (const auto& edit : edits) {
        for (const int gate : {6, static_cast<int>(gates)}) {
            remove_all(folder);
            at(Phase::gate, gate, [&](const std::stop_token&) {
                theirs = read_file(file, 1 << 20);
                edit();
            });
            start()->wait();
            expect_whole(folder);
            EXPECT_THAT(read_file(log_file(folder), 1 << 20), testing::HasSubstr("written anew"));
            EXPECT_THAT(read_file_start(folder / "counts.edited-1.csv", 1 << 20),
                        testing::StartsWith(theirs));
        }
    }
}

TEST_F(Faults, AnyOtherErrorEndsTheScanWithItsReason) {
    at(Phase::gate, 3, [](const std::stop_token&) { throw InputError("Too short a gate."); });
    start()->wait();
    EXPECT_EQ(read_session_info(folder).outcome_reason, "Too short a gate.");
}

}  // namespace
}  // namespace ghostphase::test
