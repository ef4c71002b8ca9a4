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
                "socket or a serial number. Unset, the one that is recognised is used.",
            .names_device = true};
}

SettingSpec channel_a() {
    return {.key = "bench.counter.channel_a",
            .label = "Channel A",
            .type = SettingType::integer,
            .minimum = 0,
            .maximum = 64,
            .help =
                "The input of detector A, numbered as on the front panel; a sync input is 0. "
                "Unset, the device's first usable pair is counted."};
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
                "Full width of the coincidence window. Unset, each driver has its own. Where "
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

SettingSpec threshold_v() {
    return {.key = "bench.counter.threshold_v",
            .label = "Input threshold",
            .unit = "V",
            .minimum = -5,
            .maximum = 5,
            .help =
                "The level that a pulse must cross; negative for negative (NIM) pulses. "
                "Unset: TTL on a TDC1, 1 V on a Keysight, -0.1 V on a PicoQuant device."};
}

SettingSpec timeout_s() {
    return {.key = "bench.counter.timeout_s",
            .label = "Timeout",
            .unit = "s",
            .minimum = 0.05,
            .maximum = 3600,
            .help =
                "How late an answer may be, beyond the gate, before that is a fault. "
                "Unset: 3 s, or 10 s for a bridge.",
            .advanced = true};
}

}  // namespace counter_setting

std::vector<SettingSpec> instrument_settings(const std::vector<SettingSpec>& own) {
    using namespace counter_setting;
    std::vector<SettingSpec> all = {port(),      channel_a(), channel_b(),
                                    window_ps(), delay_ps(),  timeout_s()};
    all.insert(all.end(), own.begin(), own.end());
    return all;
}

ChannelPair read_channels(const Settings& settings, const std::string& name, ChannelPair usual,
                          ChannelRange inputs) {
    const ChannelPair channels{
        static_cast<int>(settings.optional_number("bench.counter.channel_a").value_or(usual.a)),
        static_cast<int>(settings.optional_number("bench.counter.channel_b").value_or(usual.b))};
    check_channels(channels, name, inputs);
    return channels;
}

void check_channels(ChannelPair channels, const std::string& name, ChannelRange inputs) {
    if (channels.a == channels.b || std::min(channels.a, channels.b) < inputs.first ||
        std::max(channels.a, channels.b) > inputs.last) {
        throw InputError(
            fmt::format("{} cannot count channels {} and {}. Set bench.counter.channel_a "
                        "and .channel_b to two different inputs from {} to {}.",
                        name, channels.a, channels.b, inputs.first, inputs.last));
    }
}

std::optional<double> read_threshold_v(const Settings& settings, const std::string& name,
                                       double lowest_v, double highest_v) {
    const std::optional<double> volts = settings.optional_number("bench.counter.threshold_v");
    if (volts && (*volts < lowest_v || *volts > highest_v)) {
        throw InputError(
            fmt::format("{} has no threshold of {} V. Set bench.counter.threshold_v "
                        "from {} to {}, and attenuate or invert pulses that need more.",
                        name, format_number(*volts), lowest_v, highest_v));
    }
    return volts;
}

void refuse_delay(const Settings& settings, const std::string& name,
                  const std::string& other_remedy) {
    if (settings.number("bench.counter.delay_ps") != 0) {
        throw InputError(
            fmt::format("{} cannot delay an input. Set bench.counter.delay_ps to 0 and "
                        "match the two arms with cable, about 5000 ps a metre{}{}.",
                        name, other_remedy.empty() ? "" : ", or ", other_remedy));
    }
}

CoincidenceWindow read_window(const Settings& settings, double usual_window_ps) {
    return {settings.optional_number("bench.counter.window_ps").value_or(usual_window_ps),
            settings.number("bench.counter.delay_ps")};
}

double read_timeout_s(const Settings& settings) {
    return settings.optional_number("bench.counter.timeout_s").value_or(3);
}

}  // namespace ghostphase
