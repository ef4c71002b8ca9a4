#include "ui/align/calibration_panel.hpp"

#include <QComboBox>
#include <QGridLayout>
#include <QLabel>
#include <QProgressBar>
#include <QPushButton>

#include "ui/control/workbench.hpp"
#include "ui/qt_text.hpp"
#include "ui/theme.hpp"
#include "ui/widgets/controls.hpp"

namespace ghostphase::ui {
namespace {

constexpr int bar_steps = 1000;
constexpr auto idle_hint = "Choose a calibration on the left. Nothing changes until you apply it.";

}  // namespace

CalibrationPanel::CalibrationPanel(Workbench& workbench)
    : workbench_(workbench),
      buttons_(make_buttons()),
      plot_names_(make_combo_box("Which of the calibration's curves to show")),
      plot_(new CurvePlot("Calibration", idle_hint)),
      text_(make_paragraph()),
      bar_(new QProgressBar),
      apply_(make_button("Apply", "Write these values into the bench", [this] { apply(); })),
      discard_(make_button({}, "Leave the bench as it is",
                           [this] {
                               // One that is cut short may still have something to offer.
                               if (workbench_.lab.calibrations.is_active()) {
                                   workbench_.lab.calibrations.stop();
                               } else {
                                   discard();
                               }
                           })),
      progress_timer_(new QTimer(this)) {
    text_->setObjectName("calibration text");
    bar_->setRange(0, bar_steps);
    bar_->setTextVisible(false);
    set_role(apply_, "primary");
    setLayout(make_column({Growing{plot_, 3}, Growing{make_scrolling(text_), 2}, bar_,
                           make_row({Growing{plot_names_, 20}, Stretch{}, discard_, apply_})}));

    connect(plot_names_, &QComboBox::currentIndexChanged, this, &CalibrationPanel::show_plot);
    CalibrationRunner& runner = workbench.lab.calibrations;
    connect(progress_timer_, &QTimer::timeout, this,
            [this, &runner] { bar_->setValue(static_cast<int>(runner.share_done() * bar_steps)); });
    subscriptions_ = {runner.started.add([this] { follow_start(); }),
                      runner.finished.add([this] { follow_end(); })};
    // A result belongs to the bench that it was measured on.
    connect(&workbench.benches, &BenchStore::changed, this, &CalibrationPanel::discard);
    show_state();
}

QWidget* CalibrationPanel::make_buttons() {
    constexpr int columns = 2;
    auto* grid = new QGridLayout;
    grid->setSpacing(em(0.45));
    for (const CalibrationKind& kind : calibration_kinds()) {
        const int index = grid->count();
        grid->addWidget(make_button(qt(kind.label), qt(kind.help), [this, &kind] { run(kind); }),
                        index / columns, index % columns);
    }
    return as_widget(make_column({make_label("Calibrate", "heading"), grid}));
}

void CalibrationPanel::run(const CalibrationKind& kind) {
    workbench_.notices.attempt([&] {
        workbench_.lab.calibrations.start(kind, with_simulator_pace(workbench_.model.settings(), 0),
                                          kind.default_options());
    });
}

void CalibrationPanel::follow_start() {
    is_discarded_ = false;
    show_outcome(nullptr);
    plot_->set_hint(qt(workbench_.lab.calibrations.kind()->label) + ": measuring…");
    progress_timer_->start(std::chrono::milliseconds(100));
    emit started();
}

void CalibrationPanel::follow_end() {
    const CalibrationRunner& runner = workbench_.lab.calibrations;
    progress_timer_->stop();
    plot_->set_hint(idle_hint);
    show_outcome(is_discarded_ ? nullptr : runner.outcome());
    if (runner.failure() && !is_discarded_) {
        set_role(text_, was_cancelled(runner.failure()) ? "muted" : "error");
        text_->setText(qt(message_of(runner.failure())));
    }
}

void CalibrationPanel::show_outcome(std::shared_ptr<const CalibrationOutcome> outcome) {
    outcome_ = std::move(outcome);
    const Calibration found = outcome_ ? outcome_->calibration : Calibration();
    plots_ = outcome_ ? calibration_plots(*outcome_) : std::vector<PlotContent>();
    can_apply_ = found.found;
    set_role(text_, found.warnings.empty() && found.found ? "" : "warning");
    text_->setText((qt(found.summary) + '\n' + lines_text(found.warnings)).trimmed());
    plot_names_->clear();
    for (const PlotContent& plot : plots_) {
        plot_names_->addItem(plot.title);
    }
    show_plot(0);
    show_state();
}

void CalibrationPanel::show_plot(int index) {
    const bool exists = index >= 0 && index < std::ssize(plots_);
    plot_->set_content(exists ? plots_[index] : PlotContent());
}

void CalibrationPanel::show_state() {
    const bool running = workbench_.lab.calibrations.is_active();
    buttons_->setEnabled(!running);
    bar_->setVisible(running);
    plot_names_->setVisible(plots_.size() > 1);
    apply_->setVisible(can_apply_);
    discard_->setVisible(running || can_apply_);
    discard_->setText(running ? "Cancel" : "Discard");
}

void CalibrationPanel::apply() {
    workbench_.notices.attempt([this] {
        Settings settings = workbench_.model.settings();
        adopt_calibration(settings, outcome_->calibration,
                          workbench_.services.config_folder / "calibrations");
        workbench_.model.take_section("bench", settings);
        can_apply_ = false;
        set_role(text_, "good");
        text_->setText(qt(outcome_->calibration.summary) + "\nApplied to the bench.");
        show_state();
    });
}

void CalibrationPanel::discard() {
    is_discarded_ = true;
    workbench_.lab.calibrations.stop();
    show_outcome(nullptr);
}

}  // namespace ghostphase::ui
