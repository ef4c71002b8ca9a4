#pragma once

#include <cstddef>

#include "core/measurement/scan_data.hpp"

namespace ghostphase {

/// No planner asks for a shorter gate of its own accord.
inline constexpr double shortest_dwell_s = 1e-3;

/// The bench time that a growing list of records has used.
class TimeAccount {
public:
    explicit TimeAccount(double nominal_overhead_s)
        : nominal_overhead_s_(nominal_overhead_s), overhead_s_(nominal_overhead_s) {}

    /// Takes in the records that were added since the last call.
    void update(const ScanData& data);

    /// The clock, or the sum of dwell and settling where a counter answers ahead of the clock.
    double spent_s() const { return spent_s_; }
    /// What a gate has lately cost beyond its dwell; never less than the nominal figure.
    double overhead_s() const { return overhead_s_; }
    std::size_t gates() const { return records_seen_; }

private:
    double nominal_overhead_s_;
    double overhead_s_;
    double nominal_sum_s_ = 0;
    double spent_s_ = 0;
    std::size_t records_seen_ = 0;
};

}  // namespace ghostphase
