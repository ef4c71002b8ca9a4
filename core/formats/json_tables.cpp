#include "core/formats/json_tables.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <map>

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/formats/json_tape.hpp"
#include "core/formats/limits.hpp"

namespace ghostphase {
namespace {

using JsonKind = JsonTape::Kind;
using Places = std::vector<std::size_t>;

/// A record that holds more than this is no row, but holds tables of its own.
constexpr std::size_t most_values_in_record = 256;

class JsonTableFinder {
public:
    JsonTableFinder(const JsonTape& tape, const std::string& source)
        : tape_(tape), source_(source) {}

    std::vector<NamedTable> find() {
        search(0, "", {});
        join_lists(tables_, source_);
        return std::move(tables_);
    }

private:
    JsonKind kind(std::size_t at) const { return tape_.values[at].kind; }
    bool is_scalar(std::size_t at) const { return kind(at) <= JsonKind::text; }
    std::size_t size(std::size_t at) const { return tape_.values[at].end - at; }

    /// Those of a list, or of an object whose keys count from 0 or 1, as pandas writes a column.
    std::optional<Places> items(std::size_t at) const {
        const Places members = is_scalar(at) ? Places() : tape_.children(at);
        if (kind(at) != JsonKind::object || members.size() < 2) {
            return kind(at) == JsonKind::array ? std::optional(members) : std::nullopt;
        }
        Places by_number(members.size() + 1);
        for (const std::size_t member : members) {
            const double number = parse_number(tape_.key(member)).value_or(-1);
            if (number < 0 || number > static_cast<double>(members.size()) || !is_whole(number)) {
                return std::nullopt;
            }
            by_number[static_cast<std::size_t>(number)] = member;
        }
        by_number.erase(by_number.front() == 0 ? by_number.begin() : by_number.end() - 1);
        return std::ranges::count(by_number, 0) == 0 ? std::optional(by_number) : std::nullopt;
    }

    /// A number in quotes is a number.
    Cell cell(std::size_t at) const {
        const double number = tape_.values[at].number;
        return kind(at) == JsonKind::text
                   ? read_cell(tape_.text(at))
                   : Cell{std::isnan(number) ? Cell::Kind::missing : Cell::Kind::number, number};
    }

    /// False unless the value is a full rectangle of numbers.
    bool fill(std::size_t at, std::size_t depth, NumericArray& array) const {
        if (is_scalar(at)) {
            const Cell found = cell(at);
            array.real.push_back(found.kind == Cell::Kind::number
                                     ? found.value
                                     : std::numeric_limits<double>::quiet_NaN());
            return depth == array.shape.size() && found.kind != Cell::Kind::text;
        }
        const std::optional<Places> list = items(at);
        if (list && depth == array.shape.size() && array.real.empty()) {
            array.shape.push_back(list->size());
        }
        return list && !list->empty() && depth < array.shape.size() &&
               list->size() == array.shape[depth] &&
               std::ranges::all_of(
                   *list, [&](std::size_t item) { return fill(item, depth + 1, array); });
    }

    /// `header` is a list of names beside the value.
    void search(std::size_t at, const std::string& name, const std::vector<std::string>& header) {
        const std::optional<Places> list = items(at);
        if (NumericArray array; list && fill(at, 0, array)) {
            add(name, [&](const std::string& source) {
                Table table = to_table(array, source);
                if (array.shape.size() == 2 && std::ssize(header) == table.columns()) {
                    table.header = header;
                }
                return table;
            });
        } else if (list && are_rows(*list)) {
            add(name, [&](const std::string& source) { return read_rows(*list, header, source); });
        } else if (!is_scalar(at)) {
            const Places members = tape_.children(at);
            const std::vector<std::string> names = header_among(members);
            for (std::size_t index = 0; index < members.size(); ++index) {
                const std::string leaf = kind(at) == JsonKind::array
                                             ? std::to_string(index + 1)
                                             : excerpt(tape_.key(members[index]));
                search(members[index], name.empty() ? leaf : fmt::format("{}/{}", name, leaf),
                       names);
            }
        }
    }

    void add(const std::string& name, const std::function<Table(const std::string&)>& read) {
        if (tables_.size() == most_tables_in_file) {
            throw InputError(
                fmt::format("{}: the file holds more than the limit of {} lists. Save "
                            "the table as one list of rows.",
                            source_, most_tables_in_file));
        }
        tables_.push_back(read_part(name, source_, read));
        value_count_ += tables_.back().table.values.size();
        checked_value_count(std::span(&value_count_, 1), source_);
    }

    std::vector<std::string> texts_in(std::size_t at) const {
        std::vector<std::string> texts;
        for (const std::size_t item : kind(at) == JsonKind::array ? tape_.children(at) : Places()) {
            if (!is_scalar(item) || cell(item).kind != Cell::Kind::text) {
                return {};
            }
            texts.push_back(excerpt(tape_.text(item)));
        }
        return texts;
    }

