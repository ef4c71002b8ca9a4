#include "app/tag_options.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/base/text.hpp"

namespace ghostphase {
namespace {

std::optional<int> parse_channel(std::string_view text) {
    const auto number = parse_number(trim(text));
    if (!number || !is_whole(*number) || std::abs(*number) > 1e6) {
        return std::nullopt;
    }
    return static_cast<int>(*number);
}

}  // namespace

std::vector<Option> with_tag_file_options(std::vector<Option> options, bool channels_required) {
    options.push_back({.name = "--channels",
                       .value_name = "A,B",
                       .help = "The two detectors' channels, as on the front panel; sync is 0",
                       .required = channels_required});
    options.push_back({.name = "--format",
                       .value_name = "NAME",
                       .help = "The tag file's format, if its content does not tell",
                       .choices = tag_format_names()});
    options.push_back({.name = "--tick-ps",
                       .value_name = "PS",
                       .help = "The unit of time in a qutools file (1; a quTAU's is about 81)"});
    return options;
}

TagFileOptions read_tag_file_options(const Arguments& arguments) {
    const std::string text = arguments.text("--channels").value_or("");
    const std::size_t comma = text.find(',');
    const auto channel_a = parse_channel(text.substr(0, comma));
    const auto channel_b = parse_channel(comma == std::string::npos ? "" : text.substr(comma + 1));
    if (!channel_a || !channel_b) {
        throw InputError(fmt::format(
            "--channels takes two channel numbers with a comma between, such as 1,2, not \"{}\".",
            excerpt(text)));
    }
    return {.channel_a = *channel_a,
            .channel_b = *channel_b,
            .format = arguments.text("--format").value_or(""),
            .tick_ps = arguments.number("--tick-ps", 0.01, 1e6)};
}

std::vector<Option> with_window_options(std::vector<Option> options) {
    options.push_back({.name = "--window-ps",
                       .value_name = "W",
                       .help = "The full width of the coincidence window",
                       .required = true});
    options.push_back({.name = "--delay-ps",
                       .value_name = "D",
                       .help = "The delay of B after A (0 for a file; a session keeps its own)"});
    options.push_back({.name = "--accidentals-offset-ps",
                       .value_name = "PS",
                       .help = "How much later the window for accidentals lies (1 µs, or whole "
                               "periods of a pulsed pump)"});
    options.push_back({.name = "--pump-rate-hz",
                       .value_name = "HZ",
                       .help = "The rate of a pulsed pump, or 0 for a continuous one (found in the "
                               "tags)"});
    return options;
}

CoincidenceWindow read_window(const Arguments& arguments, double usual_delay_ps) {
    const CoincidenceWindow window{
        .window_ps = *arguments.number("--window-ps", 0, max_delay_ps),
        .delay_ps =
            arguments.number("--delay-ps", -max_delay_ps, max_delay_ps).value_or(usual_delay_ps),
        .accidentals_offset_ps =
            arguments.number("--accidentals-offset-ps", -max_delay_ps, max_delay_ps),
        .pump_rate_hz = arguments.number("--pump-rate-hz", 0, 1e11)};
    if (window.accidentals_offset_ps &&
        std::abs(*window.accidentals_offset_ps) <= window.window_ps) {
        throw InputError(
            "--accidentals-offset-ps must be larger than --window-ps, or true pairs would be "
            "counted as accidentals.");
    }
    return window;
}

}  // namespace ghostphase
