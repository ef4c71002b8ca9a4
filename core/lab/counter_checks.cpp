#include "core/lab/counter_checks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <thread>
#include <tuple>

#include "core/base/text.hpp"

namespace ghostphase {
namespace {

using CheckOutcome = CounterCheck::Outcome;

constexpr double short_gate_s = 0.02;
constexpr double long_gate_s = 0.8;
/// How far the light may wander from one gate to another without anything being wrong.
constexpr double rate_tolerance = 0.05;

struct CountedSignal {
    const char* name;
    std::optional<double> (*of)(const Counts&);
};

constexpr std::array counted_signals{
    CountedSignal{"coincidences",
                  [](const Counts& counts) { return std::optional(counts.coincidences); }},
    CountedSignal{"singles A", [](const Counts& counts) { return counts.singles_a; }},
    CountedSignal{"singles B", [](const Counts& counts) { return counts.singles_b; }}};

CounterCheck passed_if(bool holds, std::string detail, std::string_view meaning) {
    return {{},
            holds ? CheckOutcome::passed : CheckOutcome::failed,
            holds ? std::move(detail) : fmt::format("{} {}", detail, meaning)};
}

/// Whether chance and a little drift explain the difference between two gates' rates.
bool rates_agree(const Counts& one, const Counts& other) {
    return std::ranges::all_of(counted_signals, [&](const CountedSignal& signal) {
        const double first = signal.of(one).value_or(0);
        const double second = signal.of(other).value_or(0);
        const double share = one.dwell_s / (one.dwell_s + other.dwell_s);
        const double expected = share * (first + second);
        return std::abs(first - expected) <=
               (1 - share) * rate_tolerance * expected + 5 * std::sqrt(expected * (1 - share)) + 3;
    });
}

std::string describe_rates(const Counts& counts) {
    std::vector<std::string> rates;
    for (const CountedSignal& signal : counted_signals) {
        if (const auto count = signal.of(counts)) {
            rates.push_back(fmt::format("{} {:.0f} /s", signal.name, *count / counts.dwell_s));
        }
    }
    return join(rates);
}

/// How many standard deviations a chi-squared lies from its mean (Wilson and Hilferty).
double sigmas_of(double chi_squared, double freedom) {
    const double variance = 2 / (9 * freedom);
    return (std::cbrt(chi_squared / freedom) - 1 + variance) / std::sqrt(variance);
}

struct TagCount final : TagSink {
    void begin_gate(double /*tick_ps*/) override { a = b = 0; }
    void add(const TagBlock& block) override {
        a += static_cast<double>(block.a_ps.size());
        b += static_cast<double>(block.b_ps.size());
    }
    double a = 0;
    double b = 0;
};

class CounterChecker {
public:
    CounterChecker(const Bench& bench, const Progress& progress)
        : bench_(bench), counter_(*bench.counter), progress_(progress) {}

    CounterCheck identity() {
        std::vector<std::string> facts;
        for (const auto& [name, value] : counter_.identity()) {
            facts.push_back(fmt::format("{} {}", name, value));
        }
        return passed_if(!facts.empty(), join(facts) + ".", "The driver does not say what it is.");
    }

    CounterCheck counts() {
        const Counts counts = count(0.3);
        const std::string rates = describe_rates(counts) + ".";
        const double fewest =
            std::min(counts.singles_a.value_or(1e300), counts.singles_b.value_or(1e300));
        if (fewest == 0 || (counts.coincidences == 0 && !counts.singles_a)) {
            return {{},
                    CheckOutcome::not_tested,
                    rates + " An input is silent: check its cable, its channel and the threshold."};
        }
        // In a very wide window a click is in several pairs.
        return passed_if(counts.coincidences <= fewest + 2 * counts.accidentals.value_or(0) + 3,
                         rates,
                         "There are more pairs than clicks, so the driver mixes up its counters.");
    }

