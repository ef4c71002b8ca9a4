#pragma once

#include <memory>

#include "core/lab/bench_keeper.hpp"
#include "core/lab/counter_checks.hpp"

namespace ghostphase {

/// A driver's first day on its device: the checks, and a report with all that went to and fro.
/// Make and drop it on the main thread.
class CounterTrial {
public:
    /// Opens the counter without the SLMs. If it does not open, that is the report's one check.
    /// Throws InputError for bad settings, and BenchBusy.
    CounterTrial(BenchKeeper& keeper, const Settings& settings);
    ~CounterTrial();
    CounterTrial(const CounterTrial&) = delete;
    CounterTrial& operator=(const CounterTrial&) = delete;

    /// On any thread. Throws Cancelled.
    void run(const Progress& progress);

    const std::vector<CounterCheck>& checks() const { return checks_; }
    bool has_passed() const;
    /// A line for each check, and the verdict.
    std::string summary() const;
    /// That, the counter's settings and its traffic. Throws Fault(disk).
    void save_report(const Path& file) const;
    /// "counter-test-2026-03-01-211530.txt".
    static Path usual_report_name();

private:
    class TrafficLog;
    void add(CounterCheck check);

    Settings settings_;
    std::unique_ptr<TrafficLog> log_;
    std::shared_ptr<BenchLoan> loan_;
    std::vector<CounterCheck> checks_;
    std::string traffic_;
};

/// "passed", "FAILED" or "not tested".
std::string_view describe_outcome(CounterCheck::Outcome outcome);

}  // namespace ghostphase
