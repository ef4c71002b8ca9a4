#include "drivers/counters/swabian/swabian.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "drivers/counters/bridge/bridge.hpp"
#include "drivers/counters/counter_settings.hpp"

namespace ghostphase {
namespace {

constexpr std::string_view bridge_script =
#include "swabian_bridge.inc"
    ;
/// Python would look for modules in the current folder, which may be anybody's session.
constexpr std::string_view no_current_folder =
    "import sys; sys.path = [p for p in sys.path if p]\n";

SettingSpec python_setting() {
    return {.key = "bench.counter.python",
            .label = "Python",
            .type = SettingType::text,
            .help =
                "The Python that has the package Swabian-TimeTagger. Unset: python3, or on "
                "Windows python.",
            .advanced = true,
            .may_name_files = true,
            .names_device = true};
}

std::string python_of(const Settings& settings) {
#ifdef _WIN32
    const std::string usual = "python";
#else
    const std::string usual = "python3";
#endif
    const std::string given = settings.text("bench.counter.python");
    return given.empty() ? usual : given;
}

std::unique_ptr<Counter> open_swabian_tagger(const Settings& settings) {
    const std::string name = "The Time Tagger";
    const ChannelPair channels = read_channels(settings, name);
    const CoincidenceWindow window = read_window(settings);
    const double threshold_v = settings.number("bench.counter.threshold_v");
    const int edge = threshold_v < 0 ? -1 : 1;  // the maker numbers falling edges below 0
    const std::string port = settings.text("bench.counter.port");
    const BridgeOptions options{
        .command = {python_of(settings), "-c",
                    fmt::format("{}{}", no_current_folder, bridge_script), "--driven",
                    "--serial=" + port, fmt::format("--channel-a={}", edge * channels.a),
                    fmt::format("--channel-b={}", edge * channels.b),
                    fmt::format("--window-ps={}", std::llround(window.window_ps)),
                    fmt::format("--delay-ps={}", std::llround(window.delay_ps)),
                    "--threshold-v=" + format_number(threshold_v)},
        .name = name,
        .identity = {{"driver", "swabian"},
                     {"port", port.empty() ? "the first one" : port},
                     {"window_ps", format_number(window.window_ps)}},
        .timeout_s = read_timeout_s(settings),
        .says_when_ready = true};
    const auto connect = [options](const std::stop_token& stop) {
        try {
            return connect_bridge(options, stop);
        } catch (const Fault& fault) {
            if (std::string_view(fault.what()).find("cannot be started") == std::string::npos) {
                throw;
            }
            throw Fault(
                FaultKind::unavailable,
                fmt::format("{} needs Python, but '{}' cannot be started. Install Python 3, "
                            "or set bench.counter.python to it.",
                            options.name, excerpt(options.command[0])));
        }
    };
    return make_counter(
        {.connect = connect, .abilities = {.delay = true, .singles = true}, .window = window});
}

}  // namespace

CounterDriver swabian_driver() {
    return {.name = "swabian",
            .description = "Swabian Instruments Time Tagger, through its Python package",
            .settings = instrument_settings(
                {.channels = {1, 64}, .usual_channels = {1, 2}, .usual_window_ps = 2000.0},
                {within(counter_setting::threshold_v(), -2.5, 2.5, 0.5), python_setting()}),
            .open = open_swabian_tagger};
}

}  // namespace ghostphase
