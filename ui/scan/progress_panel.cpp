#include "ui/scan/progress_panel.hpp"

#include <QBoxLayout>
#include <QLabel>
#include <QProgressBar>
#include <QPushButton>

#include "core/base/text.hpp"
#include "ui/control/workbench.hpp"
#include "ui/qt_text.hpp"
#include "ui/scan/extend_dialog.hpp"
#include "ui/widgets/controls.hpp"

namespace ghostphase::ui {
namespace {

constexpr int bar_steps = 1000;

QString state_text(const ScanRunner& scans) {
    if (!scans.has_scan()) {
        return "Ready";
    }
    switch (scans.status().state) {
        case ScanState::running:
            return "Scanning";
        case ScanState::paused:
            return "Paused";
        case ScanState::recovering:
            return "Waiting for the fault to clear";
        case ScanState::completed:
            return scans.is_active() ? "Saving the result" : "Finished";
        case ScanState::stopped:
            return "Stopped";
        case ScanState::failed:
            break;
    }
    return "Failed";
}

QString detail_text(const ScanRunner& scans) {
    const ScanStatus& status = scans.status();
    if (!scans.has_scan()) {
        return "Every count is saved as it is measured.";
    }
    const QString done = rounded_number(static_cast<double>(status.measurements_done));
    if (!scans.is_measuring()) {
        return done + " measurements  ·  " + path_text(scans.folder().filename());
    }
    QString text = done + " of " +
                   rounded_number(static_cast<double>(status.measurements_planned)) + "  ·  " +
                   qt(format_duration(status.remaining_real_s)) + " left";
    if (status.state == ScanState::running) {
        text += "  ·  ends " + finishing_time(status.remaining_real_s);
    }
    return text;
}

}  // namespace

ProgressPanel::ProgressPanel(Workbench& workbench)
    : workbench_(workbench),
      state_(make_label({}, "heading")),
      detail_(make_read_out("muted")),
      bar_(new QProgressBar),
      resume_(make_button("Resume", "Take the measurements that are still missing",
                          [this] { workbench_.resume(Path(workbench_.lab.scans.folder())); })),
      extend_(make_button(
          "Extend…", "Add bench time to this scan, to lower its error",
          [this] { ask_to_extend(this, workbench_, Path(workbench_.lab.scans.folder())); })),
      review_(make_button("Review", "Open this session on the Review page",
                          [this] { emit review_asked(); })) {
    state_->setObjectName("scan state");
    detail_->setObjectName("scan progress");
    bar_->setRange(0, bar_steps);
    bar_->setTextVisible(false);
    bar_->setToolTip("The share of the bench time that has passed");
    setLayout(make_column({make_row({state_, Growing{detail_}, resume_, extend_, review_}), bar_}));
    connect(&workbench.scan_watcher, &ScanWatcher::status_changed, this,
            &ProgressPanel::show_status);
    show_status();
}

void ProgressPanel::showEvent(QShowEvent* /*event*/) {
    // The row keeps its height when the buttons appear.
    state_->setMinimumHeight(review_->sizeHint().height());
}

void ProgressPanel::show_status() {
    const ScanRunner& scans = workbench_.lab.scans;
    const ScanStatus& status = scans.status();
    const bool over = scans.has_scan() && !scans.is_active();
    const bool completed = status.state == ScanState::completed;
    const double total_s = status.elapsed_s + status.remaining_s;
    const double share = total_s > 0 ? status.elapsed_s / total_s : 0;

    state_->setText(state_text(scans));
    detail_->setText(detail_text(scans));
    detail_->setToolTip(scans.has_scan() ? plain_tooltip(path_text(scans.folder())) : QString());
    bar_->setValue(completed ? bar_steps : static_cast<int>(share * bar_steps));
    resume_->setVisible(over && !completed);
    extend_->setVisible(over && completed);
    review_->setVisible(over);
}

}  // namespace ghostphase::ui
