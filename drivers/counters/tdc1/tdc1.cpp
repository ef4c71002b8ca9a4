#include "drivers/counters/tdc1/tdc1.hpp"

#include <fmt/core.h>

#include <cmath>
#include <utility>

#include "core/base/text.hpp"
#include "drivers/counters/counter_device.hpp"
#include "drivers/counters/counter_search.hpp"
#include "drivers/counters/counter_settings.hpp"
#include "drivers/counters/tdc1/tdc1_replies.hpp"
#include "drivers/transports/link_faults.hpp"
#include "drivers/transports/serial_port.hpp"

namespace ghostphase {
namespace {

constexpr int baud = 115200;
/// Nothing is known to end a gate of pairs early, so a long one is made of pieces.
constexpr std::int64_t longest_piece_ms = 1000;
/// In the dark, the device sends a dummy word at least this often.
constexpr double longest_silence_s = 0.27;
constexpr double ticks_per_s = 1e12 / tdc1_tick_ps;

struct Tdc1Options {
    std::string port;
    ChannelPair channels;
    CoincidenceWindow window;
    std::optional<double> threshold_v;
    double timeout_s = 0;
};

std::vector<FoundCounter> find_tdc1s() {
    return find_serial_counters("tdc1", {"TDC1", "S-Fifteen"});
}

/// What the two modes share.
class Tdc1 : public CounterDevice {
public:
    Tdc1(Tdc1Options options, const std::stop_token& stop)
        : options_(std::move(options)),
          location_(choose_port(options_.port, "TDC1", find_tdc1s,
                                "On Windows it may be listed as a plain USB serial device.")),
          port_(location_, baud, "TDC1") {
        port_.write("\r\nabort\r\n");
        port_.read_until_quiet(longest_wait_s, Deadline(options_.timeout_s), stop);
        identify(stop);
        model_ = ask("*idn?", 0, stop);  // the first answer may have had old words before it
        const std::optional<double> volts = options_.threshold_v;
        port_.write(
            volts ? fmt::format("{} {}\r\n", *volts < 0 ? "neg" : "pos", format_number(*volts))
                  : "ttl\r\n");
        read_level(stop);
    }

    Identity identity() const override {
        return {{"driver", "tdc1"},
                {"port", location_},
                {"model", model_},
                {"threshold_v", level_v_ ? format_number(*level_v_) : "unknown"}};
    }

protected:
    std::string ask(const std::string& command, double work_s, const std::stop_token& stop) {
        port_.write(command + "\r\n");
        answer_is_due_ = true;
        return answer(work_s, stop);
    }

    std::string answer(double work_s, const std::stop_token& stop) {
        const auto line = port_.read_line(Deadline(work_s + options_.timeout_s), stop);
        if (!line) {
            throw link_fault::silent(port_.name());
        }
        answer_is_due_ = false;
        return *line;
    }

    Tdc1Options options_;
    std::string location_;
    SerialPort port_;
    std::string model_;
    std::optional<double> level_v_;
    bool answer_is_due_ = false;

private:
    /// The device's name, asked for as well, shows if an old firmware has no answer.
    void read_level(const std::stop_token& stop) {
        sleep_for(0.1, stop);  // as the maker's library does; a reply to the setting is dropped
        port_.read_until_quiet(0, Deadline(options_.timeout_s), stop);
        std::string line = ask("level?\r\n*idn?", 0, stop);
        for (int lines = 0; line != model_ && lines < 4; ++lines) {
            level_v_ = parse_number(line.substr(0, line.find_first_of(" V")));
            line = answer(0, stop);
        }
        constexpr double tolerance_v = 0.05;
        if (level_v_ && options_.threshold_v &&
            std::abs(*level_v_ - *options_.threshold_v) > tolerance_v) {
            throw link_fault::garbled(
                port_.name(), fmt::format("holds a threshold of {} V where it was given {} V",
                                          *level_v_, *options_.threshold_v));
        }
    }

