#include "drivers/counters/fpga_tagger/fpga_tagger.hpp"

#include <fmt/core.h>

#include <utility>

#include "core/base/byte_order.hpp"
#include "drivers/counters/counter_device.hpp"
#include "drivers/counters/counter_search.hpp"
#include "drivers/counters/counter_settings.hpp"
#include "drivers/counters/fpga_tagger/fpga_records.hpp"
#include "drivers/transports/link_faults.hpp"
#include "drivers/transports/usb_stream.hpp"

namespace ghostphase {
namespace {

constexpr const char* driver_name = "fpga-tagger";
constexpr const char* device_name = "FPGA time tagger";
constexpr int cypress_id = 0x04B4;
constexpr int with_firmware_id = 0x1004;
constexpr int without_firmware_id = 0x8613;
constexpr const char* firmware_remedy =
    "Load the tagger's firmware (timetag-fx2) with fxload, as the udev rules describe.";

constexpr std::uint8_t command_endpoint = 0x02;
constexpr std::uint8_t reply_endpoint = 0x88;
constexpr std::uint8_t record_endpoint = 0x86;
constexpr UsbRequest use_full_packets{0x40, 0x01, 510};
constexpr UsbRequest discard_open_packet{0x40, 0x02};
/// Each packet ends a transfer. These hold 32 ms at the top rate; the tagger itself holds 3 ms.
constexpr int waiting_transfers = 256;

namespace reg {
constexpr int none = 0x00;
constexpr int version = 0x01;
constexpr int clock_hz = 0x02;
constexpr int control = 0x03;
constexpr int strobe_inputs = 0x04;
constexpr int delta_inputs = 0x05;
constexpr int hold_fifo_empty = 0x08;
constexpr int sequencer = 0x20;
constexpr int sequencer_clock_hz = 0x21;
constexpr int first_output = 0x28;
}  // namespace reg

constexpr std::uint32_t capture = 1;
constexpr std::uint32_t run_timer = 2;
constexpr std::uint32_t zero_timer = 4;
constexpr std::uint32_t heartbeat_hz = 50'000;

struct FpgaOptions {
    std::string port;
    ChannelPair channels;
    CoincidenceWindow window;
    int heartbeat_output = 0;
    double timeout_s = 0;
};

std::vector<FoundCounter> find_taggers(int product_id) {
    std::vector<FoundCounter> found;
    for (const UsbDeviceInfo& info : list_usb_devices()) {
        if (info.vendor_id == cypress_id && info.product_id == product_id) {
            found.push_back(product_id == with_firmware_id
                                ? FoundCounter{driver_name, info.socket, device_name}
                                : FoundCounter{driver_name, info.socket,
                                               "Cypress FX2 without firmware", firmware_remedy});
        }
    }
    return found;
}

std::string choose_socket(const std::string& port) {
    std::vector<FoundCounter> ready = find_taggers(with_firmware_id);
    if (ready.empty() && !find_taggers(without_firmware_id).empty()) {
        throw Fault(FaultKind::unavailable,
                    fmt::format("The {} has no firmware yet. {}", device_name, firmware_remedy));
    }
    std::string socket = choose_port(port, device_name, [&] { return ready; });
    if (std::ranges::find(ready, socket, &FoundCounter::port) == ready.end()) {
        throw link_fault::absent(device_name, socket);
    }
    return socket;
}

/// The tagger sends only full packets, so the last records of a gate would wait in it for ever in
/// the dark. A heartbeat from its sequencer pushes them out. That starts only once the gate is
/// over, since a beat displaces a photon in the same tick.
class FpgaTagger final : public CounterDevice {
public:
    FpgaTagger(FpgaOptions options, const std::stop_token& stop)
        : options_(std::move(options)),
          socket_(choose_socket(options_.port)),
          usb_(socket_, 0, device_name),
          clock_hz_(identify(stop)),
          gate_(options_.window, 1e12 / clock_hz_),
          records_(usb_, record_endpoint, 512, waiting_transfers) {
        halt(stop);
        write(reg::strobe_inputs, 1U << options_.channels.a | 1U << options_.channels.b, stop);
        prepare_heartbeat(stop);
        usb_.control(use_full_packets);
    }

