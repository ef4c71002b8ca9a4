#pragma once

#include <cmath>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace ghostphase {

inline bool is_whole(double value) {
    return value == std::trunc(value);
}

/// The shortest text that reads back as the same number, with a decimal point in any locale.
std::string format_number(double value);
/// A finite number that fills the whole text, with a decimal point in any locale.
std::optional<double> parse_number(std::string_view text);
/// For people: "42 s", "16 min 40 s", "7 h 05 min".
std::string format_duration(double duration_s);

std::string_view trim(std::string_view text);
std::string join(std::span<const std::string> parts, std::string_view separator = ", ");
/// The candidate with the fewest edits from `word`; empty if there are none.
std::string nearest_word(std::string_view word, std::span<const std::string> candidates);
/// Foreign text made fit for a message: short, and without control characters.
std::string excerpt(std::string_view text);

}  // namespace ghostphase
