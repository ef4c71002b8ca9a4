#include "drivers/counters/counter_settings.hpp"

#include <fmt/core.h>

#include "core/base/error.hpp"
#include "core/base/text.hpp"

namespace ghostphase {
namespace counter_setting {

SettingSpec port() {
    return {.key = "bench.counter.port",
            .label = "Port",
            .type = SettingType::text,
            .help =
                "Where the counter is, as `ghostphase devices` lists it: a serial port, a USB "
                "socket, a serial number or a network address. Unset, the one that is recognised "
                "is used.",
            .names_device = true};
}

SettingSpec channel_a() {
    return {.key = "bench.counter.channel_a",
            .label = "Channel A",
            .type = SettingType::integer,
            .minimum = 0,
            .maximum = 64,
            .help = "The input of detector A, numbered as on the front panel; a sync input is 0."};
}

SettingSpec channel_b() {
    SettingSpec spec = channel_a();
    spec.key = "bench.counter.channel_b";
    spec.label = "Channel B";
    spec.help = "The input of detector B, numbered like that of A.";
    return spec;
}

SettingSpec window_ps() {
    return {.key = "bench.counter.window_ps",
            .label = "Coincidence window",
            .unit = "ps",
            .minimum = 1,
            .maximum = 1e9,
            .help =
                "Full width of the coincidence window. Where "
                "the hardware fixes the window, this only serves to estimate accidentals."};
}

SettingSpec delay_ps() {
    return {.key = "bench.counter.delay_ps",
            .label = "Delay of B",
            .unit = "ps",
            .default_value = 0.0,
            .minimum = -1e9,
            .maximum = 1e9,
            .help =
                "How long after A's click its partner reaches input B. "
                "`ghostphase calibrate delay` measures it."};
}

SettingSpec pump_rate_hz() {
    return {.key = "bench.counter.pump_rate_hz",
            .label = "Pump's pulse rate",
            .unit = "Hz",
            .minimum = 0,
            .maximum = 1e11,
            .help =
                "The rate of a pulsed pump, on which the accidentals depend; 0 for a continuous "
                "one. Unset, it is found in the time tags, and without tags taken as continuous."};
}

SettingSpec threshold_v() {
    return {.key = "bench.counter.threshold_v",
            .label = "Input threshold",
            .unit = "V",
            .minimum = -5,
            .maximum = 5,
            .help =
                "The level that a pulse must cross; negative for negative (NIM) pulses. "
                "A TDC1 and a quTAU take TTL without it."};
}

SettingSpec timeout_s() {
    return {.key = "bench.counter.timeout_s",
            .label = "Timeout",
            .unit = "s",
            .minimum = 0.05,
            .maximum = 3600,
            .help = "How late an answer may be, beyond the gate, before that is a fault.",
            .advanced = true};
}

SettingSpec library() {
    return {.key = "bench.counter.library",
            .label = "Maker's library",
            .type = SettingType::text,
            .help =
                "The file of PicoQuant's or qutools' library. Unset, it is looked for under its "
                "usual names, where the system looks for libraries.",
            .advanced = true,
            .may_name_files = true,
            .names_device = true};
}

std::vector<SettingSpec> all() {
    return {port(),         channel_a(),   channel_b(), window_ps(), delay_ps(),
            pump_rate_hz(), threshold_v(), timeout_s(), library()};
}

}  // namespace counter_setting

SettingSpec usually(SettingSpec spec, double usual) {
    spec.default_value = usual;
    return spec;
}

SettingSpec within(SettingSpec spec, double minimum, double maximum, SettingValue usual) {
    spec.minimum = minimum;
    spec.maximum = maximum;
    spec.default_value = std::move(usual);
    return spec;
}

std::vector<SettingSpec> instrument_settings(const InstrumentInputs& inputs,
                                             const std::vector<SettingSpec>& own) {
    using namespace counter_setting;
    const auto [first, last] = inputs.channels;
    std::vector<SettingSpec> specs = {
        port(),
        within(channel_a(), first, last, static_cast<double>(inputs.usual_channels.a)),
        within(channel_b(), first, last, static_cast<double>(inputs.usual_channels.b)),
        within(window_ps(), 1, inputs.widest_window_ps, inputs.usual_window_ps),
        within(delay_ps(), 0 - inputs.longest_delay_ps, inputs.longest_delay_ps, 0.0),
        pump_rate_hz(),
        usually(timeout_s(), 3)};
    specs.insert(specs.end(), own.begin(), own.end());
    return specs;
}

void check_driver_ranges(const Settings& settings, const std::vector<SettingSpec>& specs,
                         const std::string& name) {
    for (const SettingSpec& spec : specs) {
        const auto* value = std::get_if<double>(&settings.value(spec.key));
        if (value == nullptr || (*value >= spec.minimum && *value <= spec.maximum)) {
            continue;
        }
        std::string_view remedy;
        if (spec.key == counter_setting::delay_ps().key) {
            remedy = ", and match the two arms with cable, about 5000 ps a metre";
        } else if (spec.key == counter_setting::threshold_v().key) {
            remedy = ", and attenuate or invert pulses that need more";
        }
        throw InputError(fmt::format(
            "{} cannot take {} for \"{}\". Set {} to {}{}.", name, format_number(*value),
            spec.label, spec.key,
            spec.minimum == spec.maximum ? format_number(spec.minimum) : describe_allowed(spec),
            remedy));
    }
}

ChannelPair read_channels(const Settings& settings, const std::string& name) {
    const ChannelPair channels{settings.integer("bench.counter.channel_a"),
                               settings.integer("bench.counter.channel_b")};
    if (channels.a == channels.b) {
        throw InputError(
            fmt::format("{} cannot count channel {} against itself. Set bench.counter.channel_a "
                        "and .channel_b to two different inputs.",
                        name, channels.a));
    }
    return channels;
}

void check_channels(ChannelPair channels, const std::string& name, ChannelRange inputs) {
    if (std::min(channels.a, channels.b) < inputs.first ||
        std::max(channels.a, channels.b) > inputs.last) {
        throw InputError(
            fmt::format("{} cannot count channels {} and {}. Set bench.counter.channel_a "
                        "and .channel_b to two different inputs from {} to {}.",
                        name, channels.a, channels.b, inputs.first, inputs.last));
    }
}

CoincidenceWindow read_window(const Settings& settings) {
    return {.window_ps = settings.optional_number("bench.counter.window_ps").value_or(0),
            .delay_ps = settings.number("bench.counter.delay_ps"),
            .pump_rate_hz = settings.optional_number("bench.counter.pump_rate_hz")};
}

double read_timeout_s(const Settings& settings) {
    return settings.number("bench.counter.timeout_s");
}

}  // namespace ghostphase
