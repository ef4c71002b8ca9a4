#include "core/formats/table_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <utility>

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/base/text_encoding.hpp"
#include "core/formats/file_kind.hpp"
#include "core/formats/json_tables.hpp"
#include "core/formats/limits.hpp"
#include "core/formats/npy.hpp"

namespace ghostphase {
namespace {

/// What follows the last of these in a name is the table's own.
constexpr std::string_view group_marks = "/.";

std::size_t leaf_start(std::string_view name) {
    // A dot between digits is part of a number, as in "phase_2.09".
    for (std::size_t at = name.size(); at > 0; --at) {
        if (name[at - 1] == '/' ||
            (name[at - 1] == '.' && at < name.size() && !is_digit(name[at]))) {
            return at;
        }
    }
    return 0;
}

/// A key by which "phase_90" comes before "phase_180".
std::string counting_order(std::string_view name) {
    constexpr std::size_t widest_number = 12;
    std::string key;
    while (!name.empty()) {
        const auto digits = std::min(name.find_first_not_of("0123456789"), name.size());
        if (digits > 0 && !key.ends_with('.')) {
            key.append(widest_number - std::min(digits, widest_number), '0');
        }
        key += name.substr(0, std::max<std::size_t>(digits, 1));
        name.remove_prefix(std::max<std::size_t>(digits, 1));
    }
    return key;
}

bool names_tell_order(const std::vector<std::string>& names) {
    return std::ranges::count_if(names, [](const std::string& name) {
               return std::ranges::any_of(name, is_digit) ||
                      name.find("cos") != std::string::npos ||
                      name.find("sin") != std::string::npos;
           }) >= 2;
}

NamedTable join_columns(const std::vector<const NamedTable*>& lists, const std::string& group,
                        const std::string& source) {
    NamedTable joined;
    Table& table = joined.table;
    table.values = RealImage(static_cast<int>(lists.size()), lists[0]->table.rows());
    for (int column = 0; column < table.columns(); ++column) {
        const NamedTable& list = *lists[column];
        joined.members.push_back(list.name);
        table.header.push_back(list.name.substr(leaf_start(list.name)));
        for (int row = 0; row < table.rows(); ++row) {
            table.values(row, column) = list.table.values[row];
        }
    }
    joined.name = group + join(table.header, "+");
    table.source = fmt::format("{} [{}]", source, excerpt(joined.name));
    return joined;
}

/// Variables and datasets come in no order that their writer chose, unlike the fields of records.
std::vector<NamedTable> tables_of(std::vector<NumericArray> arrays, const std::string& source) {
    std::vector<NamedTable> tables;
    for (NumericArray& array : arrays) {
        tables.push_back(read_part(array.name, source, [&](const std::string& part_source) {
            return to_table(array, part_source);
        }));
        tables.back().is_in_order = array.has_place_in_record;
        array = {};
    }
    join_lists(tables, source);
    return tables;
}

std::vector<NamedTable> tables_of(std::vector<PackedTable> parts, const std::string& source,
                                  const TableOptions& options) {
    std::vector<NamedTable> tables;
    std::size_t values = 0;
    for (PackedTable& part : parts) {
        tables.push_back(read_part(part.name, source, [&](const std::string& part_source) {
            if (part.bytes.starts_with("\x93NUMPY")) {
                return to_table(parse_npy(std::exchange(part.bytes, {}), part_source), part_source);
            }
            const bool has_points = part.is_sheet && options.decimal_mark == DecimalMark::automatic;
            return parse_table(std::move(part.bytes), part_source,
                               {has_points ? DecimalMark::point : options.decimal_mark});
        }));
        values += tables.back().table.values.size();
        checked_value_count(std::span(&values, 1), source);
    }
    join_lists(tables, source);
    return tables;
}

}  // namespace

std::vector<NamedTable> read_tables(const Path& file, const FileCodecs& codecs,
                                    const TableOptions& options) {
    const std::string source = to_utf8(file);
    std::vector<NamedTable> one(1);
    switch (file_kind(file)) {
        case FileKind::npy:
            one[0].table =
                to_table(parse_npy(read_file(file, largest_table_bytes), source), source);
            return one;
        case FileKind::mat:
            return tables_of(codecs.read_mat(file), source);
        case FileKind::hdf5:
            return tables_of(codecs.read_hdf5(file, options.variable), source);
        case FileKind::zip:
            return tables_of(codecs.unpack_tables(file), source, options);
        case FileKind::picture:
            throw InputError(fmt::format(
                "{}: this is a picture. Name a table: text, JSON, .xlsx, .npy, .npz, .mat or HDF5.",
                source));
        case FileKind::text:
            break;
    }
    std::string text = decode_text(read_table_bytes(file, options));
    if (auto tables = parse_json_tables(text, source)) {
        return std::move(*tables);
    }
    one[0].table = parse_table(std::move(text), source, options);
    return one;
}

NamedTable read_part(const std::string& name, const std::string& source,
                     const std::function<Table(const std::string& part_source)>& read) {
    NamedTable part{name};
    try {
        part.table = read(name.empty() ? source : fmt::format("{} [{}]", source, excerpt(name)));
    } catch (const InputError& error) {
        part.problem = error.what();
    }
    return part;
}

Table to_table(const NumericArray& array, std::string source) {
    if (std::ranges::any_of(array.imaginary, [](double part) { return std::abs(part) > 0; })) {
        throw InputError(fmt::format(
            "{}: the array is complex. Save real numbers, such as its phase or its modulus.",
            source));
    }
    Table table{.source = std::move(source), .array_shape = array.shape};
    std::erase(table.array_shape, 1);
    if (!array.real.empty()) {
        const std::size_t rows = table.array_shape.empty() ? 1 : table.array_shape[0];
        table.values =
            RealImage(static_cast<int>(array.real.size() / rows), static_cast<int>(rows));
        std::ranges::transform(array.real, table.values.begin(), [](double value) {
            return std::isfinite(value) ? value : std::numeric_limits<double>::quiet_NaN();
        });
    }
    return table;
}

void join_lists(std::vector<NamedTable>& tables, const std::string& source) {
    std::map<std::pair<std::string, int>, std::vector<const NamedTable*>> sets;
    for (const NamedTable& list : tables) {
        if (list.table.array_shape.size() == 1 && list.table.rows() > 1) {
            sets[{list.name.substr(0, leaf_start(list.name)), list.table.rows()}].push_back(&list);
        }
    }
    std::vector<NamedTable> joined;
    for (auto& [key, lists] : sets) {
        if (lists.size() < 2) {
            continue;
        }
        const bool are_in_order = lists[0]->is_in_order;
        if (!are_in_order) {
            // Steps have numbers in their names, and the columns that lead them mostly have none.
            std::ranges::stable_sort(lists, {}, [](const NamedTable* list) {
                const std::string leaf = list->name.substr(leaf_start(list->name));
                const bool is_step = std::ranges::any_of(leaf, is_digit) ||
                                     leaf.starts_with("cos") || leaf.starts_with("sin");
                return std::pair(is_step, counting_order(leaf));
            });
        }
        Table& table = joined.emplace_back(join_columns(lists, key.first, source)).table;
        if (!are_in_order && !names_tell_order(table.header)) {
            table.warnings.push_back(fmt::format(
                "{}: these lists were put side by side in the order of their names. If the steps "
                "had another order, give it with --columns.",
                table.source));
        }
    }
    std::ranges::move(joined, std::back_inserter(tables));
}

bool may_mean(std::string_view wanted, std::string_view name) {
    wanted = trim(wanted);
    wanted.remove_prefix(wanted.starts_with('/') ? 1 : 0);
    wanted.remove_suffix(wanted.ends_with('/') ? 1 : 0);
    const bool is_inside = name.size() > wanted.size() &&
                           group_marks.find(name[wanted.size()]) != std::string_view::npos &&
                           same_name(name.substr(0, wanted.size()), wanted);
    return is_inside || same_name(wanted, name) || same_name(wanted, name.substr(leaf_start(name)));
}

}  // namespace ghostphase
