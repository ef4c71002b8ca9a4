#pragma once

#include <deque>
#include <optional>

#include "core/planning/planner.hpp"
#include "core/reconstruction/reconstruct.hpp"

namespace ghostphase {

/// Ends a scan early, once its picture is good enough.
struct ErrorTarget {
    double error_rad = 0;
    ReconstructionOptions options;
};

/// What to measure next: the planner's batches, after the reference again if the scan was resumed.
/// It belongs to the scan's thread.
class MeasurementQueue {
public:
    MeasurementQueue(std::unique_ptr<Planner> planner, const std::optional<ErrorTarget>& target,
                     const ScanData& so_far);

    bool is_empty() const { return waiting_.empty(); }
    /// Asks for the next batch, and returns its new references. Stays empty if the scan is
    /// complete.
    std::vector<RealImage> refill(const ScanData& data, const std::stop_token& stop);
    const Measurement& front() const { return waiting_.front(); }
    /// Null at the end of a batch.
    const Measurement* second() const { return waiting_.size() > 1 ? &waiting_[1] : nullptr; }
    void pop();

    const Remainder& remainder() const { return remainder_; }
    bool has_reached_target() const { return has_reached_target_; }

private:
    bool reaches_target(const ScanData& data, const std::stop_token& stop);

    std::unique_ptr<Planner> planner_;
    std::optional<ErrorTarget> target_;
    std::deque<Measurement> waiting_;
    Remainder remainder_;
    std::optional<Result> last_result_;
    double next_check_s_ = 0;
    bool has_reached_target_ = false;
};

}  // namespace ghostphase
