#include "core/formats/table_lines.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/error.hpp"
#include "core/formats/cell.hpp"
#include "core/formats/limits.hpp"

namespace ghostphase {
namespace {

bool is_blank(char letter) {
    return letter == ' ' || letter == '\t';
}

/// Where the quote that opens `text` closes; two in a row stand for one.
std::size_t closing_quote(std::string_view text) {
    std::size_t at = text.find('"', 1);
    while (at != std::string_view::npos && text.substr(at).starts_with("\"\"")) {
        at = text.find('"', at + 2);
    }
    return at;
}

/// Removes one cell from the line, but not the delimiter after it.
std::string_view take_cell(std::string_view& line, char delimiter) {
    const std::size_t quote = line.starts_with('"') ? closing_quote(line) : std::string_view::npos;
    std::size_t end = quote == std::string_view::npos ? 0 : quote;
    while (end < line.size() && line[end] != delimiter &&
           (delimiter != blanks_delimiter || line[end] != '\t')) {
        ++end;
    }
    std::string_view cell = trim_cell(line.substr(0, end));
    line.remove_prefix(end);
    if (quote != std::string_view::npos && quote + 1 == cell.size()) {
        cell = trim_cell(cell.substr(1, quote - 1));
    }
    return cell;
}

/// A comment may follow a number after a blank. Elsewhere "#" is part of a name, as in "Mask #".
std::string_view without_comment(std::string_view line) {
    const std::size_t at = line.find(" #");
    if (at == std::string_view::npos || !is_comment(line.substr(at))) {
        return line;
    }
    const std::string_view before = trim_cell(line.substr(0, at));
    return !before.empty() && is_digit(before.back()) ? before : line;
}

bool is_break(char letter) {
    return letter == '\n' || letter == '\r';
}

std::size_t next_break(std::string_view text, std::size_t from) {
    return std::find_if(text.begin() + from, text.end(), is_break) - text.begin();
}

bool borders_cell(char letter) {
    return letter == ',' || letter == ';' || letter == '\t' || letter == '|' || is_break(letter);
}

/// Where the first line ends. A quote carries it over a break only if it opens a cell and another
/// closes that cell: a stray one, such as a ditto or an inch mark, must not swallow rows.
std::size_t end_of_line(std::string_view text) {
    std::size_t end = next_break(text, 0);
    for (std::size_t at = text.substr(0, end).find('"'); at != std::string_view::npos;
         at = text.substr(0, end).find('"', at + 1)) {
        const bool opens_cell = at == 0 || borders_cell(text[at - 1]);
        if (!opens_cell) {
            continue;
        }
        const std::size_t length = closing_quote(text.substr(at));
        if (length == std::string_view::npos) {
            break;
        }
        const std::size_t close = at + length;
        if (close > end) {
            const bool is_ditto = borders_cell(text[at + 1]) && borders_cell(text[close - 1]) &&
                                  !is_break(text[close - 1]);
            const bool closes_cell = close + 1 == text.size() || borders_cell(text[close + 1]);
            if (is_ditto || !closes_cell || (text[0] != '"' && is_comment(text.substr(0, 64)))) {
                break;
            }
            end = next_break(text, close);
        }
        at = close;
    }
    return end;
}

}  // namespace

bool LineCursor::next() {
    if (rest_.empty()) {
        return false;
    }
    number_ += 1 + inner_breaks_;
    line_ = rest_.substr(0, end_of_line(rest_.substr(0, longest_line_bytes + 1)));
    inner_breaks_ = line_.find('"') == std::string_view::npos ? 0 : std::ranges::count(line_, '\n');
    if (line_.size() > longest_line_bytes) {
        refuse_long_line(source_, number_);
    }
    rest_.remove_prefix(line_.size());
    // Python's csv module ends lines with CR CR LF on Windows.
    const std::size_t ending = rest_.starts_with("\r\r\n") ? 3 : rest_.starts_with("\r\n") ? 2 : 1;
    rest_.remove_prefix(std::min(ending, rest_.size()));
    return true;
}

void LineCursor::stop_at(const char* end) {
    rest_ = rest_.substr(0, std::max<std::ptrdiff_t>(end - rest_.data(), 0));
}

void refuse_long_line(std::string_view source, std::size_t line) {
    throw InputError(fmt::format(
        "{}, line {}: the line is longer than the limit of {} MiB. Check that the file is a table.",
        source, line, longest_line_bytes >> 20));
}

bool is_comment(std::string_view line) {
    line = trim_cell(line);
    if (line.starts_with("\"# ")) {  // as a spreadsheet saves a comment that holds its delimiter
        return true;
    }
    if (line.starts_with('#')) {
        return read_cell(line.substr(0, line.find_first_of(",;\t "))).kind != Cell::Kind::missing;
    }
    return line.starts_with('%') || line.starts_with("//");
}

void split_cells(std::string_view line, char delimiter, std::vector<std::string_view>& cells) {
    cells.clear();
    line = without_comment(line);
    const bool aligned = delimiter == blanks_delimiter;
    while (cells.size() <= most_table_columns) {
        while (!line.empty() && is_blank(line[0]) && (aligned || line[0] != delimiter)) {
            line.remove_prefix(1);
        }
        const bool is_quoted = line.starts_with('"');
        const std::string_view cell = take_cell(line, delimiter);
        // NumPy prints "[ 1  2 ]".
        if (!aligned || is_quoted || cell.find_first_not_of("[]") != std::string_view::npos) {
            cells.push_back(cell);
        }
        if (line.empty()) {
            return;
        }
        line.remove_prefix(1);
    }
}

}  // namespace ghostphase
