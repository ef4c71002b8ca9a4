#pragma once

#include <deque>
#include <vector>

#include "core/lab/bench_keeper.hpp"
#include "core/lab/calibration_runner.hpp"
#include "core/lab/measurer.hpp"
#include "core/lab/scan_queue.hpp"
#include "core/lab/scan_runner.hpp"
#include "core/lab/series_table.hpp"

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
    /// As one entry, whose sessions and table go into `sessions_folder`. Throws InputError if one
    /// of its scans cannot be taken, or Fault.
    void queue_series(const Settings& recipe, Series series, const std::string& notes);

    const LabServices services;
    /// Where sessions go that are given no folder.
    Path sessions_folder;
    Listeners<> settings_changed;
    /// After each scan of a queued series.
    Listeners<const Series&, const SeriesTable&> series_table_written;

    BenchKeeper keeper;
    ScanRunner scans;
    CalibrationRunner calibrations;
    Measurer measurer;
    ScanQueue queue;

private:
    void start_queued(const QueueEntry& entry);
    void follow_scan();
    void tabulate();

    Settings settings_;
    Subscription after_each_scan_;
    std::optional<Series> series_;  ///< of the last queued scan
    std::deque<Series> untabulated_;
    Worker next_turn_;
    Worker tabulator_;
};

}  // namespace ghostphase