    CounterCheck gate_lengths() {
        std::vector<std::string> gates;
        std::vector<Counts> taken;
        std::string_view wrong;
        for (const double dwell_s : {0.1, long_gate_s}) {
            const double start_s = bench_.clock->now_s();
            const Counts& counts = taken.emplace_back(count(dwell_s));
            const double took_s = bench_.clock->now_s() - start_s;
            gates.push_back(
                fmt::format("Asked for {} s, it counted {:.4g} s and took {:.3g} s "
                            "(expected: {:.3g} s).",
                            dwell_s, counts.dwell_s, took_s, counter_.gate_cost_s(dwell_s)));
            if (took_s < 0.98 * counts.dwell_s - 0.002) {
                wrong =
                    "It answered before the gate could have closed, so it counts the mask before.";
            } else if (std::abs(counts.dwell_s / dwell_s - 1) > 0.25 &&
                       std::abs(counts.dwell_s - dwell_s) > 0.1) {
                wrong = "That is not the gate that was asked for.";
            }
        }
        if (wrong.empty() && !rates_agree(taken[0], taken[1])) {
            gates.push_back(fmt::format("The first gave {}, and the second {}.",
                                        describe_rates(taken[0]), describe_rates(taken[1])));
            wrong = "Either the light changed, or the gates are not as long as the counter says.";
        }
        return passed_if(wrong.empty(), join(gates, " "), wrong);
    }

    CounterCheck scatter() {
        constexpr double allowed_s = 4;
        const auto gates = std::clamp<std::size_t>(
            std::lround(allowed_s / counter_.gate_cost_s(short_gate_s)), 24, 160);
        std::vector<Counts> taken;
        while (taken.size() < gates) {
            taken.push_back(count(short_gate_s));
            progress_.report(0.25 +
                             0.5 * static_cast<double>(taken.size()) / static_cast<double>(gates));
        }
        std::vector<std::string> ratios;
        std::string_view wrong;
        for (const CountedSignal& signal : counted_signals) {
            judge_scatter(taken, signal, ratios, wrong);
        }
        if (ratios.empty()) {
            return {{}, CheckOutcome::not_tested, "There are too few counts. Let some light in."};
        }
        return passed_if(
            wrong.empty(),
            fmt::format("Variance over that of shot noise in {} gates: {}.", gates, join(ratios)),
            wrong);
    }

    CounterCheck cancelling() {
        if (bench_.counts_are_simulated) {
            return {{}, CheckOutcome::not_tested, "A simulated gate takes no time."};
        }
        const Counts before = count(0.2);
        const std::optional<double> waited_s = cancel_a_gate();
        if (!waited_s) {
            return {
                {}, CheckOutcome::failed, "A gate of 20 s gave counts although it was cancelled."};
        }
        const Counts after = count(0.2);
        const std::string detail =
            fmt::format("It stopped after {:.2g} s, and the next gate gave {}.", *waited_s,
                        describe_rates(after));
        if (*waited_s > 2) {
            return passed_if(false, detail, "Pausing a scan would take as long.");
        }
        return passed_if(rates_agree(before, after), detail,
                         fmt::format("Before, it gave {}: either the light changed, or a cancelled "
                                     "gate leaves counts behind.",
                                     describe_rates(before)));
    }

    CounterCheck reopening() {
        const Counts before = count(0.2);
        const Identity identity = counter_.identity();
        counter_.reopen(progress_.stop);
        const Counts after = count(0.2);
        const std::string detail = fmt::format("The next gate gave {}.", describe_rates(after));
        if (counter_.identity() != identity) {
            return passed_if(false, detail,
                             "It came back as another device. Set bench.counter.port.");
        }
        return passed_if(
            rates_agree(before, after), detail,
            fmt::format("Before, it gave {}: either the light changed, or a setting was lost.",
                        describe_rates(before)));
    }

