#pragma once

#include <array>
#include <exception>
#include <functional>
#include <memory>
#include <optional>

#include "core/lab/bench_keeper.hpp"
#include "core/lab/worker.hpp"

namespace ghostphase {

/// Counts single gates under any two patterns, and saves nothing. Between gates it leaves the bench
/// open and the patterns up, until other work wants the bench or half a minute has passed.
class Measurer {
public:
    /// Runs on the main thread, with the counts or with what went wrong.
    using Reply = std::function<void(const Counts&, const std::exception_ptr&)>;

    Measurer(BenchKeeper& keeper, const PostToMainThread& post);

    /// The transmissions of SLM A and SLM B. Throws BenchBusy, InputError or Fault, and then never
    /// replies.
    void start(const Settings& settings, std::array<ComplexImage, 2> transmissions, double dwell_s,
               Reply reply);
    /// Ends the open gate, and frees the bench.
    void stop();
    /// For a script that takes gate after gate: the open one ends, or else the next is refused.
    void interrupt();
    bool is_active() const { return worker_.is_busy(); }

    Listeners<> started;
    Listeners<> finished;

private:
    void open(const Settings& settings);
    void give_bench_back();
    void watch_idleness();

    BenchKeeper& keeper_;
    Subscription on_wanted_;
    std::optional<Settings> opened_with_;
    int openings_ = 0;
    bool is_interrupted_ = false;
    SteadyClock since_last_gate_;
    std::array<ComplexImage, 2> shown_;
    std::shared_ptr<BenchLoan> loan_;
    Worker idle_watch_;
    Worker worker_;
};

}  // namespace ghostphase
