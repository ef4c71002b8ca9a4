#pragma once

#include <stop_token>

#include "core/measurement/scan_data.hpp"

namespace ghostphase {

/// Measurements that can be taken without looking at their counts.
struct Batch {
    /// Phases in radians. They get the next free reference numbers, in this order.
    std::vector<RealImage> new_references;
    /// Empty when the scan is complete.
    std::vector<Measurement> measurements;
};

/// What is still to be done.
struct Remainder {
    std::size_t measurements = 0;
    double dwell_s = 0;  ///< their sum, without settling
};

/// Decides what to measure next, from the counts alone. It runs on the scan's thread.
///
/// A planner keeps nothing that it cannot work out from the ScanData: after a crash, a new one is
/// given the records so far, which may end anywhere within a batch, and carries on from there.
/// The engine adds gates of Purpose::monitor of its own.
class Planner {
public:
    virtual ~Planner() = default;
    /// Called when the last batch has been measured. Long work throws Cancelled on a stop.
    virtual Batch next(const ScanData& data, const std::stop_token& stop) = 0;
    /// An estimate of what follows `data`. Called before each `next`, so it must be quick.
    virtual Remainder remainder(const ScanData& data) = 0;
};

}  // namespace ghostphase
