#include <QLineEdit>
#include <QListWidget>

#include "core/session/session.hpp"
#include "tests/ui/window_fixture.hpp"

namespace ghostphase::test {
namespace {

using NightFlow = WindowFixture;

TEST_F(NightFlow, BothPagesGiveTheVerdictAndRowsAreRestoredAndRetakenByHand) {
    const auto says = [this](const QString& name, const std::string& words) {
        wait_until([&] { return label(name).find(words) != std::string::npos; });
    };
    choose_small_scan();
    workbench->model.set("bench.simulator.mishap", std::string("blocked-beam"));
    workbench->model.set("bench.simulator.mishap_lasts_s", 20.0);
    const Path session = scan();
    says("scan verdict", "blocked beam or dead laser (rows 95 to 114)");
    wait_until([this] { return find<QWidget>("scan trace")->isVisible(); });

    click("Review");
    says("review verdict", "20 of 534 gates left out");
    on_dialog([this] {
        EXPECT_THAT(find<QListWidget>("rows left out")->item(0)->text().toStdString(),
                    testing::StartsWith("rows 95 to 114: blocked beam"));
        find<QLineEdit>("Leave out")->setText("7-");
        click("Apply");
        EXPECT_THAT(label("rows problem"), testing::HasSubstr("not a list of rows"));
        find<QLineEdit>("Leave out")->setText("7");
        find<QListWidget>("rows left out")->selectAll();
        click("Restore selected");
        click("Apply");
    });
    click("Rows…");
    says("review verdict", "1 of 534 gates left out: left out by hand (row 7)");
    EXPECT_EQ(read_session_info(session).by_hand.restored.text(), "95-114");

    on_dialog([this] { click("Apply and retake"); });
    click("Rows…");
    wait_until([&] { return !workbench->lab.scans.is_active(); });
    const std::vector<Record> records = read_session(session).data.records;
    EXPECT_EQ(records.back().measurement.purpose, Purpose::retake);
    EXPECT_EQ(records.back().measurement.mask, records[7].measurement.mask);
}

}  // namespace
}  // namespace ghostphase::test
