// How soon the window opens, what it costs a scan, and how quickly it answers meanwhile.
// With no DISPLAY, the window is drawn off screen.

#include <benchmark/benchmark.h>

#include <QApplication>
#include <QElapsedTimer>
#include <QEventLoop>
#include <algorithm>
#include <optional>

#include "tests/support/paths.hpp"
#include "tests/ui/test_services.hpp"
#include "ui/control/workbench.hpp"
#include "ui/main_window.hpp"
#include "ui/theme.hpp"

namespace ghostphase {
namespace {

/// Measures the real time from the first gate to the last, for each gate.
class TimedCounter : public Counter {
public:
    TimedCounter(std::shared_ptr<Counter> counter, double& seconds_per_gate)
        : counter_(std::move(counter)), seconds_per_gate_(seconds_per_gate) {}

    Counts count(double dwell_s, const std::stop_token& stop) override {
        if (gates_++ == 0) {
            first_s_ = clock_.now_s();
        } else {
            seconds_per_gate_ = (clock_.now_s() - first_s_) / (gates_ - 1);
        }
        return counter_->count(dwell_s, stop);
    }
    void reopen(const std::stop_token& stop) override { counter_->reopen(stop); }
    Identity identity() const override { return counter_->identity(); }

private:
    std::shared_ptr<Counter> counter_;
    double& seconds_per_gate_;
    SteadyClock clock_;
    double first_s_ = 0;
    int gates_ = 0;
};

class Application {
public:
    Application() {
        if (qEnvironmentVariableIsEmpty("DISPLAY")) {
            qputenv("QT_QPA_PLATFORM", "offscreen");
        }
        application_.emplace(count_, &arguments_);
        ui::apply_dark_theme();
    }

private:
    int count_ = 1;
    std::string name_ = "window_benchmark";
    char* arguments_ = name_.data();
    std::optional<QApplication> application_;
};

struct Timing {
    double seconds_per_gate = 0;
    double longest_wait_ms = 0;
};

/// A gate of 0 runs the simulator flat out. Otherwise each gate is slept on a real clock, which
/// unlike the simulator's never makes up for lost time.
Timing time_scan(double gate_s, bool with_window) {
    const test::ScratchFolder home;
    Timing timing;
    ui::Services services = test::services_in(home.path());
    services.open_bench = [&timing, gate_s, open = services.open_bench](const Settings& settings) {
        Bench bench = open(settings);
        bench.counter = std::make_shared<TimedCounter>(bench.counter, timing.seconds_per_gate);
        if (gate_s > 0) {
            bench.clock = std::make_shared<SteadyClock>();
            bench.settle_s = gate_s;
        }
        return bench;
    };
    Settings settings(services.schema);
    settings.set("scan.size", 256);
    if (gate_s > 0) {
        constexpr double scan_s = 3;
        settings.set("scan.masks.count", static_cast<int>(scan_s / gate_s / 2));
    }
    if (!with_window) {
        Scan::start(services.open_bench(settings), settings, home / "scan", *services.codecs)
            ->wait();
        return timing;
    }

    ui::Workbench workbench(services);
    ui::MainWindow window(workbench);
    window.setWindowState(Qt::WindowNoState);
    window.resize(1366, 768);
    window.show();
    QEventLoop loop;
    QTimer::singleShot(std::chrono::milliseconds(500), &loop, &QEventLoop::quit);
    loop.exec();

    QElapsedTimer since_served;
    QTimer probe;
    probe.callOnTimeout([&] {
        timing.longest_wait_ms = std::max<double>(timing.longest_wait_ms, since_served.restart());
    });
    QObject::connect(&workbench.scan_watcher, &ui::ScanWatcher::finished, &loop, &QEventLoop::quit);
    workbench.lab.scans.start(settings, home / "watched", {});
    since_served.start();
    probe.start(std::chrono::milliseconds(5));
    loop.exec();
    return timing;
}

void scan_256_with_and_without_window(benchmark::State& state) {
    const Application application;
    const double gate_s = static_cast<double>(state.range(0)) * 1e-6;
    double without_s = std::numeric_limits<double>::infinity();
    double with_s = without_s;
    double longest_wait_ms = 0;
    for ([[maybe_unused]] const auto round : state) {
        without_s = std::min(without_s, time_scan(gate_s, false).seconds_per_gate);
        const Timing open = time_scan(gate_s, true);
        with_s = std::min(with_s, open.seconds_per_gate);
        longest_wait_ms = std::max(longest_wait_ms, open.longest_wait_ms);
    }
    state.counters["us_per_gate"] = without_s * 1e6;
    state.counters["window_adds_percent"] = 100 * (with_s / without_s - 1);
    state.counters["longest_wait_ms"] = longest_wait_ms;
}
// Flat out; a 1 kHz modulator; one frame of a 60 Hz panel.
BENCHMARK(scan_256_with_and_without_window)
    ->ArgName("gate_us")
    ->Arg(0)
    ->Arg(1000)
    ->Arg(16667)
    ->Iterations(3)
    ->Unit(benchmark::kSecond);

/// From nothing to the first painting.
double time_opening_ms() {
    const test::ScratchFolder home;
    QElapsedTimer timer;
    timer.start();
    ui::Workbench workbench(test::services_in(home.path()));
    ui::MainWindow window(workbench);
    window.show();
    benchmark::DoNotOptimize(window.grab());
    return static_cast<double>(timer.nsecsElapsed()) * 1e-6;
}

/// As the program opens its window, against building it under the style sheet.
void opening(benchmark::State& state) {
    const Application application;
    double styled_last_ms = 0;
    double styled_first_ms = 0;
    for ([[maybe_unused]] const auto round : state) {
        qApp->setStyleSheet({});
        styled_last_ms += time_opening_ms();
        styled_first_ms += time_opening_ms();
    }
    state.counters["opening_ms"] = styled_last_ms / static_cast<double>(state.iterations());
    state.counters["against_styled_first"] = styled_last_ms / styled_first_ms;
}
BENCHMARK(opening)->Iterations(5)->Unit(benchmark::kSecond);

}  // namespace
}  // namespace ghostphase