    ~FpgaTagger() override {
        if (is_counting_) {
            try {
                options_.timeout_s = longest_wait_s;
                halt({});
            } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): it is beyond reach
            }
        }
    }

    Counts count(double dwell_s, const std::stop_token& stop, TagSink* sink) override {
        if (std::exchange(is_counting_, true)) {
            resynchronise(stop);
            halt(stop);
        }
        const std::int64_t ticks = whole_steps(dwell_s, clock_hz_);
        const double gate_s = static_cast<double>(ticks) / clock_hz_;
        forget_records(stop);
        gate_.open(sink);
        read_gate(FpgaGateReader(1e12 / clock_hz_, ticks, usb_.name()), gate_s, stop);
        halt({});
        is_counting_ = false;
        return gate_.close(gate_s, usb_.name());
    }

    Identity identity() const override {
        Identity identity = gate_.describe();
        identity.insert({{"driver", driver_name}, {"port", socket_}});
        return identity;
    }

private:
    void send(bool writes, int address, std::uint32_t value, const std::stop_token& stop) {
        const std::string command =
            std::string{'\xAA', writes} + to_little_endian(address, 2) + to_little_endian(value, 4);
        usb_.write(command_endpoint, command, Deadline(options_.timeout_s), stop);
    }

    std::uint32_t receive(const std::stop_token& stop) {
        const Deadline deadline(options_.timeout_s);
        for (bool last = false; !last; throw_if_stopped(stop)) {
            last = deadline.has_passed();
            const std::string reply = usb_.read(reply_endpoint, 512, longest_wait_s).bytes;
            if (reply.size() == 4) {
                return from_little_endian(reply);
            }
            if (!reply.empty()) {
                throw link_fault::garbled(usb_.name(), "sent a reply of the wrong length");
            }
        }
        throw link_fault::silent(usb_.name());
    }

    std::uint32_t read(int address, const std::stop_token& stop) {
        send(false, address, 0, stop);
        return receive(stop);
    }

    void write(int address, std::uint32_t value, const std::stop_token& stop) {
        send(true, address, value, stop);
        if (receive(stop) != value) {
            throw link_fault::garbled(usb_.name(), "did not take a setting");
        }
    }

    /// Completes half a command, and fetches any reply that nobody waited for.
    void resynchronise(const std::stop_token& stop) {
        send(true, reg::none, 0, stop);
        usb_.drain(reply_endpoint, Deadline(options_.timeout_s));
    }

    /// Gives the clock rate. Other FX2 designs share the USB identity.
    double identify(const std::stop_token& stop) {
        resynchronise(stop);
        const std::uint32_t version = read(reg::version, stop);
        const std::uint32_t clock_hz = read(reg::clock_hz, stop);
        if (version != 6 || clock_hz < 1'000'000 || clock_hz > 1'000'000'000) {
            throw link_fault::other_device(usb_.name(),
                                           fmt::format("version {} at {} Hz", version, clock_hz));
        }
        return clock_hz;
    }

    void prepare_heartbeat(const std::stop_token& stop) {
        const std::uint32_t cycles = read(reg::sequencer_clock_hz, stop) / heartbeat_hz;
        for (int output = 0; output < 4; ++output) {
            write(reg::first_output + 8 * output, output == options_.heartbeat_output, stop);
        }
        for (int duration = 1; duration <= 3; ++duration) {
            write(reg::first_output + 8 * options_.heartbeat_output + duration, cycles, stop);
        }
        write(reg::sequencer, 3, stop);  // its reset acts only while it runs
        write(reg::sequencer, 0, stop);
        write(reg::delta_inputs, 1U << options_.heartbeat_output, stop);
    }

