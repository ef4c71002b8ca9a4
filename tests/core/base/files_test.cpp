#include "core/base/files.hpp"

#include <gtest/gtest.h>

#include "core/base/system_file.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/file_size_limit.hpp"
#include "tests/support/paths.hpp"

namespace ghostphase {
namespace {

TEST(Files, AFailedReplacementLeavesTheOldFileAndNothingElse) {
    const test::ScratchFolder scratch;
    const Path file = scratch.write("a.txt", "old");
    const test::FileSizeLimit limit(10);
    EXPECT_THAT([&] { replace_file(file, std::string(100, 'x')); }, test::faults(FaultKind::disk));
    EXPECT_EQ(read_file(file, 100), "old");
    EXPECT_EQ(std::distance(std::filesystem::directory_iterator(scratch.path()), {}), 1);
}

TEST(Files, AnAppendIsWholeOrAbsent) {
    const test::ScratchFolder scratch;
    SystemFile file(scratch / "a.txt");
    file.append("first\n");
    {
        const test::FileSizeLimit limit(9);
        EXPECT_THAT([&] { file.append("second\n"); }, test::faults(FaultKind::disk));
    }
    file.append("third\n");
    EXPECT_EQ(read_file(scratch / "a.txt", 100), "first\nthird\n");
}

TEST(Files, ReadingRefusesWhatIsTooLargeOrMissing) {
    const test::ScratchFolder scratch;
    EXPECT_THAT([&] { read_file(scratch.write("a", "12345"), 4); }, test::refuses("limit"));
    EXPECT_THAT([&] { read_file(scratch / "gone.csv", 4); }, test::refuses("gone.csv"));
    EXPECT_THAT([&] { read_file(scratch.path(), 4); }, test::refuses("folder"));
}

TEST(Files, WhatAKillLeftIsClearedAwayButNotWhatIsBeingWritten) {
    const test::ScratchFolder scratch;
    const Path abandoned = scratch.write("phase.csv.0badf00d.part", "1,2");
    const Path others = scratch.write("film.0badf00d.part", "a browser's");
    replace_file(scratch / "phase.csv", [&](const Path& temporary) {
        scratch.write(to_utf8(temporary.filename()), "first");
        replace_file(scratch / "phase.csv", "second");
    });
    EXPECT_EQ(read_file(scratch / "phase.csv", 100), "first");
    EXPECT_FALSE(exists(abandoned));
    EXPECT_TRUE(exists(others));
}

}  // namespace
}  // namespace ghostphase
