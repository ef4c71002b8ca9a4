#include <QAbstractButton>
#include <QLabel>
#include <QLineEdit>
#include <QLocale>

#include "core/settings/settings_file.hpp"
#include "tests/support/errors.hpp"
#include "tests/ui/window_fixture.hpp"
#include "ui/qt_text.hpp"

namespace ghostphase::test {
namespace {

using testing::HasSubstr;

class SetupFlow : public WindowFixture {
protected:
    SetupFlow() { window->show_page(Page::set_up); }
    void TearDown() override { QLocale::setDefault(QLocale::c()); }

    const Settings& settings() const { return workbench->model.settings(); }
    std::string test_counter() const {
        click("Test");
        wait_until([this] { return button("Test")->isEnabled(); });
        return label("counter verdict");
    }
};

TEST_F(SetupFlow, BenchesAreKeptByNameAndTheLastIsRemembered) {
    const QString name = "../<b>Lab</b> 2: 100%";
    answer_with_text(name);
    click("Save as…");
    choose("bench.slm_b screen", "HDMI-2");
    type("bench.slm_b.centre_px", "900 × 610");

    restart();
    EXPECT_EQ(workbench->benches.current(), name);
    EXPECT_THAT(label("bench badge"), HasSubstr(name.toStdString()));
    EXPECT_EQ(settings().text("bench.slm_b.display"), "monitor");
    Settings for_resume(services.schema);
    load_settings_file(for_resume, "bench", services.config_folder / "default-bench.json");
    EXPECT_EQ(for_resume.text("bench.slm_b.screen"), "HDMI-2");
    EXPECT_EQ(for_resume.integer_pair("bench.slm_b.centre_px"), (std::array{900, 610}));

    choose("benches", "Standard bench");
    EXPECT_EQ(settings().text("bench.slm_b.display"), "simulated");
    EXPECT_EQ(workbench->benches.names().size(), 2);
}

TEST_F(SetupFlow, ADamagedBenchIsReportedAndLeftAsItIs) {
    const Path file = home.write("config/benches/Standard bench.json", R"({"setle_s": 1})");
    restart();
    EXPECT_THAT(banner(), HasSubstr("settle_s"));
    workbench->model.set("bench.settle_s", 0.2);
    EXPECT_EQ(read_file(file, 100), R"({"setle_s": 1})");
}

TEST_F(SetupFlow, AFieldOffThePanelIsPointedOutAtOnce) {
    type("bench.slm_a.centre_px", "100, 540");
    wait_until([this] { return find<QLabel>("bench.slm_a verdict")->property("role") == "error"; });
    EXPECT_THAT(label("bench.slm_a verdict"), HasSubstr("centre_px"));
}

TEST_F(SetupFlow, TheCounterFormFollowsTheDriverAndTestReadsIt) {
    EXPECT_FALSE(find<QWidget>("bench.counter.command")->isVisible());
    EXPECT_THAT(test_counter(),
                testing::AllOf(HasSubstr("Scatter: passed"), HasSubstr("No check failed")));

    click("Find counters");
    wait_until([this] { return find<QWidget>("found counters")->isVisible(); });
    choose("found counters", "A script");
    EXPECT_THAT(label("bench badge"), HasSubstr("REAL"));
    EXPECT_TRUE(find<QWidget>("bench.counter.command")->isVisible());
    EXPECT_FALSE(find<QWidget>("bench.simulator.rate_hz")->isVisible());

    const Path script = home.write(
        "my bridge.sh",
        R"(while read -r _; do echo '{"coincidences": 77, "singles_a": 5, "singles_b": 6}'; done)");
    type("bench.counter.command", "sh \"" + ui::path_text(script) + '"');
    workbench->model.set("bench.slm_b.display", std::string("monitor"));
    EXPECT_THAT(test_counter(),
                testing::AllOf(HasSubstr("Gate lengths: FAILED"), HasSubstr("The report")));
    EXPECT_THAT(banner(), testing::Not(HasSubstr("simulated")));
    type("bench.counter.command", "no-such-program");
    EXPECT_THAT(test_counter(), HasSubstr("no-such-program"));
    EXPECT_TRUE(workbench->lab.keeper.is_free());
}

TEST_F(SetupFlow, TheBadgeFollowsTheRunningScanAndTheBenchIsNotShared) {
    start_held_scan();
    window->show_page(Page::set_up);
    choose("bench.counter.driver", "bridge");
    EXPECT_THAT(label("bench badge"), HasSubstr("SIMULATED"));
    EXPECT_THAT(test_counter(), HasSubstr("in use for a scan"));
    click("bench.slm_a identify");
    EXPECT_THAT(banner(), HasSubstr("in use for a scan"));
}

TEST_F(SetupFlow, EitherDecimalMarkIsReadInAnyLocale) {
    for (const QLocale::Language language : {QLocale::German, QLocale::French, QLocale::English}) {
        QLocale::setDefault(language);
        for (const char* typed : {"1.3", "1,3", " 1,3 s", "13e-1"}) {
            type("bench.settle_s", "0");
            type("bench.settle_s", typed);
            EXPECT_EQ(settings().number("bench.settle_s"), 1.3) << typed;
        }
        EXPECT_THAT(read_file(services.config_folder / "default-bench.json", 100'000),
                    HasSubstr("\"settle_s\": 1.3"));
        for (const double value : {1.234, 1234.0, -0.001, 1e-9, 1234.567}) {
            EXPECT_EQ(ui::parse_typed_number(ui::editable_number(value)), value);
        }
    }
    EXPECT_THAT([] { ui::parse_typed_number("1,000"); }, refuses("two ways"));
    EXPECT_THAT([] { ui::parse_typed_number("1.2.3"); }, refuses("not a number"));
    EXPECT_EQ(ui::parse_typed_number("10 000"), 10000);
    QLocale::setDefault(QLocale::German);
    EXPECT_THAT([] { ui::parse_typed_number("1.000"); }, refuses("two ways"));
}

}  // namespace
}  // namespace ghostphase::test
