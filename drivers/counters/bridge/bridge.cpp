#include "drivers/counters/bridge/bridge.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "core/base/text.hpp"
#include "drivers/counters/counter_device.hpp"
#include "drivers/counters/counter_settings.hpp"
#include "drivers/transports/child_process.hpp"
#include "drivers/transports/script_command.hpp"

namespace ghostphase {
namespace {

/// A cancelled gate with more than this left is not waited out: the script is started again.
constexpr double longest_leftover_s = 1;

class Bridge final : public CounterDevice {
public:
    Bridge(BridgeOptions options, const std::stop_token& stop) : options_(std::move(options)) {
        start(stop);
        if (!options_.says_when_ready) {
            throw_if_stopped(stop);
            expect_silence(script_early_failure_s);
        }
    }

    ~Bridge() override {
        if (process_ && !open_gate_) {
            process_->let_finish(script_clean_up_s);
        }
    }

    Counts count(double dwell_s, const std::stop_token& stop, TagSink* /*tags*/) override {
        try {
            if (!process_) {  // a stop came while it was starting again
                start(stop);
            } else if (open_gate_) {
                discard_cancelled_gate(stop);
            }
            return ask(dwell_s, stop);
        } catch (const Fault& fault) {
            if (fault.kind() == FaultKind::disconnected) {
                // A signal meant for the whole job may reach the script a moment before us.
                sleep_for(0.2, stop);
            }
            throw;
        }
    }

    Identity identity() const override { return options_.identity; }

private:
    void start(const std::stop_token& stop) {
        process_.reset();
        open_gate_.reset();
        has_answered_ = false;
        auto process = std::make_unique<ChildProcess>(options_.command, options_.name);
        if (options_.says_when_ready) {
            wait_until_ready(*process, stop);
        }
        process_ = std::move(process);
    }

    void wait_until_ready(ChildProcess& process, const std::stop_token& stop) const {
        constexpr double opening_s = 20;  // an instrument may have to load its firmware
        const Deadline deadline(opening_s + options_.timeout_s);
        while (const auto line = process.read_line(deadline, stop)) {
            const auto answer = nlohmann::json::parse(*line, nullptr, false);
            if (const auto error = answer.find("error"); error != answer.end()) {
                throw Fault(FaultKind::unavailable,
                            fmt::format("{} cannot be opened. {}", options_.name,
                                        error->is_string() ? error->get<std::string>() : ""));
            }
            if (answer.is_object()) {  // what else there is, a maker's library has printed
                return;
            }
        }
        throw Fault(FaultKind::timeout,
                    options_.name + " takes too long to open. Switch it off and on.");
    }

    Counts ask(double dwell_s, const std::stop_token& stop) {
        expect_silence(0);
        process_->write(fmt::format("{{\"dwell_s\": {}}}\n", format_number(dwell_s)));
        open_gate_.emplace(dwell_s);
        // Before its first answer, a script also has to start and to open its instrument.
        const double allowed_s = 1.1 * dwell_s + (has_answered_ ? 1 : 2) * options_.timeout_s;
        const std::optional<std::string> line = process_->read_line(Deadline(allowed_s), stop);
        if (!line) {
            throw Fault(FaultKind::timeout,
                        fmt::format("{} did not answer a gate of {} s within {:.3g} s. It must "
                                    "end each answer with a newline and flush it. If it is merely "
                                    "slow, raise bench.counter.timeout_s.{}",
                                    options_.name, format_number(dwell_s), allowed_s,
                                    process_->last_words()));
        }
        open_gate_.reset();
        has_answered_ = true;
        const Counts counts = parse_bridge_answer(*line, dwell_s, options_.name);
        refuse_unasked(process_->unread());
        return counts;
    }

    void expect_silence(double wait_s) { refuse_unasked(process_->read_some(wait_s)); }

    /// One line too many would put every later count on the wrong mask.
    void refuse_unasked(std::string_view output) const {
        if (!trim(output).empty()) {
            throw Fault(FaultKind::bad_reply,
                        fmt::format("{} printed '{}' without being asked. It must print exactly "
                                    "one line for each gate, and anything else to standard error.",
                                    options_.name, excerpt(trim(output))));
        }
    }

    void discard_cancelled_gate(const std::stop_token& stop) {
        if (open_gate_->remaining_s() <= longest_leftover_s &&
            process_->read_line(Deadline(longest_leftover_s + options_.timeout_s), stop)) {
            open_gate_.reset();
        } else {
            start(stop);
        }
    }

    BridgeOptions options_;
    std::unique_ptr<ChildProcess> process_;
    std::optional<Deadline> open_gate_;  ///< the end of a gate whose answer has not been read
    bool has_answered_ = false;
};

SettingSpec command_setting() {
    return {.key = "bench.counter.command",
            .label = "Bridge command",
            .type = SettingType::text_list,
            .help =
                "The bridge's program and its arguments, run without a shell. A word that "
                "names a file beside the bench file stands for that file.",
            .may_name_files = true,
            .names_device = true};
}

std::unique_ptr<Counter> open_bridge(const Settings& settings) {
    const std::vector<std::string> command = read_script_command(settings, "bench.counter.command");
    const BridgeOptions options{.command = command,
                                .name = "The bridge (" + describe_command(command) + ')',
                                .identity = {{"driver", "bridge"}, {"command", join(command, " ")}},
                                .timeout_s = read_timeout_s(settings)};
    return make_counter(
        {.connect = connect_to<Bridge>(options),
         .window = {.window_ps = settings.optional_number("bench.counter.window_ps").value_or(0),
                    .pump_rate_hz = settings.optional_number("bench.counter.pump_rate_hz")}});
}

}  // namespace

std::unique_ptr<CounterDevice> connect_bridge(BridgeOptions options, const std::stop_token& stop) {
    return std::make_unique<Bridge>(std::move(options), stop);
}

CounterDriver bridge_driver() {
    return {
        .name = "bridge",
        .description = "Any instrument that a script can read",
        .settings = {command_setting(), counter_setting::window_ps(),
                     counter_setting::pump_rate_hz(), usually(counter_setting::timeout_s(), 10)},
        .open = open_bridge};
}

}  // namespace ghostphase
