#include "ui/control/bench_access.hpp"

#include <QStringList>
#include <algorithm>

#include "core/bench/bench_settings.hpp"
#include "ui/control/bench_busy.hpp"
#include "ui/qt_text.hpp"

namespace ghostphase::ui {

std::shared_ptr<BenchAccess::Loan> BenchAccess::borrow(const QString& purpose,
                                                       const Settings& settings) {
    emit wanted();
    require_free();
    std::shared_ptr<Loan> loan(new Loan{services_.open_bench(settings)}, [this](const Loan* ended) {
        delete ended;
        purpose_.clear();
        emit changed();
    });
    purpose_ = purpose;
    QStringList warnings;
    for (const std::string& warning : loan->bench.warnings) {
        warnings << qt(warning);
    }
    emit opened(warnings);
    emit changed();
    return loan;
}

void BenchAccess::require_free() const {
    if (!is_free()) {
        throw BenchBusy(purpose_.toStdString());
    }
}

Settings with_simulator_pace(Settings settings, double speedup) {
    if (is_simulated(settings)) {
        constexpr auto key = "bench.simulator.speedup";
        settings.set(key, SettingValue(std::min(speedup, settings.schema().at(key).maximum)));
    }
    return settings;
}

}  // namespace ghostphase::ui
