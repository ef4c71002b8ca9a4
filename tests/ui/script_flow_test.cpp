#include "core/session/session.hpp"
#include "tests/ui/window_fixture.hpp"

namespace ghostphase::test {
namespace {

/// What a script does to the lab, as the window sees it.
class ScriptFlow : public WindowFixture {
protected:
    void measure() {
        workbench->lab.measurer.start(
            workbench->lab.settings(), {ComplexImage(2, 2, 1), ComplexImage(2, 2, 1)}, 1,
            [this](const Counts& /*counts*/, const std::exception_ptr& thrown) {
                failure = thrown;
            });
    }

    void wait_for_the_gate() const {
        wait_until([this] { return !workbench->lab.measurer.is_active(); });
    }

    std::exception_ptr failure;
};

TEST_F(ScriptFlow, TheWindowShowsAndStopsAScanThatItDidNotStart) {
    gate_limit = 10;
    workbench->lab.scans.start(Settings(services.schema), home / "scripted", "");
    wait_until([this] { return label("scan progress").starts_with("10 of"); });
    click("Stop");
    wait_until([this] { return !workbench->lab.scans.is_active(); });
    EXPECT_EQ(read_session_info(home / "scripted").outcome, Outcome::stopped);
}

TEST_F(ScriptFlow, StopEndsTheOpenGateAndNoLaterOne) {
    gate_limit = 0;
    measure();
    click("Stop it");
    wait_for_the_gate();
    EXPECT_TRUE(was_cancelled(failure));

    gate_limit = 1;
    measure();
    wait_for_the_gate();
    EXPECT_EQ(message_of(failure), "");
}

TEST_F(ScriptFlow, StopBetweenTwoGatesRefusesTheNext) {
    measure();
    wait_for_the_gate();
    workbench->lab.measurer.interrupt();
    EXPECT_THROW(measure(), Cancelled);
    EXPECT_TRUE(workbench->lab.keeper.is_free());
}

TEST_F(ScriptFlow, AScriptsBenchShowsInTheForms) {
    Settings changed = workbench->lab.settings();
    changed.set("bench.settle_s", 0.25);
    workbench->lab.set_settings(changed);
    EXPECT_EQ(workbench->model.settings().number("bench.settle_s"), 0.25);
}

}  // namespace
}  // namespace ghostphase::test
