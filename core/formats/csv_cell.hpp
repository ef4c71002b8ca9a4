#pragma once

#include <string>
#include <string_view>

namespace ghostphase {

/// Text in quotes, which no spreadsheet takes for a formula.
inline std::string csv_text_cell(std::string_view text) {
    std::string cell = "\"";
    if (text.find_first_of("=+-@\t\r") == 0) {
        cell += '\'';
    }
    for (const char letter : text) {
        cell.append(letter == '"' ? 2 : 1, letter);
    }
    return cell + '"';
}

}  // namespace ghostphase