    /// Passes over the answer to a gate that an earlier user left running.
    void identify(const std::stop_token& stop) {
        port_.write("*idn?\r\n");
        const Deadline deadline(1e-3 * longest_piece_ms + options_.timeout_s);
        std::optional<std::string> other;
        while (const auto line = port_.read_line(deadline, stop)) {
            if (line->find("TDC1") != std::string::npos) {
                return;
            }
            other = line;
            if (deadline.has_passed()) {
                break;
            }
        }
        throw other ? link_fault::other_device(port_.name(), *other)
                    : link_fault::silent(port_.name());
    }
};

class Tdc1Pairs final : public Tdc1 {
public:
    using Tdc1::Tdc1;

    Counts count(double dwell_s, const std::stop_token& stop, TagSink* /*tags*/) override {
        if (answer_is_due_) {
            answer(1e-3 * longest_piece_ms, stop);
        }
        const auto [low, high] = std::minmax(options_.channels.a, options_.channels.b);
        const std::int64_t gate_ms = whole_steps(dwell_s, 1000);
        Counts counts{static_cast<double>(gate_ms) / 1000, 0, 0, 0};
        for (std::int64_t left_ms = gate_ms; left_ms > 0; left_ms -= longest_piece_ms) {
            const Tdc1Counts piece = count_piece(std::min(left_ms, longest_piece_ms), stop);
            counts.coincidences += piece[4 + 2 * (low - 1) + (high - 3)];
            *counts.singles_a += piece[options_.channels.a - 1];
            *counts.singles_b += piece[options_.channels.b - 1];
        }
        return counts;
    }

private:
    Tdc1Counts count_piece(std::int64_t gate_ms, const std::stop_token& stop) {
        if (!trim(port_.read_some(0)).empty()) {
            throw link_fault::garbled(port_.name(), "spoke without being asked");
        }
        if (gate_ms != gate_ms_) {
            gate_ms_ = 0;  // unknown until it has been read back
            if (parse_number(ask(fmt::format("time {};time?", gate_ms), 0, stop)) != gate_ms) {
                throw link_fault::garbled(port_.name(), "did not take the gate time");
            }
            gate_ms_ = gate_ms;
        }
        const std::string line = ask("pairs;counts?", 1e-3 * gate_ms, stop);
        const std::optional<Tdc1Counts> counts = parse_tdc1_counts(line);
        if (!counts) {
            throw link_fault::garbled(port_.name(),
                                      fmt::format("answered '{}' for its counts", excerpt(line)));
        }
        return *counts;
    }

    std::int64_t gate_ms_ = 0;
};

/// A timed stream has no end mark, so a late word could not be told from none. Each gate is
/// therefore cut out of an endless stream, by the tags' own times.
class Tdc1Timestamps final : public Tdc1 {
public:
    Tdc1Timestamps(const Tdc1Options& options, const std::stop_token& stop)
        : Tdc1(options, stop), gate_(options.window, tdc1_tick_ps) {}

    ~Tdc1Timestamps() override {
        try {
            port_.write("abort\r\n");
        } catch (const Fault&) {  // NOLINT(bugprone-empty-catch): it is beyond reach
        }
    }

    Counts count(double dwell_s, const std::stop_token& stop, TagSink* sink) override {
        if (is_streaming_) {
            end_stream(stop);
        }
        port_.read_until_quiet(0, Deadline(options_.timeout_s), stop);
        const std::int64_t ticks = whole_steps(dwell_s, ticks_per_s);
        Tdc1GateReader reader(ticks);
        TagLists tags(options_.channels.a - 1, options_.channels.b - 1);
        const SteadyClock since_start;
        const auto take = [&](std::string_view bytes) {
            reader.read(bytes, tags);
            check_tag_time(reader.latest_s(), since_start.now_s(), port_.name());
            tags.move_to(gate_);
        };
        gate_.open(sink);
        port_.write("inpkt;time 0;timestamp;counts?;\r\n");
        is_streaming_ = true;
        while (!reader.has_ended()) {
            take(next_bytes(stop));
        }
        take(end_stream(stop));
        if (reader.may_have_slipped()) {
            throw link_fault::garbled(port_.name(), "lost part of a timestamp");
        }
        return gate_.close(static_cast<double>(ticks) / ticks_per_s, port_.name());
    }

