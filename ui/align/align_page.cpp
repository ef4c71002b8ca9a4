#include "ui/align/align_page.hpp"

#include <QBoxLayout>
#include <QLabel>
#include <QPushButton>
#include <QSplitter>
#include <QTabBar>
#include <QTabWidget>

#include "ui/align/align_controller.hpp"
#include "ui/align/calibration_panel.hpp"
#include "ui/align/check_panel.hpp"
#include "ui/align/delay_panel.hpp"
#include "ui/align/nudge_panel.hpp"
#include "ui/align/rate_tone.hpp"
#include "ui/align/rates_panel.hpp"
#include "ui/control/workbench.hpp"
#include "ui/theme.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/curve_plot.hpp"
#include "ui/widgets/settings_form.hpp"

namespace ghostphase::ui {

AlignPage::AlignPage(Workbench& workbench)
    : workbench_(workbench),
      controller_(new AlignController(workbench)),
      rates_(new RatesPanel),
      tone_(new RateTone(workbench.services, this)),
      count_(
          make_button({}, "Count gate after gate, saving nothing", [this] { start_or_stop(); })) {
    controller_->setParent(this);
    auto* calibration = new CalibrationPanel(workbench);
    auto* details = new QTabWidget;
    details->addTab(new DelayPanel(workbench, *controller_), "Delay histogram");
    details->addTab(calibration, "Calibration");
    auto* check = new CheckPanel(workbench);
    details->addTab(check, "Checks");
    details->tabBar()->setToolTip(
        "The live histogram, the curves of the last calibration, or the checks of the source");
    connect(check->button(), &QPushButton::clicked, details,
            [details, check] { details->setCurrentWidget(check); });
    connect(calibration, &CalibrationPanel::started, details,
            [details, calibration] { details->setCurrentWidget(calibration); });

    QBoxLayout* controls =
        make_column({make_counting_controls(), check->button(),
                     new NudgePanel(workbench, *controller_), calibration->buttons()});
    controls->setSpacing(em(1.4));
    QWidget* traces = as_widget(
        make_column({Growing{rates_->coincidence_trace()}, Growing{rates_->singles_trace()}}));
    QWidget* plots = as_widget(make_row({Growing{traces}, Growing{details}}));
    QSplitter* lower = make_splitter("align columns", Qt::Horizontal,
                                     {{make_scrolling(as_widget(controls)), 24}, {plots}});
    setLayout(make_page(make_splitter("align rows", Qt::Vertical, {{rates_, 13}, {lower}})));

    connect(controller_, &AlignController::counted, rates_, &RatesPanel::add);
    connect(controller_, &AlignController::state_changed, this, &AlignPage::show_state);
    connect_tone_and_zoom();
    show_state();
}

void AlignPage::connect_tone_and_zoom() {
    SettingsModel& choices = controller_->choices();
    connect(controller_, &AlignController::counted, this,
            [this, &choices](double, const Counts& counts) {
                const std::string source = choices.settings().text("align.tone");
                if (source != "off" && controller_->is_counting()) {
                    const auto singles =
                        source == "singles A" ? counts.singles_a : counts.singles_b;
                    tone_->follow(
                        (source == "coincidences" ? counts.coincidences : singles.value_or(0)) /
                        counts.dwell_s);
                }
            });
    connect(controller_, &AlignController::state_changed, tone_, &RateTone::fall_silent);
    connect(tone_, &RateTone::failed, this, [this, &choices](const QString& message) {
        choices.set("align.tone", "off");
        workbench_.notices.show_error(message);
    });
    connect(&choices, &SettingsModel::changed, this, [this, &choices](const QString& key) {
        if (key == "align.tone") {
            tone_->fall_silent();
        }
        rates_->set_view(choices.settings().number("align.trace_s"),
                         choices.settings().flag("align.zoom"));
    });
    for (const CurvePlot* trace : {rates_->coincidence_trace(), rates_->singles_trace()}) {
        connect(trace, &CurvePlot::zoom_asked, this, [&choices](double factor) {
            const SettingSpec& spec = choices.settings().schema().at("align.trace_s");
            const double length_s =
                std::round(10 * choices.settings().number(spec.key) / factor) / 10;
            choices.set(spec.key, std::clamp(length_s, spec.minimum, spec.maximum));
        });
    }
}

QLayout* AlignPage::make_counting_controls() {
    set_role(count_, "primary");
    count_->setObjectName("count");
    set_shortcut(count_, "F5");
    QPushButton* reset = make_button("Reset peaks", "Forget the peaks and the traces", [this] {
        rates_->reset();
        tone_->fall_silent();
    });
    set_shortcut(reset, "R");
    auto* form = new SettingsForm(controller_->choices());
    for (const char* key : {"align.gate_s", "align.tone", "align.trace_s", "align.zoom"}) {
        form->add(key);
    }
    return make_column({make_row({Growing{count_}, reset}), form});
}

void AlignPage::start_or_stop() {
    if (controller_->is_counting()) {
        controller_->stop();
        return;
    }
    workbench_.notices.attempt([this] {
        commit_forms(this);
        controller_->start();
        rates_->reset();
    });
}

void AlignPage::show_state() {
    count_->setText(controller_->is_counting() ? "Stop counting" : "Start counting");
    rates_->set_live(controller_->is_counting());
}

}  // namespace ghostphase::ui
