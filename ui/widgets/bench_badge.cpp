#include "ui/widgets/bench_badge.hpp"

#include "core/bench/bench_settings.hpp"
#include "ui/control/workbench.hpp"
#include "ui/qt_text.hpp"
#include "ui/widgets/controls.hpp"

namespace ghostphase::ui {

BenchBadge::BenchBadge(Workbench& workbench) : workbench_(workbench) {
    setObjectName("bench badge");
    setTextFormat(Qt::PlainText);
    setToolTip("Where the counts come from. The counter is chosen on the Set up page.");
    connect(&workbench.model, &SettingsModel::changed, this, &BenchBadge::refresh);
    connect(&workbench.benches, &BenchStore::changed, this, &BenchBadge::refresh);
    connect(&workbench.scan_watcher, &ScanWatcher::started, this, &BenchBadge::refresh);
    connect(&workbench.scan_watcher, &ScanWatcher::finished, this, &BenchBadge::refresh);
    refresh();
}

void BenchBadge::refresh() {
    // A running scan keeps the bench that it started with, whatever is edited meanwhile.
    const Settings& edited = workbench_.model.settings();
    const Settings& used =
        workbench_.lab.scans.is_active() ? workbench_.lab.scans.settings() : edited;
    const std::string driver = used.text("bench.counter.driver");
    QString text = is_simulated(used) ? "SIMULATED COUNTS" : "REAL COUNTS: " + qt(driver);
    if (driver == edited.text("bench.counter.driver") && !workbench_.benches.current().isEmpty()) {
        text += "  ·  " + workbench_.benches.current();
    }
    set_role(this, is_simulated(used) ? "simulated" : "real");
    setText(text);
}

}  // namespace ghostphase::ui
