#include "core/formats/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <unordered_map>

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/base/text_encoding.hpp"
#include "core/formats/limits.hpp"
#include "core/formats/numeric_array.hpp"
#include "core/formats/table_file.hpp"

namespace ghostphase {
namespace {

constexpr double no_number = std::numeric_limits<double>::quiet_NaN();

/// Counts the rows and finds the columns in use, so that the values are allocated once. A
/// delimiter at the start or the end of every line makes no column.
struct Extent {
    std::size_t rows = 0;
    int first_column = 0;
    int columns = 0;
};

Extent measure(std::string_view text, const std::string& source, const TableOptions& options) {
    TableReader reader(text, source, options);
    std::size_t rows = 0;
    int first = reader.columns();
    int end = 0;
    const auto widen = [&](auto is_used) {
        for (int column = 0; column < first; ++column) {
            first = is_used(column) ? column : first;
        }
        for (int column = reader.columns(); column > end; --column) {
            end = is_used(column - 1) ? column : end;
        }
    };
    if (!reader.header().empty()) {
        widen([&](int column) { return !reader.header()[column].empty(); });
    }
    while (reader.next_row()) {
        const std::array shape = {++rows, static_cast<std::size_t>(reader.columns())};
        checked_value_count(shape, source);
        widen([&](int column) { return !reader.text(column).empty(); });
    }
    return {rows, std::min(first, end), std::max(end - first, 0)};
}

}  // namespace

std::optional<int> Table::find_column(std::string_view name) const {
    return find_name(header, name);
}

std::optional<double> Table::optional_number(int row, int column) const {
    if (!std::isnan(values(row, column))) {
        return values(row, column);
    }
    if (!text(row, column).empty()) {
        refuse_cell(place(row, column), text(row, column));
    }
    return std::nullopt;
}

double Table::number(int row, int column) const {
    if (std::isnan(values(row, column))) {
        refuse_cell(place(row, column), text(row, column));
    }
    return values(row, column);
}

std::string_view Table::text(int row, int column) const {
    const auto cell = static_cast<std::uint32_t>(row * columns() + column);
    const auto found = std::ranges::lower_bound(text_cells, std::pair(cell, std::uint32_t{0}));
    return found != text_cells.end() && found->first == cell ? words[found->second]
                                                             : std::string_view();
}

std::string Table::place(int row, int column) const {
    return fmt::format("{}, {} {}, {}", source, lines.empty() ? "row" : "line",
                       lines.empty() ? static_cast<std::uint32_t>(row + 1) : lines[row],
                       describe_column(header, column));
}

Table read_table(const Path& file, const FileCodecs& codecs, const TableOptions& options) {
    return choose_table(read_tables(file, codecs, options), to_utf8(file), options.variable,
                        [](const Table& /*table*/) { return TableFit::whole; });
}

Table parse_table(std::string bytes, std::string source, const TableOptions& options) {
    const std::string text = decode_text(std::move(bytes));
    const Extent extent = measure(text, source, options);
    TableReader reader(text, source, options);
    Table table{.source = std::move(source),
                .values = RealImage(extent.columns, static_cast<int>(extent.rows), no_number),
                .warnings = reader.layout().warnings};
    if (!reader.header().empty()) {
        const auto first = reader.header().begin() + extent.first_column;
        table.header.assign(first, first + extent.columns);
    }
    table.lines.reserve(extent.rows);
    std::unordered_map<std::string_view, std::uint32_t> word_numbers;
    for (int row = 0; reader.next_row(); ++row) {
        table.lines.push_back(static_cast<std::uint32_t>(reader.line()));
        const std::size_t room = most_table_columns - table.gaps.size();
        table.gaps.insert(table.gaps.end(), std::min<std::size_t>(reader.empty_rows_before(), room),
                          row);
        for (int column = 0; column < extent.columns; ++column) {
            const Cell cell = reader.cell(extent.first_column + column);
            if (cell.kind == Cell::Kind::number) {
                table.values(row, column) = cell.value;
            } else if (cell.kind == Cell::Kind::text) {
                const auto [word, is_new] = word_numbers.try_emplace(
                    reader.text(extent.first_column + column), table.words.size());
                if (is_new) {
                    table.words.emplace_back(word->first);
                }
                table.text_cells.emplace_back(row * extent.columns + column, word->second);
            }
        }
    }
    return table;
}

}  // namespace ghostphase
