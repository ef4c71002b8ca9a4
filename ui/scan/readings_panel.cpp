#include "ui/scan/readings_panel.hpp"

#include <QBoxLayout>
#include <QLabel>

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/holograms/slm_settings.hpp"
#include "ui/control/workbench.hpp"
#include "ui/qt_text.hpp"
#include "ui/theme.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/hologram_view.hpp"

namespace ghostphase::ui {
namespace {

constexpr int refresh_ms = 200;
constexpr auto unknown = "–";

QLabel* add_reading(QBoxLayout* column, const QString& name, const QString& help) {
    QLabel* value = make_read_out();
    value->setObjectName(name);
    value->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
    QWidget* row = as_widget(make_row({make_label(name, "muted"), Growing{value}}));
    row->setToolTip(plain_tooltip(help));
    column->addWidget(row);
    return value;
}

QString rate_text(std::optional<double> count, double dwell_s) {
    return count && dwell_s > 0 ? rounded_number(*count / dwell_s) + " /s" : unknown;
}

}  // namespace

ReadingsPanel::ReadingsPanel(Workbench& workbench)
    : workbench_(workbench),
      holograms_{new HologramView("SLM A: object"), new HologramView("SLM B: mask")} {
    for (HologramView* view : holograms_) {
        view->setFixedHeight(em(11));
    }
    QBoxLayout* column = make_column({make_row({holograms_[0], holograms_[1]})});
    column->addSpacing(em(0.3));
    error_ = add_reading(column, "Phase error",
                         "The typical error of a lit pixel's phase, estimated from the counts");
    set_role(error_, "heading");
    coincidences_ = add_reading(column, "Coincidences", "In the newest gate, with accidentals");
    singles_a_ = add_reading(column, "Singles A", "In the newest gate, behind the object");
    singles_b_ = add_reading(column, "Singles B", "In the newest gate, behind the mask");
    bench_time_ = add_reading(column, "Bench time", "Counting and settling so far");
    setLayout(column);

    const ScanRunner& scans = workbench.lab.scans;
    connect(&workbench.scan_watcher, &ScanWatcher::started, this, &ReadingsPanel::begin_scan);
    const auto refresh = [this, &scans] {
        if (!scans.is_measuring() || since_shown_.hasExpired(refresh_ms)) {
            show_readings();
        }
    };
    connect(&workbench.scan_watcher, &ScanWatcher::status_changed, this, refresh);
    connect(&workbench.scan_watcher, &ScanWatcher::result_changed, this, refresh);
    show_readings();
}

void ReadingsPanel::showEvent(QShowEvent* /*event*/) {
    show_readings();
}

void ReadingsPanel::begin_scan() {
    const Services& services = workbench_.services;
    try {
        for (const Arm arm : {Arm::a, Arm::b}) {
            profiles_.at(static_cast<std::size_t>(arm)) = read_slm_profile(
                workbench_.lab.scans.settings(), arm, *services.codecs, services.list_screens());
        }
    } catch (const InputError&) {
        profiles_ = {};  // a file has gone since the bench opened, and only the preview needs it
    }
    shown_ = {};
}

void ReadingsPanel::show_readings() {
    since_shown_.start();
    const ScanRunner& scans = workbench_.lab.scans;
    const auto record = scans.status().last_record;
    const Counts counts = record ? record->counts : Counts();
    const Result* result = workbench_.scan_watcher.result().get();
    const bool has_error = result != nullptr && result->estimated_error_rad && result->has_phase &&
                           !result->dark_reference;

    error_->setText(has_error ? rounded_number(*result->estimated_error_rad, 2) + " rad" : unknown);
    coincidences_->setText(rate_text(counts.coincidences, counts.dwell_s));
    singles_a_->setText(rate_text(counts.singles_a, counts.dwell_s));
    singles_b_->setText(rate_text(counts.singles_b, counts.dwell_s));
    bench_time_->setText(record ? qt(format_duration(scans.status().elapsed_s)) : unknown);
    if (scans.has_scan() && isVisible()) {
        show_holograms();
    }
}

void ReadingsPanel::show_holograms() {
    const ScanStatus& status = workbench_.lab.scans.status();
    for (std::size_t arm = 0; arm < holograms_.size(); ++arm) {
        const Pattern& pattern = arm == 0 ? status.pattern_a : status.pattern_b;
        if (shown_.at(arm) != pattern) {
            holograms_.at(arm)->show_pattern(pattern, profiles_.at(arm));
            shown_.at(arm) = pattern;
        }
    }
}

}  // namespace ghostphase::ui
