#include "core/session/session.hpp"

#include <fcntl.h>
#include <gtest/gtest.h>
#include <sys/file.h>
#include <unistd.h>

#include "core/session/counts_csv.hpp"
#include "core/session/layout.hpp"
#include "core/session/session_writer.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/paths.hpp"

namespace ghostphase {
namespace {

using test::refuses;

std::string replaced(std::string text, const std::string& from, const std::string& to) {
    for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
        text.replace(at, from.size(), to);
    }
    return text;
}

class SessionFolder : public testing::Test {
protected:
    SessionFolder() {
        settings.set("scan.size", 2);
        data.masks = {.size = 2};
        data.references.push_back(std::make_shared<const RealImage>(2, 2, 1.0 / 3));
        data.records = {
            {1.05, {0, 0, {0.5, 0.5, 0}, 0, Purpose::trial, 1}, {1.001, 100000, 5, 6, 0.25}},
            {2.1, {3, 1, {0.1, 0.7, -1.0 / 7}, 1, Purpose::scan, 1}, {1, 1.0 / 3}},
            {3.2, {0, 0, {0.5, 0.5, 0}, 1, Purpose::monitor, 1}, {1, 0, 1234, 5678, 91}}};
        SessionWriter::create(folder, {.settings = settings})->catch_up(data);
        text = read_file(counts_file(folder), 1 << 20);
    }
    void rewrite(const std::string& counts) const { scratch.write("s/counts.csv", counts); }

    test::ScratchFolder scratch;
    Path folder = scratch / "s";
    Settings settings{core_schema()};
    ScanData data;
    std::string text;
};

TEST_F(SessionFolder, ReadsBackExactly) {
    const Session session = read_session(folder);
    EXPECT_TRUE(session.data.records == data.records);
    EXPECT_TRUE(*session.data.references.at(1) == *data.references[1]);
    EXPECT_THAT(session.warnings, testing::IsEmpty());
}

TEST_F(SessionFolder, ACutAtAnyByteNeverGivesAWrongCountAndIsMendedOnReopening) {
    for (std::size_t cut = 0; cut <= text.size(); ++cut) {
        for (const std::size_t zeros : {0, 40}) {
            const std::string damaged = text.substr(0, cut) + std::string(zeros, '\0');
            const CountsCsv found = parse_counts_csv(damaged, "counts.csv");
            const auto whole_lines = std::ranges::count(text.substr(0, cut + 1), '\n');
            ASSERT_EQ(found.records.size(), std::max<int>(whole_lines - 1, 0)) << cut;
            ASSERT_TRUE(
                std::equal(found.records.begin(), found.records.end(), data.records.begin()));
            rewrite(damaged);
            SessionWriter::reopen(folder)->catch_up(data);
            ASSERT_EQ(read_file(counts_file(folder), 1 << 20), text) << cut << " " << zeros;
        }
    }
}

TEST_F(SessionFolder, ATornLineIsReportedAndSetAside) {
    rewrite(text + "3,4.2,1,0,0.5,0.5,0,0,1,51");
    EXPECT_THAT(read_session(folder).warnings, testing::ElementsAre(testing::HasSubstr("cut off")));
    SessionWriter::reopen(folder);
    EXPECT_EQ(read_file(folder / "counts.torn.txt", 100), "3,4.2,1,0,0.5,0.5,0,0,1,51\n");
}

TEST_F(SessionFolder, ASpreadsheetsCopyIsReadButNotAppendedTo) {
    rewrite("\xEF\xBB\xBF" + replaced(replaced(replaced(text, ",", ";"), ".", ","), "\n", "\r\n"));
    EXPECT_TRUE(read_session(folder).data.records == data.records);
    EXPECT_THAT([&] { SessionWriter::reopen(folder); }, refuses("has changed this file"));
}

TEST_F(SessionFolder, AMissingCountIsNoZero) {
    rewrite(replaced(text, "100000", ""));
    const Session session = read_session(folder);
    EXPECT_EQ(session.data.records.size(), 2);
    EXPECT_THAT(session.warnings, testing::ElementsAre(testing::HasSubstr("line 2")));
}

TEST_F(SessionFolder, RowsAreReadByIndexAndTheMissingAndDoubledAreNamed) {
    const auto row = [&](std::size_t index) {
        return format_counts_row(index, data.records[index]);
    };
    rewrite(std::string(counts_header) + row(2) + row(0) + row(1));
    EXPECT_TRUE(read_session(folder).data.records == data.records);
    EXPECT_THAT(read_session(folder).warnings, testing::IsEmpty());

    rewrite(std::string(counts_header) + row(2) + row(0) + row(2));
    const Session session = read_session(folder);
    ASSERT_EQ(session.data.records.size(), 2);
    EXPECT_EQ(row_index(session.data.records, 1), 2);
    EXPECT_THAT(session.warnings, testing::ElementsAre(testing::HasSubstr("row 1 is missing"),
                                                       testing::HasSubstr("row 2 is doubled")));

    rewrite(text);
    SessionWriter::reopen(folder)->finish(Outcome::completed, "");
    rewrite(std::string(counts_header) + row(0));
    EXPECT_THAT(read_session(folder).warnings,
                testing::ElementsAre(testing::HasSubstr("rows 1 to 2 are missing")));
}

TEST_F(SessionFolder, TheGapBeforeAResumeFollowsFromTheSessionsTimes) {
    scratch.write("s/session.json", R"({"format_version": 1, "scan": {"size": 2},
        "start_time": "2026-02-28T23:59:00Z",
        "resumes": [{"time": "2026-03-01T01:00:00Z", "first_index": 2}]})");
    const std::vector<Record> records = read_session(folder).data.records;
    EXPECT_EQ(records[1].gap_s, 0);
    EXPECT_NEAR(records[2].gap_s, 3660 - 2.1, 1e-6);
}

