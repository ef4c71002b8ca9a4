#include "drivers/counters/de2/de2.hpp"

#include "drivers/counters/counter_device.hpp"
#include "drivers/counters/counter_settings.hpp"
#include "drivers/transports/link_faults.hpp"
#include "drivers/transports/serial_port.hpp"

namespace ghostphase {
namespace {

constexpr int baud = 19200;
constexpr double frames_per_s = 10;
constexpr std::size_t frame_bytes = 41;
constexpr std::size_t counter_bytes = 5;
constexpr char end_mark = '\xFF';

struct De2Options {
    std::string port;
    ChannelPair channels;
    int coincidence_counter = 1;
    double timeout_s = 0;
};

class De2 final : public CounterDevice {
public:
    De2(De2Options options, const std::stop_token& stop)
        : options_(std::move(options)), port_(options_.port, baud, "DE2 unit") {
        // The unit cannot be asked what it is, but a whole frame shows it.
        find_frame_start(stop);
        read_frame(stop);
    }

    Counts count(double dwell_s, const std::stop_token& stop, TagSink* /*tags*/) override {
        find_frame_start(stop);
        read_frame(stop);  // it is sent after its gate, which may have opened before this call
        const std::int64_t frames = whole_steps(dwell_s, frames_per_s);
        Counts counts{static_cast<double>(frames) / frames_per_s, 0, 0, 0};
        for (std::int64_t index = 0; index < frames; ++index) {
            const De2Frame frame = read_frame(stop);
            counts.coincidences += frame[3 + options_.coincidence_counter];
            *counts.singles_a += frame[options_.channels.a - 1];
            *counts.singles_b += frame[options_.channels.b - 1];
        }
        return counts;
    }

    Identity identity() const override {
        return {{"driver", "de2"},
                {"port", options_.port},
                {"coincidence_counter", std::to_string(options_.coincidence_counter)}};
    }

private:
    std::string read(std::size_t size, const std::stop_token& stop) {
        const Deadline deadline(1 / frames_per_s + options_.timeout_s);
        std::optional<std::string> bytes = port_.read_exactly(size, deadline, stop);
        if (!bytes) {
            throw link_fault::silent(port_.name());
        }
        return std::move(*bytes);
    }

    /// Forgets what was sent so far, and reads up to the end of the next frame.
    void find_frame_start(const std::stop_token& stop) {
        if (port_.read_until_quiet(0, Deadline(options_.timeout_s), stop)) {
            for (std::size_t skipped = 0; skipped < 4 * frame_bytes; ++skipped) {
                if (read(1, stop).front() == end_mark) {
                    return;
                }
            }
        }
        throw link_fault::garbled(port_.name(), "sends something other than frames of counts");
    }

    De2Frame read_frame(const std::stop_token& stop) {
        const std::optional<De2Frame> frame = parse_de2_frame(read(frame_bytes, stop));
        if (!frame) {
            throw link_fault::garbled(port_.name(), "sent a damaged frame");
        }
        return *frame;
    }

    De2Options options_;
    SerialPort port_;
};

SettingSpec coincidence_counter_setting() {
    return {.key = "bench.counter.coincidence_counter",
            .label = "Coincidence counter",
            .type = SettingType::integer,
            .default_value = 1.0,
            .minimum = 1,
            .maximum = 4,
            .help =
                "Which of the board's four coincidence counters is switched to count the two "
                "channels."};
}

std::unique_ptr<Counter> open_de2(const Settings& settings) {
    const De2Options options{
        .port = settings.text("bench.counter.port"),
        .channels = read_channels(settings, "The DE2 unit"),
        .coincidence_counter = settings.integer("bench.counter.coincidence_counter"),
        .timeout_s = read_timeout_s(settings)};
    if (options.port.empty()) {
        throw InputError(
            "A DE2 unit cannot be told from any other serial port. Set bench.counter.port to one "
            "that `ghostphase devices` lists.");
    }
    return make_counter({.connect = connect_to<De2>(options),
                         .gate_cost_s =
                             [](double dwell_s) {
                                 return (whole_steps(dwell_s, frames_per_s) + 1.5) / frames_per_s;
                             },
                         .abilities = {.singles = true},
                         .window = read_window(settings)});
}

}  // namespace

std::optional<De2Frame> parse_de2_frame(std::string_view bytes) {
    if (bytes.size() != frame_bytes || bytes.back() != end_mark) {
        return std::nullopt;
    }
    De2Frame frame{};
    for (std::size_t index = 0; index + 1 < frame_bytes; ++index) {
        const std::uint64_t group = static_cast<unsigned char>(bytes[index]);
        if (group >= 0x80) {
            return std::nullopt;
        }
        frame[index / counter_bytes] |= group << (7 * (index % counter_bytes));
    }
    return frame;
}

CounterDriver de2_driver() {
    return {.name = "de2",
            .description = "Altera DE2 coincidence unit",
            .settings = instrument_settings(
                {.channels = {1, 4}, .usual_channels = {1, 2}, .longest_delay_ps = 0},
                {coincidence_counter_setting()}),
            .open = open_de2};
}

}  // namespace ghostphase
