#include <QLabel>
#include <QTableWidget>
#include <QTest>

#include "tests/ui/window_fixture.hpp"
#include "ui/widgets/curve_plot.hpp"

namespace ghostphase::test {
namespace {

using testing::HasSubstr;

class AlignFlow : public WindowFixture {
protected:
    AlignFlow() {
        window->show_page(Page::align);
        type("align.gate_s", "0,02");
    }

    const Settings& settings() const { return workbench->model.settings(); }
    void wait_for_figure(const QString& name, const QString& value) const {
        const auto widgets = window->findChildren<QWidget*>();
        const QWidget* figure = *std::ranges::find(widgets, name, &QWidget::accessibleName);
        wait_until([&] { return figure->accessibleDescription() == value; });
    }
    void calibrate(const QString& name) const {
        click(name);
        wait_until([this] { return workbench->lab.keeper.is_free(); });
    }
};

TEST_F(AlignFlow, ShowsRatesAndHoldsThePeak) {
    workbench->model.set("bench.simulator.noise", false);
    click("Start counting");
    wait_for_figure("Coincidences (/s)", "10\u202F100");
    wait_for_figure("Ratio to accidentals", "101");

    choose("align.pattern_b", "π step, left");
    wait_for_figure("Coincidences (/s)", "100");
    const ui::PlotContent& trace = find<ui::CurvePlot>("Coincidences")->content();
    EXPECT_NEAR(trace.curves.at(0).y.back(), 100, 1e-6);
    EXPECT_NEAR(trace.curves.at(1).y.back(), 10100, 1e-6);
}

TEST_F(AlignFlow, OppositeVorticesPassAndTheToneFollowsTheRate) {
    class Ear final : public Speaker {
    public:
        explicit Ear(std::shared_ptr<std::atomic<int>> heard_hz) : heard_hz_(std::move(heard_hz)) {}
        void play(std::span<const std::int16_t> samples) override {
            int crossings = 0;
            for (std::size_t i = 1; i < samples.size(); ++i) {
                crossings += (samples[i - 1] < 0) != (samples[i] < 0) ? 1 : 0;
            }
            *heard_hz_ = crossings * samples_per_s / 2 / static_cast<int>(samples.size());
            std::this_thread::sleep_for(std::chrono::milliseconds(5));
        }

    private:
        std::shared_ptr<std::atomic<int>> heard_hz_;
    };
    const auto heard_hz = std::make_shared<std::atomic<int>>();
    services.open_speaker = [heard_hz] { return std::make_unique<Ear>(heard_hz); };
    restart();
    window->show_page(Page::align);
    workbench->model.set("bench.simulator.noise", false);
    choose("align.tone", "coincidences");
    click("Start counting");
    wait_for_figure("Efficiency A (%)", "5");
    wait_until([&] { return std::abs(*heard_hz - 440) < 30; });

    choose("align.pattern_a", "vortex");
    type("align.charge_a", "7");
    wait_for_figure("Coincidences (/s)", "100");
    wait_until([&] { return *heard_hz < 150; });
    choose("align.pattern_b", "vortex");
    type("align.charge_b", "-7");
    wait_for_figure("Coincidences (/s)", "10\u202F100");

    auto* trace = find<ui::CurvePlot>("Coincidences");
    emit trace->zoom_asked(2);
    EXPECT_EQ(trace->content().x_range->first, -30);
}

TEST_F(AlignFlow, TheCheckStandsBesideTheEarlierOne) {
    calibrate("Check the source");
    workbench->model.set("bench.simulator.heralding", 0.025);
    calibrate("Check the source");
    EXPECT_EQ(find<QTableWidget>("checks")->rowCount(), 2);
    EXPECT_THAT(label("check warnings"), HasSubstr("efficiency of arm A is 50 % below"));
}

TEST_F(AlignFlow, ArrowKeysNudgeTheChosenHologramOnlyWhileCounting) {
    find<QWidget>("count")->setFocus();
    press(Qt::Key_Right);
    EXPECT_FALSE(settings().has_value("bench.slm_a.centre_px"));

    find<QWidget>("count")->setFocus();
    click("Start counting");
    press(Qt::Key_Right);
    press(Qt::Key_B);
    press(Qt::Key_Up, Qt::ShiftModifier);
    EXPECT_EQ(settings().integer_pair("bench.slm_a.centre_px"), (std::array{961, 540}));
    EXPECT_EQ(settings().integer_pair("bench.slm_b.centre_px"), (std::array{960, 530}));

    // A field of 1024 on 1080 rows has 28 to spare.
    press(Qt::Key_Up, Qt::ShiftModifier);
    press(Qt::Key_Up, Qt::ShiftModifier);
    EXPECT_EQ(settings().integer_pair("bench.slm_b.centre_px"), (std::array{960, 520}));
    EXPECT_THAT(banner(), HasSubstr("bench.slm_b"));
}

TEST_F(AlignFlow, DraggingTheBandSetsTheDelay) {
    click("Start counting");
    auto* plot = find<ui::CurvePlot>("Delay histogram");
    wait_until([plot] { return !plot->content().curves.empty(); });
    click("Stop counting");  // the axes move while the histogram grows
    QTest::qWait(100);
    plot->grab();
    const auto in_window = [&](double delay_ns) {
        return plot->mapTo(window.get(), plot->position_of(delay_ns));
    };
    const QPoint target = in_window(10);
    QTest::mousePress(window->windowHandle(), Qt::LeftButton, {}, in_window(0));
    QTest::mouseMove(window->windowHandle(), target);
    QTest::mouseRelease(window->windowHandle(), Qt::LeftButton, {}, target);
    EXPECT_NEAR(settings().number("bench.counter.delay_ps"), 10'000, 500);
}

TEST_F(AlignFlow, AFaultEndsCountingAndAScanTakesTheBenchOver) {
    unplugged = true;
    click("Start counting");
    wait_until([this] { return workbench->lab.keeper.is_free(); });
    EXPECT_THAT(banner(), HasSubstr("Plug it in again"));

    unplugged = false;
    click("Start counting");
    choose_small_scan();
    scan();
    EXPECT_EQ(label("scan state"), "Finished");
}

TEST_F(AlignFlow, ACalibrationPlotsItsCurveAndAsksBeforeItApplies) {
    const SettingValue before = settings().value("bench.counter.window_ps");
    calibrate("Delay");
    EXPECT_FALSE(find<ui::CurvePlot>("Calibration")->content().curves.empty());
    EXPECT_EQ(settings().value("bench.counter.window_ps"), before);
    click("Apply");
    EXPECT_NE(settings().value("bench.counter.window_ps"), before);
}

TEST_F(AlignFlow, TheBeamCalibrationFindsAHiddenOffsetAndCanBeDiscarded) {
    workbench->model.set("bench.simulator.slm_a.offset_px", std::vector<double>{40, -12});
    calibrate("Beam");
    click("Apply");
    const auto centre = settings().integer_pair("bench.slm_a.centre_px");
    EXPECT_NEAR(centre[0], 1000, 4);
    EXPECT_NEAR(centre[1], 528, 4);

    calibrate("Settling");
    click("Discard");
    EXPECT_EQ(button("Apply"), nullptr);
    EXPECT_EQ(settings().number("bench.settle_s"), 0.05);
}

}  // namespace
}  // namespace ghostphase::test
