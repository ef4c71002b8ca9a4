#include "drivers/counters/abacus/abacus.hpp"

#include <fmt/core.h>

#include <cmath>

#include "drivers/counters/abacus/abacus_registers.hpp"
#include "drivers/counters/counter_device.hpp"
#include "drivers/counters/counter_search.hpp"
#include "drivers/counters/counter_settings.hpp"
#include "drivers/transports/link_faults.hpp"

namespace ghostphase {
namespace {

struct AbacusOptions {
    std::string port;
    ChannelPair channels;
    CoincidenceWindow window;
    double timeout_s = 0;
};

/// The unit free-runs, so the sample in progress when a gate is asked for is lost. A gate is
/// therefore summed from short samples, but none so short that reading it takes longer than it.
struct Sampling {
    std::int64_t sample_ms = 0;
    std::int64_t samples = 0;

    double sample_s() const { return static_cast<double>(sample_ms) / 1000; }
    double gate_s() const { return static_cast<double>(samples * sample_ms) / 1000; }
};

Sampling plan_sampling(double dwell_s) {
    const auto error = [&](const Sampling& plan) { return std::abs(plan.gate_s() / dwell_s - 1); };
    Sampling best{100, whole_steps(dwell_s, 10)};
    for (const std::int64_t sample_ms : {50, 20, 10, 5, 2, 1}) {
        const Sampling plan{sample_ms,
                            sample_ms >= 20 ? whole_steps(dwell_s, 1000.0 / sample_ms) : 1};
        if (error(best) > 0.1 && error(plan) < error(best) - 1e-9) {
            best = plan;
        }
    }
    return best;
}

std::vector<FoundCounter> find_abacuses() {
    return find_serial_counters("abacus", {"Tausand", "Abacus"});
}

class Abacus final : public CounterDevice {
public:
    Abacus(AbacusOptions options, const std::stop_token& stop)
        : options_(std::move(options)),
          port_(choose_port(
              options_.port, "Abacus", find_abacuses,
              "Some units call themselves Arduino, or on Windows Microchip or Microsoft.")),
          unit_(port_, options_.timeout_s, stop) {
        check_channels(options_.channels, "The Abacus " + unit_.model().name,
                       {1, unit_.model().inputs});
        // Holding back the earlier input makes the two meet.
        delay_ns_ = in_steps(options_.window.delay_ps);
        unit_.set_delay(options_.channels.a - 1, std::max<std::int64_t>(delay_ns_, 0), stop);
        unit_.set_delay(options_.channels.b - 1, std::max<std::int64_t>(-delay_ns_, 0), stop);
        for (const int channel : {options_.channels.a, options_.channels.b}) {
            unit_.set_sleep(channel - 1, 0, stop);  // other software may have left a dead time
        }
        // The unit's window is the longest time between the two, whichever comes first.
        std::int64_t reach_ns = std::max<std::int64_t>(in_steps(options_.window.window_ps / 2),
                                                       unit_.model().resolution_ns);
        if (unit_.model().resolution_ns == 1 && reach_ns > 10) {
            reach_ns += reach_ns % 2;
        }
        options_.window.window_ps = 2000.0 * static_cast<double>(unit_.set_window(reach_ns, stop));
    }

    Counts count(double dwell_s, const std::stop_token& stop, TagSink* /*tags*/) override {
        const Sampling plan = plan_sampling(dwell_s);
        const std::int64_t sample_ns = plan.sample_ms * 1'000'000;
        if (sample_ns != sample_ns_) {
            sample_ns_ = 0;  // unknown until it has been read back
            unit_.set_sampling(sample_ns, stop);
            sample_ns_ = sample_ns;
        }
        seen_id_ = unit_.sample_id(stop);
        next_began_too_early_ = true;
        Counts counts{plan.gate_s(), 0, 0, 0};
        for (std::int64_t index = 0; index < plan.samples; ++index) {
            const AbacusSample sample = next_sample(plan.sample_s(), stop);
            counts.coincidences += sample.coincidences;
            *counts.singles_a += sample.singles_a;
            *counts.singles_b += sample.singles_b;
        }
        if (unit_.sampling_ns(stop) != sample_ns) {
            throw Fault(FaultKind::bad_reply,
                        unit_.name() +
                            " changed its sampling time during a gate. Leave its own "
                            "controls alone during a scan, and check its power.");
        }
        counts.accidentals = accidentals_from_singles(counts, options_.window);
        return counts;
    }

    Identity identity() const override {
        return {{"driver", "abacus"},
                {"port", port_},
                {"model", unit_.model().name},
                {"window_ps", format_number(options_.window.window_ps)},
                {"delay_ps", std::to_string(1000 * delay_ns_)}};
    }

private:
    std::int64_t in_steps(double time_ps) const {
        const int step_ns = unit_.model().resolution_ns;
        return step_ns * std::llround(time_ps / 1000 / step_ns);
    }

    /// A sample that was missed, or replaced while it was being read, only costs time.
    AbacusSample next_sample(double sample_s, const std::stop_token& stop) {
        const Deadline deadline(2 * sample_s + options_.timeout_s);
        bool is_running = false;
        for (bool last = false; !last;) {
            last = deadline.has_passed();
            const std::uint32_t id = unit_.sample_id(stop);
            if (id == seen_id_) {
                sleep_for(std::min(sample_s / 10, 0.005), stop);
                continue;
            }
            // After the ID has wrapped, how many samples went by is unknown.
            const bool is_usable = id != 0 && (!next_began_too_early_ || id > seen_id_ + 1);
            seen_id_ = id;
            next_began_too_early_ = id == 0;
            if (is_usable) {
                const AbacusSample sample =
                    unit_.sample(options_.channels.a - 1, options_.channels.b - 1, stop);
                if (unit_.sample_id(stop) == id) {
                    return sample;
                }
                is_running = true;
            }
        }
        throw is_running
            ? Fault(FaultKind::timeout, unit_.name() +
                                            " replaces each sample before it can be read. Make "
                                            "scan.dwell_s a multiple of 0.1 s.")
            : link_fault::silent(unit_.name());
    }

    AbacusOptions options_;
    std::string port_;
    AbacusRegisters unit_;
    std::int64_t delay_ns_ = 0;
    std::int64_t sample_ns_ = 0;
    std::uint32_t seen_id_ = 0;
    bool next_began_too_early_ = true;
};

std::unique_ptr<Counter> open_abacus(const Settings& settings) {
    const AbacusOptions options{.port = settings.text("bench.counter.port"),
                                .channels = read_channels(settings, "An Abacus"),
                                .window = read_window(settings),
                                .timeout_s = read_timeout_s(settings)};
    return make_counter({.connect = connect_to<Abacus>(options),
                         .gate_cost_s =
                             [](double dwell_s) {
                                 const Sampling plan = plan_sampling(dwell_s);
                                 return plan.gate_s() + plan.sample_s() / 2;
                             },
                         .abilities = {.delay = true, .singles = true}});
}

}  // namespace

CounterDriver abacus_driver() {
    return {.name = "abacus",
            .description = "Tausand Abacus",
            .settings = instrument_settings({.channels = {1, 8},
                                             .usual_channels = {1, 2},
                                             .usual_window_ps = 20'000.0,
                                             .widest_window_ps = 20'000'000,
                                             .longest_delay_ps = 100'000}),
            .open = open_abacus,
            .find = [](const Settings&) { return find_abacuses(); }};
}

}  // namespace ghostphase
