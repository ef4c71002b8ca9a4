#include "ui/align/check_panel.hpp"

#include <QBoxLayout>
#include <QLabel>
#include <QProgressBar>
#include <QPushButton>
#include <QTimer>

#include "ui/control/workbench.hpp"
#include "ui/qt_text.hpp"
#include "ui/theme.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/curve_plot.hpp"
#include "ui/widgets/text_table.hpp"

namespace ghostphase::ui {

CheckPanel::CheckPanel(Workbench& workbench)
    : workbench_(workbench),
      button_(make_button({},
                          "Measure the rates, the efficiencies and the spiral spectrum, and hold "
                          "them against earlier days. Take any sample out first.",
                          [this] { loan_ ? checking_.cancel() : start(); })),
      table_(new TextTable("checks", "This bench's checks, newest first")),
      spectrum_(new CurvePlot("Spiral spectrum", "Press “Check the source” each morning.")),
      warnings_(make_paragraph({}, "warning")),
      bar_(new QProgressBar),
      progress_timer_(new QTimer(this)) {
    warnings_->setObjectName("check warnings");
    bar_->setTextVisible(false);
    setLayout(make_column({Growing{spectrum_, 3}, Growing{table_, 2}, warnings_, bar_}));
    connect(progress_timer_, &QTimer::timeout, this,
            [this] { bar_->setValue(static_cast<int>(100 * share_done_)); });
    connect(&checking_, &BackgroundTask::failed, &workbench.notices, &Notices::show_error);
    connect(&checking_, &BackgroundTask::became_idle, this, [this] {
        loan_.reset();
        show_state();
    });
    show_state();
}

void CheckPanel::showEvent(QShowEvent* /*event*/) {
    const std::string bench = name_bench(workbench_.services, workbench_.model.settings());
    if (std::exchange(shown_bench_, bench) != bench) {
        show_report(read_checks(check_history_file(workbench_.services.config_folder), bench));
    }
}

void CheckPanel::start() {
    workbench_.notices.attempt([this] {
        const Settings settings =
            settings_for_check(with_simulator_pace(workbench_.model.settings(), 0));
        loan_ = workbench_.lab.keeper.borrow("the morning's check", settings);
        share_done_ = 0;
        checking_.run([this, &bench = loan_->bench,
                       name = name_bench(workbench_.services, settings),
                       file = check_history_file(workbench_.services.config_folder)](
                          const std::stop_token& stop) {
            SourceCheck check =
                measure_source(bench, {}, {stop, [this](double share) { share_done_ = share; }});
            check.bench = name;
            return [this, name, report = record_check(file, check)] {
                shown_bench_ = name;
                show_report(report);
            };
        });
        show_state();
    });
}

void CheckPanel::show_state() {
    button_->setText(loan_ ? "Cancel the check" : "Check the source");
    bar_->setVisible(loan_ != nullptr);
    if (loan_) {
        progress_timer_->start(std::chrono::milliseconds(100));
    } else {
        progress_timer_->stop();
    }
}

void CheckPanel::show_report(const CheckReport& report) {
    const std::array curve_colours = {colours::amber, colours::blue, colours::muted};
    const auto rows = report.table();
    PlotContent plot{.x_label = "charge on SLM A", .y_label = "pairs (/s)", .from_zero = true};
    for (std::size_t i = 0; i < std::min(report.checks.size(), curve_colours.size()); ++i) {
        Trace curve{
            .name = qt(rows[i + 1][0].substr(std::min<std::size_t>(5, rows[i + 1][0].size()))),
            .colour = curve_colours.at(i),
            .style = i == 0 ? Trace::Style::line : Trace::Style::dashed};
        for (const SpiralRate& rate : report.checks[i].spiral) {
            curve.x.push_back(rate.charge);
            curve.y.push_back(rate.rate_hz);
            if (i == 0) {
                curve.sigma.push_back(rate.sigma_hz);
            }
        }
        plot.curves.push_back(std::move(curve));
    }
    spectrum_->set_content(std::move(plot));
    table_->set_rows(rows);
    warnings_->setText(lines_text(report.warnings));
}

}  // namespace ghostphase::ui
