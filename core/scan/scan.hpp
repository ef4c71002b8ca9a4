#pragma once

#include <memory>

#include "core/bench/bench.hpp"
#include "core/formats/file_codecs.hpp"
#include "core/measurement/scan_data.hpp"
#include "core/scan/scan_state.hpp"
#include "core/settings/settings.hpp"

namespace ghostphase {

struct ScanStatus {
    ScanState state = ScanState::running;
    std::string message;  ///< the fault and its remedy, or why the scan ended
    std::size_t measurements_done = 0;
    std::size_t measurements_planned = 0;
    double elapsed_s = 0;         ///< bench time
    double remaining_s = 0;       ///< bench time
    double remaining_real_s = 0;  ///< shorter than `remaining_s` on a virtual clock
    std::optional<Record> last_record;
    Pattern pattern_a;
    Pattern pattern_b;
    bool has_unsaved_counts = false;  ///< see `Scan::save_copy`
};

struct ScanOptions {
    std::string notes;
    /// Whether to end as failed when a fault outlasts `bench.give_up_s`. The window waits for ever.
    bool gives_up = true;
};

struct ScanEstimate {
    std::size_t measurements = 0;
    double duration_s = 0;
};

/// What a new scan would take, without opening the bench. Throws InputError as `Scan::start` would.
ScanEstimate estimate_scan(const Settings& settings, const FileCodecs& codecs);

/// A scan on its own thread, writing its session. Every member may be called from any thread and
/// returns at once, except `wait` and the destructor.
class Scan {
public:
    /// Throws InputError or Fault before anything is measured. Never overwrites a session.
    static std::unique_ptr<Scan> start(Bench bench, const Settings& settings, const Path& folder,
                                       const FileCodecs& codecs, const ScanOptions& options = {});
    /// Carries on in `folder`. `settings` come from `plan_resume`, and `bench` is opened from them.
    static std::unique_ptr<Scan> resume(Bench bench, const Settings& settings, const Path& folder,
                                        const FileCodecs& codecs, const ScanOptions& options = {});
    /// Stops the scan and waits for it.
    ~Scan();

    /// The open gate is dropped, and taken again on `proceed`.
    void pause();
    void proceed();
    void stop();
    void wait() const;

    ScanStatus status() const;
    const Path& folder() const;
    /// Appends to `copy` what has been recorded since it was last brought up to date.
    void update(ScanData& copy) const;
    /// The lines of scan.log from number `first` on.
    std::vector<std::string> log_lines(std::size_t first) const;
    /// Throws Fault(disk).
    void set_notes(const std::string& notes);
    /// Those that the disk has refused so far.
    std::vector<Record> unsaved_records() const;
    /// Writes the whole session, with any counts that its own disk refused, to a new folder.
    void save_copy(const Path& new_folder) const;

private:
    struct Parts;
    explicit Scan(std::unique_ptr<Parts> parts);
    std::unique_ptr<Parts> parts_;
};

}  // namespace ghostphase
