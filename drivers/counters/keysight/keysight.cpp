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
constexpr int product_53230a = 0x1907;
constexpr double longest_gate_s = 1000;

struct KeysightOptions {
    std::string port;
    int input = 1;
    double threshold_v = 0;
    double timeout_s = 0;
};

/// Only the 53230A's product number is known. Without one, any instrument of the maker may be it.
std::vector<FoundCounter> find_keysights() {
    std::vector<FoundCounter> known;
    std::vector<FoundCounter> possible;
    for (const UsbDeviceInfo& info : list_usb_devices()) {
        if (!usbtmc_interface(info)) {
            continue;
        }
        if (info.vendor_id == agilent_id && info.product_id == product_53230a) {
            known.push_back({driver_name, info.socket, "Keysight 53230A"});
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
          is_53220a_(model_.find("53220A,") != std::string::npos) {
        if (!is_53220a_ && model_.find("53230A,") == std::string::npos) {
            throw link_fault::other_device(link_.name(), model_);
        }
        // The instrument's own timeout survives a reset, and would end long gates.
        for (const char* command : {"*RST", "*CLS", "SYST:TIM INF"}) {
            link_.send(command, stop);
        }
        link_.send(fmt::format("CONF:TOT:TIM {},(@{})", format_number(gate_s_), options.input),
                   stop);
        // After CONF, which switches to an automatic level that fails at low rates.
        const std::string slope = options.threshold_v < 0 ? "SLOP NEG" : "SLOP POS";
        for (const std::string& setting :
             std::vector<std::string>{"IMP 50", "COUP DC", "RANG 5", slope,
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
    refuse_delay(settings, "A Keysight counter");
    const KeysightOptions options{
        .port = settings.text("bench.counter.port"),
        .input = static_cast<int>(settings.optional_number("bench.counter.channel_a").value_or(1)),
        .threshold_v = settings.optional_number("bench.counter.threshold_v").value_or(1),
        .timeout_s = read_timeout_s(settings)};
    if (options.input != 1 && options.input != 2) {
        throw InputError(fmt::format(
            "A Keysight counter cannot total input {}. Set bench.counter.channel_a to the one that "
            "the AND gate feeds: 1 or 2.",
            options.input));
    }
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
            .settings = {counter_setting::port(), counter_setting::channel_a(),
                         counter_setting::delay_ps(), counter_setting::threshold_v(),
                         counter_setting::timeout_s()},
            .open = open_keysight,
            .find = [](const Settings&) { return find_keysights(); }};
}

}  // namespace ghostphase