    Identity identity() const override {
        Identity identity = Tdc1::identity();
        identity.merge(gate_.describe());
        return identity;
    }

private:
    std::string next_bytes(const std::stop_token& stop) {
        const auto first =
            port_.read_exactly(1, Deadline(longest_silence_s + options_.timeout_s), stop);
        if (!first) {
            throw link_fault::silent(port_.name());
        }
        return *first + port_.read_some(0);
    }

    /// Gives the rest of the stream. The device's name, asked for after it, serves as its end mark.
    std::string end_stream(const std::stop_token& stop) {
        if (!std::exchange(answer_is_due_, true)) {
            port_.write("abort\r\n*idn?\r\n");
            tail_.clear();
        }
        constexpr std::size_t longest_tail_bytes = 1 << 26;
        std::size_t end = tail_.find(model_);
        while (end == std::string::npos || tail_.find('\n', end) == std::string::npos) {
            if (tail_.size() > longest_tail_bytes) {
                throw link_fault::garbled(port_.name(), "does not stop sending");
            }
            const std::size_t searched = tail_.size() - std::min(tail_.size(), model_.size());
            tail_ += next_bytes(stop);
            end = tail_.find(model_, std::min(end, searched));
        }
        answer_is_due_ = false;
        is_streaming_ = false;
        return tail_.substr(0, end);
    }

    TagGate gate_;
    bool is_streaming_ = false;
    std::string tail_;  ///< kept, since a stop may come in the middle of the end mark
};

SettingSpec mode_setting() {
    return {.key = "bench.counter.mode",
            .label = "Mode",
            .type = SettingType::choice,
            .default_value = "pairs",
            .choices = {"pairs", "timestamps"},
            .help =
                "pairs: the TDC1 counts input 1 or 2 against 3 or 4, in a window of its own. "
                "timestamps: any two inputs, with any window (4000 ps unless set) and delay."};
}

std::unique_ptr<Counter> open_tdc1(const Settings& settings) {
    Tdc1Options options{.port = settings.text("bench.counter.port"),
                        .channels = read_channels(settings, "The TDC1"),
                        .window = read_window(settings),
                        .threshold_v = settings.optional_number("bench.counter.threshold_v"),
                        .timeout_s = read_timeout_s(settings)};
    if (settings.text("bench.counter.mode") == "timestamps") {
        if (options.window.window_ps == 0) {
            options.window.window_ps = 2 * tdc1_tick_ps;
        }
        return make_counter({.connect = connect_to<Tdc1Timestamps>(options),
                             .gate_cost_s = [](double dwell_s) { return dwell_s + 0.004; },
                             .abilities = time_tagger});
    }
    const std::string remedy = "set bench.counter.mode to \"timestamps\"";
    if ((options.channels.a <= 2) == (options.channels.b <= 2)) {
        throw InputError(fmt::format(
            "In pairs mode the TDC1 cannot count inputs {} and {}: it has only 1-3, 1-4, 2-3 and "
            "2-4. Move a cable and change bench.counter.channel_a or .channel_b, or {}.",
            options.channels.a, options.channels.b, remedy));
    }
    if (options.window.delay_ps != 0) {
        throw InputError(
            fmt::format("In pairs mode the TDC1 cannot delay an input. Set bench.counter.delay_ps "
                        "to 0 and match the two arms with cable, about 5000 ps a metre, or {}.",
                        remedy));
    }
    return make_counter(
        {.connect = connect_to<Tdc1Pairs>(options),
         .gate_cost_s = [](double dwell_s) { return (whole_steps(dwell_s, 1000) + 2) / 1000.0; },
         .abilities = {.singles = true},
         .window = options.window});
}

}  // namespace

CounterDriver tdc1_driver() {
    return {.name = "tdc1",
            .description = "S-Fifteen TDC1",
            .settings = instrument_settings(
                {.channels = {1, 4}, .usual_channels = {1, 3}},
                {mode_setting(), within(counter_setting::threshold_v(), -3.3, 3.3)}),
            .open = open_tdc1,
            .find = [](const Settings&) { return find_tdc1s(); }};
}

}  // namespace ghostphase
