#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "tests/core/lab/lab_fixture.hpp"

namespace ghostphase::test {
namespace {

class QueueTest : public LabFixture {
protected:
    std::unique_ptr<Lab> lab_with_file() {
        auto lab = make_lab();
        lab->queue.keep_in(home / "queue.json", services);
        return lab;
    }

    static std::vector<std::string> notes_of(const Lab& lab) {
        std::vector<std::string> notes;
        for (const QueueEntry& entry : lab.queue.entries()) {
            notes.push_back(entry.notes);
        }
        return notes;
    }

    void expect_waiting_then_done(Lab& lab, const std::string& obstacle,
                                  const std::function<void()>& mend) {
        lab.queue.add({small_scan(), "one"});
        lab.queue.add({small_scan(), "two"});
        lab.run_queue();
        EXPECT_TRUE(lab.queue.is_on());
        EXPECT_THAT(lab.queue.obstacle(), testing::HasSubstr(obstacle));
        EXPECT_EQ(lab.queue.entries().at(0).problem, "");

        mend();
        serve_until([&] { return !lab.queue.is_on(); });
        EXPECT_THAT(notes_of(lab), testing::IsEmpty());
        EXPECT_EQ(lab.scans.notes(), "two");
        EXPECT_EQ(lab.queue.obstacle(), "");
    }
};

TEST_F(QueueTest, WaitsForOtherWorkOnTheBench) {
    const auto lab = make_lab();
    auto loan = lab->keeper.borrow("a calibration", small_scan());
    expect_waiting_then_done(*lab, "a calibration", [&] { loan.reset(); });
}

TEST_F(QueueTest, WaitsForAnotherProgram) {
    devices = {{"counter", "The counter"}};
    const auto other = make_lab();
    auto loan = other->keeper.borrow("a scan", small_scan());
    expect_waiting_then_done(*make_lab(), "another copy", [&] { loan.reset(); });
}

TEST_F(QueueTest, WaitsOutAFaultyDevice) {
    on_opening = [] { throw Fault(FaultKind::unavailable, "No counter."); };
    expect_waiting_then_done(*make_lab(), "No counter.", [&] { on_opening = nullptr; });
}

TEST_F(QueueTest, WaitsForAnUnpluggedScreen) {
    on_opening = [] { throw InputError("There is no such screen."); };
    expect_waiting_then_done(*make_lab(), "no such screen", [&] { on_opening = nullptr; });
}

TEST_F(QueueTest, PassesOverARecipeThatDoesNotFitTheBench) {
    const auto lab = make_lab();
    Settings bench = lab->settings();
    bench.set("bench.slm_b.field_px", 64);
    lab->set_settings(bench);
    Settings too_fine = small_scan();
    too_fine.set("scan.size", 128);
    lab->queue.add({too_fine, "too fine"});
    lab->queue.add({small_scan(), "fits"});
    lab->run_queue();
    serve_until([&] { return !lab->queue.is_on(); });
    EXPECT_THAT(notes_of(*lab), testing::ElementsAre("too fine"));
    EXPECT_NE(lab->queue.entries().at(0).problem, "");
}

TEST_F(QueueTest, TwoProgramsKeepTheirOwnEntriesAndTheNextTakesBothUp) {
    auto first = lab_with_file();
    first->queue.add({small_scan(), "a"});
    auto second = lab_with_file();
    EXPECT_THAT(notes_of(*second), testing::IsEmpty());
    second->queue.add({small_scan(), "b"});
    first->queue.add({small_scan(), "c"});
    first->queue.remove(0);

    first.reset();
    EXPECT_THAT(notes_of(*lab_with_file()), testing::ElementsAre("c"));
    second.reset();
    EXPECT_THAT(notes_of(*lab_with_file()), testing::UnorderedElementsAre("b", "c"));
}

TEST_F(QueueTest, OpensTheFileOfTheFirstRelease) {
    home.write("queue.json",
               R"({"scans": [{"scan": {"size": 8}, "notes": "old", "duration_s": 134.4}]})");
    const auto lab = lab_with_file();
    EXPECT_THAT(notes_of(*lab), testing::ElementsAre("old"));
    EXPECT_EQ(lab->queue.entries().at(0).settings.integer("scan.size"), 8);
    EXPECT_THAT(notes_of(*lab_with_file()), testing::IsEmpty());
}

TEST_F(QueueTest, ASeriesIsOneEntryThatOutlivesARestartAndEndsInATable) {
    auto lab = make_lab();
    lab->queue.keep_in(home / "queue.json", services);
    lab->queue_series(small_scan(),
                      {{parse_series_axis(small_scan(), "bench.settle_s", "0, 1")}, 2}, "");
    lab->run_queue();
    lab->queue.set_on(false);
    serve_until([&] { return !lab->scans.is_active(); });

    lab.reset();
    lab = make_lab();
    lab->queue.keep_in(home / "queue.json", services);
    ASSERT_EQ(lab->queue.entries().size(), 1);
    nlohmann::ordered_json rows;
    const Subscription tables = lab->series_table_written.add(
        [&](const Series&, const SeriesTable& table) { rows = *table.rows; });
    lab->run_queue();
    serve_until([&] { return !rows.empty() && rows.back().contains("bench_time_s"); });
    ASSERT_EQ(rows.size(), 4);
    EXPECT_NEAR(rows[0].at("bench_time_s").get<double>(), 32, 1e-9);
    EXPECT_NEAR(rows[3].at("bench_time_s").get<double>(), 64, 1e-9);
    EXPECT_NE(rows[0].at("coincidences_hz"), rows[2].at("coincidences_hz"));
    EXPECT_TRUE(lab->queue.entries().empty());
}

}  // namespace
}  // namespace ghostphase::test