    void halt(const std::stop_token& stop) {
        write(reg::control, 0, stop);
        write(reg::sequencer, 0, stop);
    }

    void forget_records(const std::stop_token& stop) {
        write(reg::control, zero_timer, stop);
        write(reg::control, 0, stop);
        write(reg::hold_fifo_empty, 1, stop);
        write(reg::hold_fifo_empty, 0, stop);
        usb_.control(discard_open_packet);
        const Deadline deadline(options_.timeout_s);
        while (!records_.read(0.002).empty()) {
            throw_if_stopped(stop);
            if (deadline.has_passed()) {
                throw link_fault::garbled(usb_.name(), "does not stop sending");
            }
        }
    }

    void read_gate(FpgaGateReader reader, double gate_s, const std::stop_token& stop) {
        TagLists tags(options_.channels.a, options_.channels.b);
        const SteadyClock since_start;
        write(reg::control, capture | run_timer, stop);
        const Deadline gate_end(gate_s);
        std::optional<Deadline> overdue;
        while (!reader.has_ended()) {
            throw_if_stopped(stop);
            if (!overdue && gate_end.has_passed()) {
                write(reg::sequencer, 1, stop);
                overdue.emplace(options_.timeout_s);
            }
            const bool last = overdue && overdue->has_passed();
            const double before_s = reader.latest_s();
            reader.read(records_.read(overdue ? longest_wait_s : gate_end.next_wait_s()), tags);
            check_tag_time(reader.latest_s(), since_start.now_s(), usb_.name());
            tags.move_to(gate_);
            if (last && reader.latest_s() == before_s) {
                throw reader.has_started() ? link_fault::silent(usb_.name()) : never_started();
            }
        }
    }

    /// The registers run on the USB chip's clock, and answer without the one that times the tags.
    Fault never_started() const {
        return {FaultKind::timeout,
                usb_.name() +
                    " answers, but its gate never started. Check the 32 MHz clock that "
                    "the stock design needs on its ext_clk pin."};
    }

    FpgaOptions options_;
    std::string socket_;
    UsbDevice usb_;
    double clock_hz_;
    TagGate gate_;
    UsbStream records_;
    bool is_counting_ = false;
};

SettingSpec heartbeat_setting() {
    return {.key = "bench.counter.heartbeat_output",
            .label = "Heartbeat output",
            .type = SettingType::integer,
            .default_value = 3.0,
            .minimum = 0,
            .maximum = 3,
            .help =
                "The sequencer output that toggles after each gate, to push the last tags out "
                "of the tagger. Leave it unconnected.",
            .advanced = true};
}

std::unique_ptr<Counter> open_tagger(const Settings& settings) {
    const FpgaOptions options{
        .port = settings.text("bench.counter.port"),
        .channels = read_channels(settings, "The FPGA time tagger"),
        .window = read_window(settings),
        .heartbeat_output = settings.integer("bench.counter.heartbeat_output"),
        .timeout_s = read_timeout_s(settings)};
    return make_counter({.connect = connect_to<FpgaTagger>(options),
                         .gate_cost_s = [](double dwell_s) { return dwell_s + 0.006; },
                         .abilities = time_tagger});
}

}  // namespace

CounterDriver fpga_tagger_driver() {
    return {.name = driver_name,
            .description = "The open FPGA time tagger on a Cypress FX2",
            .settings = instrument_settings(
                {.channels = {0, 3}, .usual_channels = {0, 1}, .usual_window_ps = 16'000.0},
                {heartbeat_setting()}),
            .open = open_tagger,
            .find = [](const Settings&) {
                std::vector<FoundCounter> found = find_taggers(with_firmware_id);
                std::ranges::move(find_taggers(without_firmware_id), std::back_inserter(found));
                return found;
            }};
}

}  // namespace ghostphase
