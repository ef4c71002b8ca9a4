#pragma once

#include <atomic>
#include <exception>
#include <memory>

#include "core/lab/bench_keeper.hpp"
#include "core/lab/calibration_kinds.hpp"
#include "core/lab/worker.hpp"

namespace ghostphase {

/// Runs one calibration at a time, and keeps the outcome of the last. It changes no setting.
class CalibrationRunner {
public:
    CalibrationRunner(const LabServices& services, BenchKeeper& keeper,
                      const PostToMainThread& post)
        : services_(services), keeper_(keeper), worker_(post) {}

    /// Throws BenchBusy, InputError or Fault, before anything is measured. `keep` is the job's, and
    /// runs off the main thread.
    void start(const CalibrationKind& kind, const Settings& settings, const Settings& options,
               const std::function<void(const Calibration&)>& keep = {});
    void stop() { worker_.request_stop(); }

    bool is_active() const { return loan_ != nullptr; }
    /// The present or the last one; null before the first.
    const CalibrationKind* kind() const { return kind_; }
    double share_done() const { return share_done_; }
    /// Once it has finished, exactly one of these two is not null.
    const std::shared_ptr<const CalibrationOutcome>& outcome() const { return outcome_; }
    const std::exception_ptr& failure() const { return failure_; }

    Listeners<> started;
    Listeners<> finished;

private:
    const LabServices& services_;
    BenchKeeper& keeper_;
    const CalibrationKind* kind_ = nullptr;
    std::atomic<double> share_done_ = 0;
    std::shared_ptr<const CalibrationOutcome> outcome_;
    std::exception_ptr failure_;
    std::shared_ptr<BenchLoan> loan_;
    Worker worker_;
};

}  // namespace ghostphase
