#include "drivers/counters/keysight/keysight.hpp"

#include <fmt/core.h>

#include <utility>

#include <cmath>

#include "core/base/text.hpp"
#include "drivers/counters/counter_device.hpp"
#include "drivers/counters/counter_search.hpp"
#include "drivers/counters/counter_settings.hpp"
#include "drivers/transports/link_faults.hpp"
#include "drivers/transports/usbtmc.hpp"

namespace ghostphase {
namespace {

constexpr const char* driver_name = "keysight-53230a";
constexpr const char* device_name = "Keysight counter";
constexpr int agilent_id = 0x0957;
constexpr int keysight_id = 0x2A8D;
constexpr int product_53220a = 0x1807;
constexpr int product_53230a = 0x1907;
constexpr double longest_gate_s = 1000;

struct KeysightOptions {
    std::string port;
    int input = 1;
    double threshold_v = 0;
    double timeout_s = 0;
};

/// The product numbers are known only under Agilent's name, so any of the maker's may be one.
std::vector<FoundCounter> find_keysights() {
    std::vector<FoundCounter> known;
    std::vector<FoundCounter> possible;
    for (const UsbDeviceInfo& info : list_usb_devices()) {
        if (!usbtmc_interface(info)) {
            continue;
        }
        if (info.vendor_id == agilent_id &&
            (info.product_id == product_53220a || info.product_id == product_53230a)) {
            known.push_back(
                {driver_name, info.socket,
                 info.product_id == product_53220a ? "Keysight 53220A" : "Keysight 53230A"});
        } else if (info.vendor_id == agilent_id || info.vendor_id == keysight_id) {
            possible.push_back(
                {driver_name, info.socket,
                 fmt::format("Keysight instrument {:04x}:{:04x}", info.vendor_id, info.product_id),
                 "It can be used only if it is a 53220A or a 53230A."});
        }
    }
    return known.empty() ? possible : known;
}

UsbDeviceInfo instrument_at(const std::string& socket) {
    for (const UsbDeviceInfo& info : list_usb_devices()) {
        if (info.socket == socket && usbtmc_interface(info)) {
            return info;
        }
    }
    throw link_fault::absent(device_name, socket);
}

class Keysight final : public CounterDevice {
public:
    Keysight(const KeysightOptions& options, const std::stop_token& stop)
        : port_(choose_port(options.port, device_name, find_keysights)),
          link_(instrument_at(port_), device_name, options.timeout_s),
          model_(link_.ask("*IDN?", 0, stop)),
          input_(options.input),
          is_53220a_(model_.find("53220A,") != std::string::npos) {
        if (!is_53220a_ && model_.find("53230A,") == std::string::npos) {
            throw link_fault::other_device(link_.name(), model_);
        }
        // The instrument's timeout is the lab's lasting setting, and gives way to a longer gate.
        for (const char* command : {"*RST", "*CLS"}) {
            link_.send(command, stop);
        }
        link_.send(fmt::format("CONF:TOT:TIM {},(@{})", format_number(gate_s_), options.input),
                   stop);
        // After CONF, which switches to an automatic level that fails at low rates.
        const std::string slope = options.threshold_v < 0 ? "SLOP NEG" : "SLOP POS";
        for (const std::string& setting :
             std::vector<std::string>{"PROT:CLE", "IMP 50", "COUP DC", "RANG 5", slope,
                                      "LEV " + format_number(options.threshold_v)}) {
            link_.send(fmt::format("INP{}:{}", options.input, setting), stop);
        }
        check_accepted(stop);
    }

    Counts count(double dwell_s, const std::stop_token& stop, TagSink* /*tags*/) override {
        if (std::exchange(gate_is_open_, true)) {
            link_.clear();
        }
        const double steps_per_s = is_53220a_ ? 1e5 : 1e6;
        const double gate_s =
            std::max(is_53220a_ ? 1e-4 : 0, whole_steps(dwell_s, steps_per_s) / steps_per_s);
        if (gate_s != gate_s_) {
            gate_s_ = 0;  // unknown until the instrument has accepted it
            link_.send("TOT:GATE:TIME " + format_number(gate_s), stop);
            check_accepted(stop);
            gate_s_ = gate_s;
        }
        const double total = parse_keysight_total(link_.ask("READ?", gate_s, stop), link_.name());
        if (parse_number(link_.ask(fmt::format("INP{}:PROT?", input_), 0, stop)) != 0.0) {
            throw Fault(FaultKind::bad_reply,
                        link_.name() +
                            " has switched its input to 1 MΩ after an overload, so "
                            "reflections may be counted. Keep the pulses below 5 V.");
        }
        gate_is_open_ = false;
        return {gate_s, total};
    }

    Identity identity() const override {
        return {{"driver", driver_name}, {"port", port_}, {"model", model_}};
    }

private:
    void check_accepted(const std::stop_token& stop) {
        constexpr double reset_s = 2;
        const std::string error = link_.ask("SYST:ERR?", reset_s, stop);
        if (parse_number(std::string_view(error).substr(0, error.find(','))) != 0.0) {
            throw Fault(FaultKind::bad_reply,
                        fmt::format("{} refused a setting: {}. Check bench.counter.channel_a and "
                                    ".threshold_v.",
                                    link_.name(), excerpt(error)));
        }
    }

    std::string port_;
    Usbtmc link_;
    std::string model_;
    int input_;
    bool is_53220a_;
    double gate_s_ = 0.1;
    bool gate_is_open_ = false;
};

double gate_cost_s(double dwell_s) {
    if (dwell_s > longest_gate_s) {
        throw InputError(fmt::format(
            "A Keysight counter cannot make a gate of {} s. Keep scan.dwell_s to {} s or less.",
            format_number(dwell_s), longest_gate_s));
    }
    return dwell_s;
}

std::unique_ptr<Counter> open_keysight(const Settings& settings) {
    const KeysightOptions options{.port = settings.text("bench.counter.port"),
                                  .input = settings.integer("bench.counter.channel_a"),
                                  .threshold_v = settings.number("bench.counter.threshold_v"),
                                  .timeout_s = read_timeout_s(settings)};
    return make_counter({.connect = connect_to<Keysight>(options), .gate_cost_s = gate_cost_s});
}

}  // namespace

double parse_keysight_total(std::string_view answer, const std::string& name) {
    const std::optional<double> total = parse_number(trim(answer));
    if (total && *total > 9e37) {  // SCPI's "not a number"
        throw Fault(FaultKind::timeout,
                    name + " gave up on a gate. Check that its input is not overloaded.");
    }
    if (!total || *total < 0 || !is_whole(*total)) {
        throw link_fault::garbled(name, fmt::format("answered '{}' for a count", excerpt(answer)));
    }
    return *total;
}

CounterDriver keysight_driver() {
    return {.name = driver_name,
            .description = "Keysight 53220A or 53230A behind an AND gate",
            .settings = {counter_setting::port(), within(counter_setting::channel_a(), 1, 2, 1.0),
                         within(counter_setting::delay_ps(), 0, 0, 0.0),
                         usually(counter_setting::threshold_v(), 1),
                         usually(counter_setting::timeout_s(), 3)},
            .open = open_keysight,
            .find = [](const Settings&) { return find_keysights(); }};
}

}  // namespace ghostphase
