#include "core/lab/counter_checks.hpp"

#include <gmock/gmock.h>

#include <cmath>
#include <random>
#include <utility>

namespace ghostphase {
namespace {

/// Poisson counts on a virtual clock, with one flaw.
class FlawedCounter final : public Counter {
public:
    FlawedCounter(std::string flaw, std::shared_ptr<Clock> clock)
        : flaw_(std::move(flaw)), clock_(std::move(clock)) {}

    Counts count(double dwell_s, const std::stop_token& stop) override {
        if (dwell_s > 10 && flaw_ != "cannot be cancelled") {
            left_s_ = flaw_ == "keeps cancelled counts" ? 0.4 : 0;
            SteadyClock().wait(600, stop);
        }
        clock_->wait(flaw_ == "answers at once" ? 0 : dwell_s, {});
        const double open_s =
            (flaw_ == "ignores the dwell" ? 0.1 : dwell_s) + std::exchange(left_s_, 0);
        const auto draw = [&](double rate_hz) {
            const double mean = rate_hz * open_s;
            const double clicks = std::poisson_distribution<int>(mean)(random_);
            return flaw_ == "averages" ? std::round(mean)
                                       : (flaw_ == "counts twice" ? 2 * clicks : clicks);
        };
        return {dwell_s, draw(flaw_ == "mixes up counters" ? 90'000 : 2000), draw(30'000),
                draw(20'000)};
    }

    void reopen(const std::stop_token& /*stop*/) override {
        if (flaw_ == "stays closed") {
            throw Fault(FaultKind::unavailable, "It is busy.");
        }
    }
    Identity identity() const override { return {{"driver", "flawed"}}; }

private:
    std::string flaw_;
    std::shared_ptr<Clock> clock_;
    std::mt19937 random_{1};
    double left_s_ = 0;
};

TEST(CounterChecks, EachFlawFailsItsOwnCheckAndNoOther) {
    for (const auto& [flaw, failing] : {std::pair{"", ""},
                                        {"mixes up counters", "Counts"},
                                        {"answers at once", "Gate lengths"},
                                        {"ignores the dwell", "Gate lengths"},
                                        {"averages", "Scatter"},
                                        {"counts twice", "Scatter"},
                                        {"cannot be cancelled", "Cancelling"},
                                        {"keeps cancelled counts", "Cancelling"},
                                        {"stays closed", "Reopening"}}) {
        Bench bench;
        bench.clock = std::make_shared<VirtualClock>();
        bench.counter = std::make_shared<FlawedCounter>(flaw, bench.clock);
        std::string failed;
        check_counter(bench, {}, [&](const CounterCheck& check) {
            failed += check.outcome == CounterCheck::Outcome::failed ? check.name : "";
        });
        EXPECT_EQ(failed, failing) << flaw;
    }
}

}  // namespace
}  // namespace ghostphase
