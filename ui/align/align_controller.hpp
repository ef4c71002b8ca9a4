#pragma once

#include <QObject>
#include <QTimer>
#include <array>
#include <mutex>

#include "core/holograms/pattern.hpp"
#include "core/lab/bench_keeper.hpp"
#include "ui/control/background_task.hpp"
#include "ui/control/settings_model.hpp"

namespace ghostphase {
class DelayHistogram;
}

namespace ghostphase::ui {

class Workbench;

/// Counts gate after gate, saving nothing, and follows every change to the bench.
/// It gives the bench up to whatever else asks for it.
class AlignController : public QObject {
    Q_OBJECT
public:
    explicit AlignController(Workbench& workbench);
    ~AlignController() override;

    /// The page's choices, below `align.`.
    SettingsModel& choices() { return choices_; }

    /// Throws InputError or Fault.
    void start();
    void stop();
    bool is_counting() const { return loan_ != nullptr; }
    /// Null unless the counter gives time tags.
    DelayHistogram* histogram() const { return histogram_.get(); }

    /// Moves a hologram's centre, in the bench's settings too. Throws InputError at the edge.
    void nudge(int arm, int right_px, int down_px);

signals:
    void state_changed();
    void counted(double time_s, const ghostphase::Counts& counts);

private:
    /// What the counting thread takes up before each gate.
    struct Wishes {
        std::array<Slm, 2> slms;
        std::array<Pattern, 2> patterns;
        double gate_s = 0;
        int version = 0;
    };

    void count_gates(const Bench& bench, DelayHistogram* histogram, const std::stop_token& stop);
    void take_choices();
    void follow_bench(const QString& key);

    Workbench& workbench_;
    SettingsModel choices_;
    SteadyClock clock_;
    QTimer restart_;
    bool is_nudging_ = false;
    std::shared_ptr<DelayHistogram> histogram_;
    std::shared_ptr<BenchLoan> loan_;
    std::mutex mutex_;
    Wishes wishes_;
    BackgroundTask counting_;
};

}  // namespace ghostphase::ui
