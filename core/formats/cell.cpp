#include "core/formats/cell.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <optional>
#include <string>

#include "core/base/text.hpp"

namespace ghostphase {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t longest_number = 400;
constexpr std::array wide_spaces = {"\u00A0"sv, "\u202F"sv, "\u2009"sv, "\u200B"sv, "\uFEFF"sv};

char lower_case(char letter) {
    return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
}

bool means_missing(std::string_view text) {
    constexpr std::array words = {
        ""sv,      "nan"sv,   "-nan"sv,    "na"sv,       "n/a"sv,    "<na>"sv,   "null"sv,
        "none"sv,  "-"sv,     "--"sv,      "\u2013"sv,   "\u2014"sv, "?"sv,      "missing"sv,
        "inf"sv,   "-inf"sv,  "+inf"sv,    "infinity"sv, "#n/a"sv,   "#nv"sv,    "#div/0!"sv,
        "#num!"sv, "#ref!"sv, "#value!"sv, "#wert!"sv,   "#zahl!"sv, "#name?"sv, "np.nan"sv};
    return std::ranges::any_of(words, [text](std::string_view word) {
        return std::ranges::equal(text, word, {}, lower_case);
    });
}

/// What is left of "[np.float64(2.62)" or ="2.62" once Python's and Excel's wrapping is off.
std::string_view unwrap(std::string_view text) {
    constexpr std::array wrappers = {"np."sv, "numpy."sv, "array("sv, "tensor("sv};
    while (true) {
        text.remove_prefix(std::min(text.find_first_not_of("[({ '\"="), text.size()));
        const std::size_t bracket = text.find('(');
        if (bracket == std::string_view::npos ||
            std::ranges::none_of(wrappers, [&](auto name) { return text.starts_with(name); })) {
            return text.substr(0, text.find_last_not_of("])} '\"") + 1);
        }
        text.remove_prefix(bracket);
    }
}

void replace_all(std::string& text, std::string_view from, std::string_view to) {
    for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at)) {
        text.replace(at, from.size(), to);
    }
}

std::optional<double> read_spelled_number(std::string_view spelled, NumberStyle style) {
    std::string text(spelled);
    replace_all(text, "\u2212", "-");
    replace_all(text, "\u2019", "'");
    for (const std::string_view space : wide_spaces) {
        replace_all(text, space, "'");
    }
    if (style.spaces_group) {
        std::ranges::replace(text, ' ', '\'');
    }
    for (const char mark : {'\'', ',', '.'}) {
        const std::size_t first = text.find(mark);
        if (first == std::string::npos) {
            continue;
        }
        const std::size_t end = text.find_first_not_of(std::string("+-0123456789") + mark, first);
        const bool more_marks = text.find_first_of(",.", first + 1) != std::string::npos;
        const bool may_group = mark == '\'' || more_marks ||
                               (mark == style.thousands_mark && end == std::string::npos &&
                                text.size() == spelled.size());
        if (may_group && has_digit_groups(std::string_view(text).substr(0, end), mark)) {
            std::erase(text, mark);
            break;
        }
    }
    std::ranges::replace(text, ',', '.');
    std::ranges::replace_if(text, [](char c) { return c == 'D' || c == 'd'; }, 'e');  // Fortran
    return parse_number(text);
}

}  // namespace

Cell read_cell(std::string_view text, NumberStyle style) {
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error == std::errc{} && end == text.data() + text.size() && std::isfinite(value) &&
        (style.thousands_mark != '.' || !has_digit_groups(text, '.'))) {
        return {Cell::Kind::number, value};
    }
    if (text.size() > longest_number) {
        return {Cell::Kind::text};
    }
    text = trim_cell(text);
    // To an accountant (0.5) is negative, and to anyone else it is not.
    if (text.starts_with('(') && text.ends_with(')') &&
        text.find('(', 1) == std::string_view::npos) {
        return {Cell::Kind::text};
    }
    text = unwrap(text);
    if (std::ranges::any_of(text, is_digit)) {
        if (const auto number = read_spelled_number(text, style)) {
            return {Cell::Kind::number, *number};
        }
    }
    return {means_missing(text) ? Cell::Kind::missing : Cell::Kind::text};
}

bool has_digit_groups(std::string_view text, char mark) {
    if (text.starts_with('-') || text.starts_with('+')) {
        text.remove_prefix(1);
    }
    if (text.size() < 5 || text.size() % 4 == 0 || text[0] == '0') {
        return false;
    }
    for (std::size_t i = 0; i < text.size(); ++i) {
        if ((text.size() - i) % 4 == 0 ? text[i] != mark : !is_digit(text[i])) {
            return false;
        }
    }
    return true;
}

std::string_view trim_cell(std::string_view text) {
    const auto is_plain = [](char letter) { return letter > ' ' && letter < 0x7F; };
    while (!text.empty() && !(is_plain(text.front()) && is_plain(text.back()))) {
        const std::size_t length = text.size();
        text = trim(text);
        for (const std::string_view space : wide_spaces) {
            text.remove_prefix(text.starts_with(space) ? space.size() : 0);
            text.remove_suffix(text.ends_with(space) ? space.size() : 0);
        }
        if (text.size() == length) {
            break;
        }
    }
    return text;
}

bool same_name(std::string_view first, std::string_view second) {
    const auto plain = [](std::string_view name) {
        std::string letters(name);
        replace_all(letters, wide_spaces[0], "");
        std::erase_if(letters, [](char letter) {
            return letter == ' ' || letter == '_' || letter == '\n' || letter == '\r';
        });
        std::ranges::transform(letters, letters.begin(), lower_case);
        return letters;
    };
    return plain(first.substr(0, longest_number)) == plain(second.substr(0, longest_number));
}

}  // namespace ghostphase
