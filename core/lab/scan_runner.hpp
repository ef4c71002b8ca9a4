#pragma once

#include <exception>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "core/lab/bench_keeper.hpp"
#include "core/lab/resumption.hpp"
#include "core/lab/worker.hpp"
#include "core/reconstruction/result.hpp"
#include "core/scan/scan.hpp"

namespace ghostphase {

class LiveResult;
struct ReconstructionOptions;
struct SessionResult;

/// How a scan is looked after.
struct ScanManner {
    /// It gets a live picture, and a result even if it ends early.
    bool is_watched = true;
    /// Whether it ends as failed when a fault outlasts `bench.give_up_s`.
    bool gives_up = false;
};

/// Takes one scan after another from the opening of the bench to the written result.
/// It only ever looks at the scan, so nothing on the main thread can hold a gate up.
class ScanRunner {
public:
    ScanRunner(const LabServices& services, BenchKeeper& keeper, const PostToMainThread& post);
    ~ScanRunner();

    // Both throw BenchBusy, InputError or Fault, before anything is measured.
    void start(const Settings& settings, const Path& folder, const std::string& notes,
               ScanManner manner = {});
    void resume(const Resumption& resumption, ScanManner manner = {});

    void pause();
    void proceed();
    void stop();
    /// Gives up the result that is being made. The counts are safe by then.
    void cancel_result();
    /// Stops, waits, and frees the bench at once, writing no result. The session can be resumed.
    void abandon();

    /// From the start until the result is written.
    bool is_active() const { return phase_ != Phase::idle; }
    bool is_measuring() const { return phase_ == Phase::measuring; }
    /// Throws BenchBusy while it is active.
    void require_idle() const;

    // These describe the present scan, or else the last one.
    bool has_scan() const { return !folder_.empty(); }
    const Path& folder() const { return folder_; }
    const Settings& settings() const { return settings_; }
    const std::string& notes() const { return notes_; }
    ScanStatus status() const;
    std::vector<std::string> log_lines(std::size_t first) const;
    /// The newest picture. Null until the first.
    std::shared_ptr<const Result> picture() const;
    /// Null until the scan has ended.
    const std::shared_ptr<const ScanData>& final_data() const { return final_data_; }
    /// Appends to `copy` what has been recorded since it was last brought up to date.
    void update(ScanData& copy) const;
    /// Null unless it has been written.
    const std::shared_ptr<const SessionResult>& written_result() const { return written_; }
    /// Why the result was not written; null if nothing went wrong.
    const std::exception_ptr& result_failure() const { return result_failure_; }

    /// For the scan that is being measured, if there is one. Throws Fault.
    void set_notes(const std::string& notes);
    /// Changes the live picture, never what is saved.
    void set_live_options(const ReconstructionOptions& options);

    /// Counts that the disk refused are kept, even past the scan's end, until saved or abandoned.
    bool has_unsaved_counts() const { return scan_ && status().has_unsaved_counts; }
    std::vector<Record> unsaved_records() const;
    /// Returns the new session, which is inside `parent`. Throws Fault.
    Path save_copy(const Path& parent);

    /// How many times faster than real time a scan of this length would run; 0 is flat out.
    double pace(const Settings& settings, double duration_s) const;

    Listeners<> started;
    /// The last moment for `set_notes`.
    Listeners<> about_to_finish;
    /// The result is written, or never will be.
    Listeners<> finished;
    /// Those of a scan that had ended were saved elsewhere, or abandoned.
    Listeners<> unsaved_counts_gone;

private:
    enum class Phase { idle, measuring, writing_result };
    using Launch = std::function<std::unique_ptr<Scan>(const Bench&, const Settings&)>;

    void launch(const Settings& settings, const std::string& notes, ScanManner manner,
                const Launch& make_scan);
    void begin(const Path& folder, const Settings& settings, const std::string& notes);
    void end_measuring();
    void conclude();
    void make_result(bool writes);
    void finish();
    void release_bench();

    const LabServices& services_;
    BenchKeeper& keeper_;
    Phase phase_ = Phase::idle;
    ScanManner manner_;
    Settings settings_;
    Path folder_;
    std::string notes_;
    ScanStatus last_status_;
    std::vector<std::string> last_log_lines_;
    std::shared_ptr<const Result> last_picture_;
    std::shared_ptr<const ScanData> final_data_;
    std::shared_ptr<const SessionResult> written_;
    std::exception_ptr result_failure_;

    std::shared_ptr<BenchLoan> loan_;
    std::unique_ptr<Scan> scan_;
    std::unique_ptr<LiveResult> live_;
    Worker worker_;
};

}  // namespace ghostphase
