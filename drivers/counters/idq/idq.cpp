#include "drivers/counters/idq/idq.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <utility>

#include "drivers/counters/counter_device.hpp"
#include "drivers/counters/counter_settings.hpp"
#include "drivers/transports/device_claim.hpp"
#include "drivers/transports/link_faults.hpp"
#include "drivers/transports/zmq_link.hpp"

namespace ghostphase {
namespace {

/// A histogram has up to 16384 bins of up to 1 ms, and must span its record.
constexpr std::int64_t longest_record_us = 10'000'000;
constexpr std::int64_t widest_bin_ps = 1'000'000'000;

// What the histograms hold.
constexpr int pairs_histogram = 1;
constexpr int singles_a_histogram = 2;
constexpr int singles_b_histogram = 3;

struct IdqOptions {
    std::string address;  ///< "HOST:PORT"
    ChannelPair channels;
    CoincidenceWindow window;
    double threshold_v = 0;
    double timeout_s = 0;
};

bool says(std::string answer, std::string_view word) {
    std::ranges::transform(answer, answer.begin(), [](char letter) {
        return letter >= 'a' && letter <= 'z' ? static_cast<char>(letter - 'a' + 'A') : letter;
    });
    return answer.find(word) != std::string::npos;
}

/// The unit's own counters free-run, and only its histograms obey the timed record. So the pairs
/// are one bin of a histogram from A to B, and each singles count is a histogram of the whole gate.
class TimeController final : public CounterDevice {
public:
    TimeController(IdqOptions options, const std::stop_token& stop)
        : options_(std::move(options)),
          claim_("The Time Controller at " + options_.address),
          link_("tcp://" + options_.address, "The Time Controller at " + options_.address,
                options_.timeout_s, stop),
          model_(excerpt(ask("*IDN?", stop))) {
        ask("DEVI:CONF:LOAD HISTO", stop);
        for (const char* command :
             {"REC:TRIG:ARM:MODE MANUAL", "REC:ENABLE ON", "REC:STOP", "REC:NUM 1"}) {
            ask(command, stop);
        }
        has_high_resolution_ = says(ask("DEVI:RES?", stop), "HIRES");
        step_ps_ = std::llround(ask_number("DEVI:RES:BWID?", stop));
        if (step_ps_ < 1 || step_ps_ > 10'000) {
            throw link_fault::garbled(link_.name(), "reports an impossible resolution");
        }
        set_up_inputs(stop);
    }

    Counts count(double dwell_s, const std::stop_token& stop, TagSink* /*tags*/) override {
        const std::int64_t gate_us = whole_steps(dwell_s, 1e6);
        Counts counts{static_cast<double>(gate_us) / 1e6, 0, 0, 0};
        for (std::int64_t left_us = gate_us; left_us > 0; left_us -= longest_record_us) {
            record(std::min(left_us, longest_record_us), stop);
            counts.coincidences += read_sum(pairs_histogram, 1, stop);
            *counts.singles_a += read_sum(singles_a_histogram, singles_bins_, stop);
            *counts.singles_b += read_sum(singles_b_histogram, singles_bins_, stop);
        }
        counts.accidentals = accidentals_from_singles(counts, options_.window);
        return counts;
    }

    Identity identity() const override {
        return {{"driver", "idq"},
                {"port", options_.address},
                {"model", model_},
                {"tick_ps", std::to_string(step_ps_)},
                {"window_ps", format_number(options_.window.window_ps)}};
    }

private:
    std::string ask(const std::string& command, const std::stop_token& stop) {
        std::string answer = link_.ask(command, stop);
        if (says(answer, "SCPI_ERR") || answer.starts_with("No ")) {
            throw Fault(
                FaultKind::bad_reply,
                fmt::format("{} refused '{}': {}. {}", link_.name(), command, excerpt(answer),
                            command.starts_with("REC")
                                ? "Its firmware may be too old for timed records: update it."
                                : "Check the settings, and that its licence covers this."));
        }
        return answer;
    }