    std::vector<std::string> header_among(const Places& members) const {
        for (const std::size_t member : members) {
            if (same_name(tape_.key(member), "columns") || same_name(tape_.key(member), "header")) {
                return texts_in(member);
            }
        }
        return {};
    }

    bool are_rows(const Places& list) const {
        const auto is_row = [&](std::size_t at) {
            return size(at) <= most_values_in_record ||
                   (kind(at) == JsonKind::array && size(at) == tape_.children(at).size() + 1);
        };
        const auto is_word = [&](std::size_t at) {
            return is_scalar(at) && cell(at).kind != Cell::Kind::number;
        };
        return list.size() > 1 && std::ranges::all_of(list, is_row) &&
               !std::ranges::all_of(list, is_word);
    }

    /// Each scalar of a row, under the name of its column.
    void flatten(std::size_t at, const std::string& name,
                 std::vector<std::pair<std::string, std::size_t>>& cells) const {
        if (is_scalar(at)) {
            cells.emplace_back(name, at);
            return;
        }
        int number = 0;
        for (const std::size_t member : tape_.children(at)) {
            const std::string leaf =
                kind(at) == JsonKind::array ? std::to_string(++number) : excerpt(tape_.key(member));
            flatten(member, name.empty() ? leaf : fmt::format("{} {}", name, leaf), cells);
        }
    }

    /// Records, or lists that are ragged or hold words. The first may name the columns.
    Table read_rows(std::span<const std::size_t> rows, std::vector<std::string> header,
                    const std::string& source) const {
        if (std::vector<std::string> names = texts_in(rows[0]); !names.empty()) {
            header = std::move(names);
            rows = rows.subspan(1);
        }
        Table table{.source = source};
        std::map<std::string, int> columns;
        std::vector<std::pair<int, std::size_t>> placed;  // each cell's column
        std::vector<std::size_t> row_ends;
        std::vector<std::pair<std::string, std::size_t>> cells;
        for (const std::size_t row : rows) {
            cells.clear();
            flatten(row, "", cells);
            for (const auto& [name, at] : cells) {
                if (name.empty() && !is_scalar(rows[0]) && cell(at).kind == Cell::Kind::missing) {
                    continue;  // null for a whole row
                }
                const auto [column, is_new] = columns.try_emplace(name, columns.size());
                if (is_new) {
                    table.header.push_back(name);
                }
                placed.emplace_back(column->second, at);
            }
            row_ends.push_back(placed.size());
            checked_value_count(std::array{rows.size(), columns.size()}, source);
        }
        if (kind(rows[0]) != JsonKind::object) {
            table.header = header.size() == columns.size() ? header : std::vector<std::string>();
        }
        table.values = RealImage(static_cast<int>(columns.size()), static_cast<int>(rows.size()),
                                 std::numeric_limits<double>::quiet_NaN());
        for (std::size_t index = 0, row = 0; index < placed.size(); ++index) {
            while (index >= row_ends[row]) {
                ++row;
            }
            store(placed[index].second, row * columns.size() + placed[index].first, table);
        }
        std::ranges::sort(table.text_cells);
        return table;
    }

    void store(std::size_t at, std::size_t place, Table& table) const {
        if (const Cell found = cell(at); found.kind == Cell::Kind::number) {
            table.values[place] = found.value;
        } else if (found.kind == Cell::Kind::text) {
            table.text_cells.emplace_back(place, table.words.size());
            table.words.push_back(excerpt(tape_.text(at)));
        }
    }

    const JsonTape& tape_;
    const std::string& source_;
    std::vector<NamedTable> tables_;
    std::size_t value_count_ = 0;
};

}  // namespace

std::optional<std::vector<NamedTable>> parse_json_tables(std::string_view text,
                                                         const std::string& source) {
    std::string_view start = trim(text);
    while (start.starts_with("//") || start.starts_with('#') || start.starts_with("```")) {
        start = trim(start.substr(std::min(start.find('\n'), start.size())));
    }
    // Mathematica's lists start with a brace too, and a title or a unit may with a bracket.
    const std::string_view second = trim(start.substr(std::min<std::size_t>(start.size(), 1)));
    const bool has_objects = start.starts_with('{')
                                 ? second.starts_with('"') || second.starts_with("//")
                                 : start.starts_with('[') && second.starts_with('{');
    if (!has_objects && !start.starts_with('[')) {
        return std::nullopt;
    }
    const JsonTape tape = parse_json_tape(text, source);
    if (tape.error.empty()) {
        return JsonTableFinder(tape, source).find();
    }
    if (has_objects) {
        throw InputError(fmt::format("{}: {}. Mend the JSON there, or copy the file again.", source,
                                     tape.error));
    }
    return std::nullopt;
}

}  // namespace ghostphase
