#pragma once

#include <mutex>

#include "core/planning/planner.hpp"
#include "core/scan/scan.hpp"

namespace ghostphase {

/// What a scan has measured and how far it is. The scan's thread changes it; any thread may look.
class ScanProgress {
public:
    /// `overhead_s` is the expected time of a measurement beyond its dwell.
    ScanProgress(ScanData so_far, Pattern object, const Remainder& remainder, double overhead_s);

    /// Only for the scan's thread.
    const ScanData& data() const { return data_; }
    void add_references(std::vector<RealImage> phases_rad);
    void note_shown(const Pattern& pattern);
    /// `real_s` is what it took by the wall clock.
    void add(const Record& record, const Remainder& remainder, double real_s);
    /// Others see a record only once it is on disk.
    void note_saved(std::size_t records);
    void set_remainder(const Remainder& remainder);

    /// All but the state and its message.
    ScanStatus status() const;
    void update(ScanData& copy) const;
    std::vector<Record> unsaved_records() const;
    ScanData copy_with_unsaved() const;

private:
    mutable std::mutex mutex_;
    ScanData data_;
    std::size_t saved_;
    Pattern object_;
    Pattern mask_;
    Remainder remainder_;
    double expected_overhead_s_;
    /// Sums over this run, from which the pace follows.
    struct {
        double gates = 0;
        double dwell_s = 0;
        double bench_s = 0;
        double real_s = 0;
    } run_;
};

}  // namespace ghostphase
