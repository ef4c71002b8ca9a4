#include "core/formats/table_layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/formats/limits.hpp"
#include "core/formats/table_dialect.hpp"

namespace ghostphase {
namespace {

using Cells = std::vector<std::string_view>;

/// The first lines that are neither empty nor comments.
std::vector<std::string_view> sample_lines(std::string_view text, const std::string& source) {
    std::vector<std::string_view> sample;
    std::size_t bytes = 0;
    LineCursor lines(text, source);
    while (sample.size() < 1000 && (bytes < 100'000 || sample.size() < 3) && lines.next()) {
        if (!trim_cell(lines.text()).empty() && !is_comment(lines.text())) {
            sample.push_back(lines.text());
            bytes += lines.text().size();
        }
    }
    return sample;
}

/// Tells rows from titles and headers by where the numbers stand in most lines.
class RowPattern {
public:
    RowPattern(std::span<const std::string_view> sample, const TableLayout& layout)
        : delimiter_(layout.delimiter), style_(layout.numbers) {
        std::map<std::size_t, std::size_t> numbers_by_width;
        std::vector<int> votes;
        Cells cells;
        for (const std::string_view line : sample) {
            split_cells(line, delimiter_, cells);
            const auto numbers = std::ranges::count(cells, Cell::Kind::number,
                                                    [this](auto cell) { return kind(cell); });
            if (numbers == 0) {
                continue;
            }
            numbers_by_width[cells.size()] += numbers;
            votes.resize(std::max(votes.size(), cells.size()));
            for (std::size_t i = 0; i < cells.size(); ++i) {
                votes[i] += kind(cells[i]) == Cell::Kind::text ? -1 : cells[i].empty() ? 0 : 1;
            }
        }
        std::size_t width = 0;
        std::size_t most = 0;
        for (const auto& [candidate, numbers] : numbers_by_width) {
            // A partial scan in rows has its first steps one value longer than the rest.
            if (numbers >= most || (candidate == width + 1 && width > 16)) {
                width = candidate;
                most = std::max(most, numbers);
            }
        }
        for (std::size_t i = 0; i < width; ++i) {
            is_numeric_.push_back(votes[i] > 0);
        }
    }

    int width() const { return static_cast<int>(is_numeric_.size()); }
    int numeric_width() const {
        return is_numeric_.rend() - std::find(is_numeric_.rbegin(), is_numeric_.rend(), true);
    }

    /// A row with a typing error is still a row: dropping it would shift all the others.
    bool is_row(std::string_view line) const {
        if (is_comment(line)) {
            return false;
        }
        Cells cells;
        split_cells(line, delimiter_, cells);
        int values = 0;
        int words = 0;
        for (std::size_t i = 0; i < std::min(cells.size(), is_numeric_.size()); ++i) {
            if (!is_numeric_[i] || cells[i].find_first_not_of('-') == std::string_view::npos) {
                continue;
            }
            const bool is_word = kind(cells[i]) == Cell::Kind::text && !is_mistyped(cells[i]);
            if (is_word && values == 0) {
                return false;
            }
            ++(is_word ? words : values);
        }
        const bool is_wordy_title = cells.size() > is_numeric_.size() &&
                                    kind(cells[is_numeric_.size()]) == Cell::Kind::text &&
                                    delimiter_ == blanks_delimiter;
        return (values > words && !is_wordy_title) || (width() == 1 && line == "\"\"");
    }

    /// A full line of numbers but for one word. It may be a header or a damaged row, unless the
    /// numbers count the columns.
    bool is_nearly_row(std::string_view line) const {
        Cells cells;
        split_cells(line, delimiter_, cells);
        if (cells.size() != is_numeric_.size()) {
            return false;
        }
        std::vector<double> numbers;
        for (std::size_t i = 0; i < cells.size(); ++i) {
            if (is_numeric_[i] && kind(cells[i]) == Cell::Kind::number) {
                numbers.push_back(read_cell(cells[i], style_).value);
            }
        }
        const auto skips = [](double left, double right) { return right != left + 1; };
        const bool counts_columns = numbers.size() > 1 && numbers[0] <= 1 &&
                                    std::ranges::adjacent_find(numbers, skips) == numbers.end();
        return !numbers.empty() && !counts_columns &&
               std::ssize(numbers) + 1 == std::ranges::count(is_numeric_, true);
    }

private:
    Cell::Kind kind(std::string_view cell) const { return read_cell(cell, style_).kind; }

    /// "1O5" or "12.3.4", but neither "2024-03-01", "32x32" nor "120°".
    static bool is_mistyped(std::string_view cell) {
        return is_digit(cell.front()) && is_digit(cell.back()) &&
               cell.find_first_of("-/:x_ ") == std::string_view::npos &&
               std::ranges::count(cell, '.') != 2;
    }

    char delimiter_;
    NumberStyle style_;
    std::vector<bool> is_numeric_;
};

/// In aligned text a name may hold single spaces.
Cells split_names(std::string_view line, const TableLayout& layout) {
    Cells names;
    split_cells(line, layout.delimiter, names);
    if (layout.delimiter != blanks_delimiter || layout.columns == 0 ||
        std::ssize(names) == layout.columns) {
        return names;
    }
    names.clear();
    for (line = trim(line); !line.empty() && std::ssize(names) <= layout.columns;) {
        std::size_t end = 1;
        while (end < line.size() && line[end] != '\t' && !line.substr(end).starts_with("  ")) {
            ++end;
        }
        names.push_back(line.substr(0, end));
        line = trim(line.substr(end));
    }
    return std::ssize(names) == layout.columns ? names : Cells();
}

/// A rule or a line of units, either of which may stand between the header and the rows.
bool is_decoration(const Cells& cells) {
    constexpr std::array units = {"s",   "ms", "Hz", "cps",  "1/s",
                                  "rad", "V",  "mV", "a.u.", "counts"};
    return std::ranges::all_of(cells, [&](std::string_view cell) {
        return cell.find_first_not_of("-=_+*: ") == std::string_view::npos ||
               cell.starts_with('[') || cell.starts_with('(') ||
               std::ranges::find(units, cell) != units.end();
    });
}

/// The nearest line above the rows that names their columns. NumPy writes it as a comment.
std::vector<std::string> find_header(std::span<const std::string_view> above,
                                     const TableLayout& layout) {
    Cells best;
    int best_rank = 0;
    for (std::string_view line : above) {
        const bool in_comment = is_comment(line);
        if (in_comment) {
            line.remove_prefix(std::min(line.find_first_not_of("#%/ "), line.size()));
        }
        Cells names = split_names(line, layout);
        const auto named = std::ranges::count(names, false, &std::string_view::empty);
        const bool fits = in_comment
                              ? std::ssize(names) == layout.columns
                              : 2 * named >= layout.columns && (named > 1 || names.size() == 1);
        const int rank = is_decoration(names) ? 1 : in_comment ? 2 : 3;
        if (named > 0 && fits && (rank >= best_rank)) {
            best = std::move(names);
            best_rank = rank;
        }
    }
    if (!best.empty() && layout.columns > 0) {
        best.resize(layout.columns);
    }
    return {best.begin(), best.end()};
}

/// Leaves out what follows the last row, such as a total.
void cut_footer(TableLayout& layout, const RowPattern& pattern, const std::string& source) {
    // Going backwards, the end of a cell of several lines would look like a line of its own.
    std::size_t kept = 0;
    const bool has_quotes = layout.body.find('"') != std::string_view::npos;
    for (LineCursor lines(layout.body, source); has_quotes && lines.next();) {
        if (lines.text().find('\n') != std::string_view::npos && pattern.is_row(lines.text())) {
            kept = lines.text().end() - layout.body.begin();
        }
    }
    std::string_view footer;
    for (std::size_t end = layout.body.find_last_of("\r\n");
         end != std::string_view::npos && end >= kept; end = layout.body.find_last_of("\r\n")) {
        const std::string_view line = layout.body.substr(end + 1);
        if (!line.empty() && pattern.is_row(line)) {
            break;
        }
        if (!is_comment(line) && line.find_first_not_of(",; \t\"]\x1A") != std::string_view::npos) {
            // What starts as a row does is a damaged row, which its reader will name.
            if (is_digit(line[0]) && line.find(' ') == std::string_view::npos) {
                break;
            }
            footer = line;
        }
        layout.body = layout.body.substr(0, end);
    }
    if (!footer.empty()) {
        std::string shown(trim(footer));
        std::erase(shown, '"');
        std::ranges::replace(shown, '\t', ' ');
        layout.warnings.push_back(fmt::format(
            "{}: the text after the last row was left out: \"{}\".", source, excerpt(shown)));
    }
}

TableLayout layout_with(char delimiter, std::string_view text,
                        std::span<const std::string_view> sample, const std::string& source) {
    TableLayout layout{delimiter, {0, delimiter == ';'}};
    const RowPattern pattern(sample, layout);
    layout.columns = pattern.width();
    layout.numeric_columns = pattern.numeric_width();
    if (static_cast<std::size_t>(layout.columns) > most_table_columns) {
        throw InputError(fmt::format(
            "{}: a line has more than the limit of {} columns. Check that the file is a table.",
            source, most_table_columns));
    }
    layout.body = text.substr(text.size());
    std::vector<std::string_view> above;
    std::string_view last_title;
    std::size_t last_title_number = 0;
    for (LineCursor lines(text, source); lines.next();) {
        if (pattern.is_row(lines.text())) {
            layout.body = text.substr(lines.text().data() - text.data());
            break;
        }
        if (!trim_cell(lines.text()).empty()) {
            if (above.size() == 8) {
                above.erase(above.begin());
            }
            above.push_back(lines.text());
            if (!is_comment(lines.text())) {
                last_title = lines.text();
                last_title_number = lines.number();
            }
        }
    }
    if (pattern.is_nearly_row(last_title)) {
        layout.warnings.push_back(
            fmt::format("{}, line {}: \"{}\" was taken for a title. If it is the first row, put a "
                        "number or NaN in place of its text, or all the others are shifted.",
                        source, last_title_number, excerpt(last_title)));
    }
    cut_footer(layout, pattern, source);
    layout.header = find_header(above, layout);
    layout.columns = std::max(layout.columns, static_cast<int>(layout.header.size()));
    return layout;
}

}  // namespace

TableLayout find_layout(std::string_view text, const std::string& source,
                        const TableOptions& options) {
    if (text.substr(0, 512).find('\0') != std::string_view::npos) {
        throw InputError(fmt::format(
            "{}: this is not a text table. Save it as CSV, .xlsx, .npy or .mat.", source));
    }
    const auto sample = sample_lines(text, source);
    const bool automatic = options.decimal_mark == DecimalMark::automatic;
    TableLayout layout =
        layout_with(find_delimiter(sample, options.decimal_mark), text, sample, source);
    if (automatic && layout.delimiter == ',' && layout.columns <= 2 &&
        is_one_column_of_decimal_commas(text, layout, source)) {
        layout = layout_with(blanks_delimiter, text, sample, source);
    }
    if (automatic) {
        layout.numbers.thousands_mark = find_thousands_mark(text, layout, source);
    } else {
        layout.numbers.thousands_mark = options.decimal_mark == DecimalMark::comma ? '.' : ',';
    }
    return layout;
}

}  // namespace ghostphase
