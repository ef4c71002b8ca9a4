#pragma once

#include <vector>

#include "core/lab/bench_keeper.hpp"
#include "core/lab/calibration_runner.hpp"
#include "core/lab/scan_queue.hpp"
#include "core/lab/scan_runner.hpp"

namespace ghostphase {

/// The one owner of the bench. The window, the commands and the server are faces on it.
/// All of it belongs to the main thread: the slow work runs on others, and reports back by `post`.
class Lab {
public:
    Lab(LabServices given, const PostToMainThread& post);

    /// The bench that queued scans use, and the recipe that is at hand.
    const Settings& settings() const { return settings_; }
    void set_settings(Settings settings);

    /// Switches the queue on, and starts it unless a scan is under way.
    void run_queue();

    const LabServices services;
    /// Where sessions go that are given no folder.
    Path sessions_folder;
    Listeners<> settings_changed;

    BenchKeeper keeper;
    ScanRunner scans;
    CalibrationRunner calibrations;
    ScanQueue queue;

private:
    void start_queued(const QueueEntry& entry);
    void follow_scan();

    Settings settings_;
    Subscription after_each_scan_;
    Worker next_turn_;
};

}  // namespace ghostphase
