#include <gmock/gmock.h>

#include "core/results/session_result.hpp"
#include "tests/core/lab/lab_fixture.hpp"
#include "tests/support/errors.hpp"

namespace ghostphase::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::ThrowsMessage;

using LabTest = LabFixture;

TEST_F(LabTest, AScanEndsWithItsResultWrittenAndTheBenchFree) {
    const auto lab = make_lab();
    lab->scans.start(small_scan(), home / "s", "first");
    EXPECT_THROW(lab->scans.start(small_scan(), home / "t", ""), BenchBusy);
    EXPECT_THROW(lab->keeper.borrow("aligning", small_scan()), BenchBusy);
    serve_until([&] { return !lab->scans.is_active(); });

    EXPECT_TRUE(lab->keeper.is_free());
    EXPECT_TRUE(exists(home / "s/result/summary.json"));
    EXPECT_FALSE(exists(home / "t"));
    EXPECT_EQ(lab->scans.picture()->measurements, 32);
    EXPECT_EQ(lab->scans.written_result()->session.info.notes, "first");
}

TEST_F(LabTest, ResumingACompleteScanOnlyWritesItsResult) {
    const auto lab = make_lab();
    lab->scans.start(small_scan(), home / "s", "");
    serve_until([&] { return !lab->scans.is_active(); });
    remove_all(home / "s/result");

    on_opening = [] { ADD_FAILURE() << "the bench was opened"; };
    lab->scans.resume(decide_resumption(home / "s", Settings(services.schema)));
    serve_until([&] { return !lab->scans.is_active(); });
    EXPECT_TRUE(exists(home / "s/result/phase.csv"));
    EXPECT_EQ(lab->scans.status().measurements_done, 32);
    EXPECT_THAT([&] { decide_resumption(home / "s", small_scan("ring")); },
                refuses("keeps its recipe"));
}

TEST_F(LabTest, ADeviceHasOneHolderWhoIsNamed) {
    const auto first = make_lab();
    const auto second = make_lab();
    devices = {{"left", "Screen left"}};
    auto loan = first->keeper.borrow("aligning", small_scan());

    devices = {{"right", "Screen right"}, {"left", "Screen left"}};
    on_opening = [] { ADD_FAILURE() << "a held bench was opened"; };
    EXPECT_THAT([&] { second->keeper.borrow("a scan", small_scan()); },
                ThrowsMessage<BenchBusy>(AllOf(HasSubstr("Screen left"), HasSubstr("for aligning"),
                                               HasSubstr(describe_this_process()))));

    on_opening = nullptr;
    loan.reset();
    EXPECT_NO_THROW(second->keeper.borrow("a scan", small_scan()));
}

TEST_F(LabTest, TheDelayIsSearchedAroundTheSetValue) {
    Settings settings = small_scan();
    settings.set("bench.counter.delay_ps", 3e6);
    Settings options = calibration_kind("delay").default_options();
    EXPECT_EQ(read_delay_search(settings, options).centre_ps, 3e6);
    options.set("centre_ps", 0);
    EXPECT_EQ(read_delay_search(settings, options).centre_ps, 0);
}

TEST_F(LabTest, NoSettingThatNamesADeviceIsTakenFromASession) {
    // Of a display that does not exist yet, and spelt like no other.
    auto schema = std::make_shared<Schema>(*services.schema);
    schema->add({.key = "bench.slm_a.launcher", .type = SettingType::text, .names_device = true});
    services.schema = schema;
    Settings foreign = small_scan();
    foreign.set("bench.slm_a.launcher", std::string("a colleague's program"));
    foreign.set("bench.simulator.rate_hz", 777);
    const auto lab = make_lab();
    lab->scans.start(foreign, home / "s", "");
    serve_until([&] { return !lab->scans.is_active(); });

    const Settings resumed = decide_resumption(home / "s", Settings(schema), 10).plan.settings;
    EXPECT_FALSE(resumed.has_value("bench.slm_a.launcher"));
    EXPECT_EQ(resumed.number("bench.simulator.rate_hz"), 777);
}

TEST_F(LabTest, EverySettingThatCanHoldACommandSaysThatItNamesADevice) {
    for (const SettingSpec& spec : services.schema->specs()) {
        if (is_below(spec.key, "bench") &&
            (spec.may_name_files || spec.type == SettingType::text_list)) {
            EXPECT_TRUE(spec.names_device) << spec.key;
        }
    }
}

}  // namespace
}  // namespace ghostphase::test