    CounterCheck tags() {
        if (!counter_.set_tag_sink(&tags_)) {
            return {{}, CheckOutcome::not_tested, "This counter gives none."};
        }
        const Counts counts = count(0.1);
        return passed_if(std::round(counts.singles_a.value_or(0)) == tags_.a &&
                             std::round(counts.singles_b.value_or(0)) == tags_.b,
                         fmt::format("One gate gave {} of A and {} of B.", tags_.a, tags_.b),
                         "Those are not its singles.");
    }

    ~CounterChecker() { counter_.set_tag_sink(nullptr); }
    CounterChecker(const CounterChecker&) = delete;
    CounterChecker& operator=(const CounterChecker&) = delete;

private:
    Counts count(double dwell_s) { return counter_.count(dwell_s, progress_.stop); }

    /// How long the counter took to obey; nothing if it never did.
    std::optional<double> cancel_a_gate() {
        const SteadyClock clock;
        std::stop_source gate;
        std::atomic<double> stopped_s = 0;
        const std::stop_callback pass_on(progress_.stop, [&] { gate.request_stop(); });
        const std::jthread stopper([&] {
            SteadyClock().wait(0.4, {});
            stopped_s = clock.now_s();
            gate.request_stop();
        });
        try {
            counter_.count(20, gate.get_token());
            return std::nullopt;
        } catch (const Cancelled&) {
            throw_if_stopped(progress_.stop);
            return clock.now_s() - stopped_s;
        }
    }

    static void judge_scatter(const std::vector<Counts>& gates, const CountedSignal& signal,
                              std::vector<std::string>& ratios, std::string_view& wrong) {
        double total = 0;
        double time_s = 0;
        for (const Counts& gate : gates) {
            total += signal.of(gate).value_or(0);
            time_s += gate.dwell_s;
        }
        const auto freedom = static_cast<double>(gates.size() - 1);
        if (total < 2 * freedom) {
            return;
        }
        double chi_squared = 0;
        for (const Counts& gate : gates) {
            const double expected = total * gate.dwell_s / time_s;
            chi_squared += std::pow(signal.of(gate).value_or(0) - expected, 2) / expected;
        }
        ratios.push_back(fmt::format("{} {:.2f}", signal.name, chi_squared / freedom));
        // In bright light a laser's own noise of 1 % shows, and a detector's dead time.
        constexpr double dead_time_ratio = 0.8;
        const double flicker_ratio = 1 + 1e-4 * total / freedom;
        if (sigmas_of(chi_squared / flicker_ratio, freedom) > 4.2) {
            wrong =
                "That is too much: the light flickers, pulses are counted twice (check the "
                "threshold and the termination), or the gates differ in length.";
        } else if (sigmas_of(chi_squared / dead_time_ratio, freedom) < -4.2) {
            wrong =
                "That is too little for photons: the counter repeats or averages its readings, "
                "or a detector is saturated.";
        }
    }

    const Bench& bench_;
    Counter& counter_;
    const Progress& progress_;
    TagCount tags_;
};

}  // namespace

void check_counter(const Bench& bench, const Progress& progress,
                   const std::function<void(CounterCheck)>& done) {
    using NamedCheck = std::tuple<const char*, CounterCheck (CounterChecker::*)(), double>;
    CounterChecker checker(bench, progress);
    for (const auto& [name, check, share_done] :
         {NamedCheck{"Identity", &CounterChecker::identity, 0},
          {"Counts", &CounterChecker::counts, 0.1},
          {"Gate lengths", &CounterChecker::gate_lengths, 0.25},
          {"Scatter", &CounterChecker::scatter, 0.75},
          {"Cancelling", &CounterChecker::cancelling, 0.85},
          {"Reopening", &CounterChecker::reopening, 0.95},
          {"Time tags", &CounterChecker::tags, 1}}) {
        CounterCheck result;
        try {
            result = (checker.*check)();
        } catch (const Fault& fault) {
            result = {{}, CheckOutcome::failed, fault.what()};
        }
        result.name = name;
        done(std::move(result));
        progress.report(share_done);
    }
}

}  // namespace ghostphase