    /// Times may end in "TB".
    double ask_number(const std::string& query, const std::stop_token& stop) {
        const std::string answer = ask(query, stop);
        const std::optional<double> number = parse_number(answer.substr(0, answer.find("TB")));
        if (!number || std::abs(*number) > 1e15) {
            throw link_fault::garbled(link_.name(),
                                      fmt::format("answered '{}' to {}", excerpt(answer), query));
        }
        return *number;
    }

    std::int64_t in_steps(double time_ps) const {
        return step_ps_ * std::llround(time_ps / static_cast<double>(step_ps_));
    }

    std::int64_t singles_bin_ps() const { return widest_bin_ps / step_ps_ * step_ps_; }

    void set_up_inputs(const std::stop_token& stop) {
        const auto [a, b] = options_.channels;
        const std::int64_t width_ps = std::max(in_steps(options_.window.window_ps), step_ps_);
        options_.window.window_ps = static_cast<double>(width_ps);
        // A histogram has no negative times, so the pairs are moved to the middle of its first bin.
        const std::int64_t lag_ps =
            in_steps(options_.window.window_ps / 2 - options_.window.delay_ps);
        for (const auto& [input, delay_ps] : {std::pair(a, -lag_ps), {b, lag_ps}}) {
            ask(fmt::format("INPU{}:ENAB ON;COUP DC;EDGE {};THRE {}V;SELE UNSHAPED", input,
                            options_.threshold_v < 0 ? "FALLING" : "RISING",
                            format_number(options_.threshold_v)),
                stop);
            ask(fmt::format("DELA{}:VALU {}", input, std::max<std::int64_t>(delay_ps, 0)), stop);
        }
        const auto block = [](int input) { return fmt::format("TSCO{}", 4 + input); };
        const auto link = [&](int histogram, const std::string& from, int to, std::int64_t bin_ps) {
            ask(fmt::format("HIST{}:REF:LINK {}", histogram, from), stop);
            ask(fmt::format("HIST{}:STOP:LINK {}", histogram, block(to)), stop);
            ask(fmt::format("HIST{}:MIN 0;BWID {};BCOU 1", histogram, bin_ps), stop);
        };
        link(pairs_histogram, block(a), b, width_ps);
        link(singles_a_histogram, "NONE", a, singles_bin_ps());
        link(singles_b_histogram, "NONE", b, singles_bin_ps());
    }

    void record(std::int64_t length_us, const std::stop_token& stop) {
        if (std::exchange(is_recording_, true)) {
            ask("REC:STOP", stop);
        }
        if (length_us != length_us_) {
            length_us_ = 0;  // unknown until all of it has been accepted
            singles_bins_ = length_us * 1'000'000 / singles_bin_ps() + 1;
            ask(fmt::format("REC:DURATION {}", length_us * 1'000'000), stop);
            for (const int histogram : {singles_a_histogram, singles_b_histogram}) {
                ask(fmt::format("HIST{}:BCOU {}", histogram, singles_bins_), stop);
            }
            length_us_ = length_us;
        }
        for (const int histogram : {pairs_histogram, singles_a_histogram, singles_b_histogram}) {
            ask(fmt::format("HIST{}:FLUSH", histogram), stop);
        }
        for (const int input : watched_inputs()) {
            ask(fmt::format("INPU{}:HIRES:ERROR:CLEAR", input), stop);
        }
        play(static_cast<double>(length_us) / 1e6, stop);
        is_recording_ = false;
        for (const int input : watched_inputs()) {
            if (ask_number(fmt::format("INPU{}:HIRES:ERROR?", input), stop) != 0) {
                throw link_fault::overflow(link_.name());
            }
        }
    }

    /// Only in high resolution can an input miss pulses, and then it says so.
    std::vector<int> watched_inputs() const {
        return has_high_resolution_ ? std::vector{options_.channels.a, options_.channels.b}
                                    : std::vector<int>();
    }