TEST_F(SessionFolder, AReaderThatIsAskingIsNotTakenForAWriter) {
    const int asking = open(counts_file(folder).c_str(), O_RDONLY);
    ASSERT_EQ(flock(asking, LOCK_SH), 0);
    EXPECT_FALSE(is_being_written(folder));
    close(asking);
    const auto writer = SessionWriter::reopen(folder);
    EXPECT_TRUE(is_being_written(folder));
}

TEST_F(SessionFolder, RowsChosenByHandAreKept) {
    HandChoices choices{.left_out = RowSet::parse("9 – 12; 0,1 2, 20 to 21", "here")};
    choices.add({.restored = RowSet::parse("10", "here")});
    save_hand_choices(folder, choices);
    const HandChoices stored = read_session(folder).data.by_hand;
    EXPECT_EQ(stored.left_out.text(), "0-2,9,11-12,20-21");
    EXPECT_EQ(stored.restored.describe(), "row 10");
    for (const char* typed : {"-1", "5-3", "1.5", "7-", "all", "12345678901"}) {
        EXPECT_THAT([&] { RowSet::parse(typed, "here"); }, refuses("here: "));
    }
}

TEST_F(SessionFolder, DamageIsNamed) {
    const auto reading = [&] { read_session(folder); };
    rewrite(replaced(text, "2.1,3,", "2.1,4,"));
    EXPECT_THAT(reading, refuses("names mask 4"));
    rewrite(replaced(text, "100000", "-1"));
    EXPECT_THAT(reading, refuses("line 2"));
    rewrite(text);
    std::filesystem::remove(reference_file(folder, 1));
    EXPECT_THAT(reading, refuses("references/1.csv"));
    scratch.write("s/session.json", R"({"format_version": 2})");
    EXPECT_THAT(reading, refuses("Update ghostphase"));
    scratch.write("s/session.json", R"({"format_version": 1, "scan": {}, "notes": 5})");
    EXPECT_THAT(reading, refuses("session.json"));
}

TEST_F(SessionFolder, InputsOfOneNameAreBothKeptAndMoveWithTheFolder) {
    settings.set("scan.object", scratch.write("a/x.csv", "phase").string());
    settings.set("scan.object_amplitude", scratch.write("b/x.csv", "amplitude").string());
    SessionWriter::create(scratch / "old", {.settings = settings});
    std::filesystem::rename(scratch / "old", scratch / "new");
    std::filesystem::remove_all(scratch / "a");
    std::filesystem::remove_all(scratch / "b");
    const Settings stored = read_session_info(scratch / "new").settings;
    EXPECT_EQ(read_file(*stored.file("scan.object"), 100), "phase");
    EXPECT_EQ(read_file(*stored.file("scan.object_amplitude"), 100), "amplitude");
}

TEST_F(SessionFolder, ANameByDateIsNeverOneInUse) {
    for (int i = 0; i < 3; ++i) {
        EXPECT_TRUE(std::filesystem::create_directory(new_session_folder(scratch.path())));
    }
}

}  // namespace
}  // namespace ghostphase