    void play(double length_s, const std::stop_token& stop) {
        const Deadline earliest_end(0.99 * length_s);
        ask("REC:PLAY", stop);
        const Deadline end(length_s);
        const Deadline overdue(length_s + options_.timeout_s);
        for (bool last = false; !last;) {
            sleep_for(std::clamp(end.remaining_s(), 0.001, 0.25), stop);
            last = overdue.has_passed();
            if (says(ask("REC:STAGE?", stop), "PLAYING")) {
                continue;
            }
            if (!earliest_end.has_passed()) {
                throw Fault(
                    FaultKind::bad_reply,
                    link_.name() + " ended a gate early. Close any other program that uses it.");
            }
            return;
        }
        throw link_fault::silent(link_.name());
    }

    double read_sum(int histogram, std::int64_t bins, const std::stop_token& stop) {
        const std::string answer = ask(fmt::format("HIST{}:DATA?", histogram), stop);
        const std::optional<double> sum = parse_idq_histogram_sum(answer, bins);
        if (!sum) {
            throw link_fault::garbled(
                link_.name(), fmt::format("answered '{}' for a histogram", excerpt(answer)));
        }
        return *sum;
    }

    IdqOptions options_;
    DeviceClaim claim_;
    ZmqLink link_;
    std::string model_;
    bool has_high_resolution_ = false;
    std::int64_t step_ps_ = 0;
    std::int64_t length_us_ = 0;
    std::int64_t singles_bins_ = 0;
    bool is_recording_ = false;
};

std::string read_address(const Settings& settings) {
    std::string address(trim(settings.text("bench.counter.port")));
    if (address.starts_with("tcp://")) {
        address.erase(0, 6);
    }
    const auto is_plain = [](unsigned char letter) {
        return std::isalnum(letter) != 0 || letter == '.' || letter == '-' || letter == ':';
    };
    if (address.empty() || !std::ranges::all_of(address, is_plain)) {
        throw InputError(
            "A Time Controller is not looked for on the network. Set bench.counter.port to its "
            "address, as HOST or HOST:PORT.");
    }
    return address.find(':') == std::string::npos ? address + ":5555" : address;
}

std::unique_ptr<Counter> open_time_controller(const Settings& settings) {
    const IdqOptions options{.address = read_address(settings),
                             .channels = read_channels(settings, "The Time Controller"),
                             .window = read_window(settings),
                             .threshold_v = settings.number("bench.counter.threshold_v"),
                             .timeout_s = read_timeout_s(settings)};
    return make_counter({.connect = connect_to<TimeController>(options),
                         .gate_cost_s = [](double dwell_s) { return dwell_s + 0.01; },
                         .abilities = {.delay = true, .singles = true}});
}

}  // namespace

std::optional<double> parse_idq_histogram_sum(std::string_view answer, std::int64_t bins) {
    if (!answer.starts_with('[') || !answer.ends_with(']')) {
        return std::nullopt;
    }
    double sum = 0;
    for (answer.remove_prefix(1); !answer.empty(); --bins) {
        const std::size_t end = std::min(answer.find(','), answer.size() - 1);
        const std::optional<double> count = parse_number(answer.substr(0, end));
        if (!count || *count < 0 || *count > 0x1p53 || !is_whole(*count)) {
            return std::nullopt;
        }
        sum += *count;
        answer.remove_prefix(end + 1);
    }
    return bins == 0 ? std::optional(sum) : std::nullopt;
}

CounterDriver idq_driver() {
    // The unit's delays are safe up to 4 µs.
    return {.name = "idq",
            .description = "ID Quantique Time Controller ID900 or ID1000",
            .settings = instrument_settings({.channels = {1, 4},
                                             .usual_channels = {1, 2},
                                             .usual_window_ps = 2000.0,
                                             .widest_window_ps = 1e6,
                                             .longest_delay_ps = 3e6},
                                            {usually(counter_setting::threshold_v(), 1)}),
            .open = open_time_controller};
}

}  // namespace ghostphase
