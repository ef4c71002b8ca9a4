#include "core/import/readings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/formats/limits.hpp"
#include "core/formats/numeric_array.hpp"
#include "core/formats/table_labels.hpp"
#include "core/import/column_choice.hpp"

namespace ghostphase {
namespace {

constexpr double missing = std::numeric_limits<double>::quiet_NaN();
/// Squares of readings must stay finite through every method.
constexpr double largest_reading = 1e30;

/// Collects the values, and says once which of them are missing.
class Collector {
public:
    explicit Collector(Readings& readings) : readings_(&readings) {}

    void add(const Sheet& sheet, int row, int column) {
        const double value = sheet.reading(row, column);
        if (std::abs(value) > largest_reading) {
            throw InputError(
                fmt::format("{}: {:g} is no reading, but perhaps an instrument's mark for an "
                            "overload. Write NaN for a missing value.",
                            sheet.place(row, column), value));
        }
        if (std::isnan(value) && missing_count_++ == 0) {
            first_missing_ = sheet.place(row, column);
        }
        readings_->values.push_back(value);
    }

    void add_gap(const Table& table, int next_row, std::size_t count) {
        if (missing_count_ == 0) {
            first_missing_ =
                fmt::format("{}, line {}", table.source, table.lines[next_row - 1] + 1);
        }
        missing_count_ += count;
        readings_->values.insert(readings_->values.end(), count, missing);
    }

    void finish() const {
        if (missing_count_ > 0) {
            readings_->warnings.push_back(fmt::format(
                "{}: a value is missing ({} in all). Each counts as a measurement not taken.",
                first_missing_, missing_count_));
        }
    }

private:
    Readings* readings_;
    std::size_t missing_count_ = 0;
    std::string first_missing_;
};

bool is_matrix(const Table& table, int steps, const ScanLength& length,
               const ImportOptions& options) {
    if (options.arrangement != Arrangement::automatic) {
        return options.arrangement == Arrangement::matrix;
    }
    if (table.array_shape.size() > 2) {
        return true;
    }
    const Labels labels = find_labels(table);
    const int side = table.rows() - labels.rows;
    const bool is_numbered_list = side == 2 && column_counts_up(table, 0) && options.size != 2;
    return steps == 1 && options.columns.empty() && side == table.columns() - labels.columns &&
           !is_numbered_list && length.completed_by(static_cast<std::size_t>(side) * side, 1);
}

/// One rectangle, or an array with one for each step along its first or its last axis.
void read_matrices(const Table& table, Readings& readings) {
    const auto& shape = table.array_shape;
    const auto steps = static_cast<std::size_t>(readings.steps);
    const bool steps_last = shape.size() == 3 && shape[2] == steps;
    if (steps > 1 ? shape.size() != 3 || (shape[0] != steps && !steps_last) : shape.size() > 2) {
        throw InputError(fmt::format(
            "{}: {} values are not one matrix for each of {} steps. Check --protocol, or give one "
            "file for each step.",
            table.source,
            shape.empty() ? fmt::format("{} x {}", table.rows(), table.columns())
                          : describe_shape(shape),
            steps));
    }
    const Labels labels = find_labels(table);
    const Sheet sheet(table, steps > 1 && !steps_last, labels.rows);
    Collector collector(readings);
    for (int row = 0; row < sheet.rows(); ++row) {
        for (int column = labels.columns; column < sheet.columns(); ++column) {
            collector.add(sheet, row, column);
        }
    }
    collector.finish();
    readings.description = "a matrix of readings, taken row by row";
}

bool is_transposed(const Table& table, int steps, const ImportOptions& options) {
    if (options.arrangement != Arrangement::automatic) {
        return options.arrangement == Arrangement::columns;
    }
    return table.columns() > table.rows() && table.columns() > steps + 1 &&
           (table.rows() <= steps + 1 || table.columns() > 32);
}

/// Whether the first row is a header of numbers, such as "0, 120, 240" or pandas' ",0,1,2".
bool starts_with_numeric_header(const Sheet& sheet, int steps, const ScanLength& length) {
    const auto is_complete = [&](int rows) {
        return length.completed_by(rows, 1) || length.completed_by(rows, steps);
    };
    if (sheet.table().lines.empty() || sheet.transposed() || !sheet.table().header.empty() ||
        sheet.rows() < 2) {
        return false;
    }
    const int first = std::isnan(sheet.peek(0, 0)) && sheet.columns() > 1 ? 1 : 0;
    const double start = sheet.peek(0, first);
    const double step = first + 1 < sheet.columns() ? sheet.peek(0, first + 1) - start : 1;
    for (int column = first; column < sheet.columns(); ++column) {
        if (!(std::abs(sheet.peek(0, column) - start - step * (column - first)) < 0.01 * step)) {
            return false;
        }
    }
    const bool has_index = first == 1 && column_counts_up(sheet.table(), 0, 1);
    return (start == 0 || (start == 1 && step == 1)) &&
           (has_index || (is_complete(sheet.rows() - 1) && !is_complete(sheet.rows())));
}

Sheet orient(const Table& table, int steps, const ScanLength& length,
             const ImportOptions& options) {
    if (is_transposed(table, steps, options)) {
        return {table, true, has_no_numbers(table, 0) && !table.text(0, 0).empty() ? 1 : 0};
    }
    return {table, false, starts_with_numeric_header(Sheet(table, false), steps, length) ? 1 : 0};
}

/// Whether the empty rows come at even distances all the way down, as between blocks.
bool gaps_are_spacing(const Table& table) {
    std::vector<int> gaps = table.gaps;
    gaps.erase(std::unique(gaps.begin(), gaps.end()), gaps.end());
    for (std::size_t i = 0; i < gaps.size(); ++i) {
        if (gaps[i] != gaps[0] * static_cast<std::int64_t>(i + 1)) {
            return false;
        }
    }
    return gaps.size() > 2 && table.rows() - gaps.back() <= gaps[0];
}

/// Without mask numbers an empty row may be a lost reading, and passing over it would give every
/// later reading to the wrong mask. Only the length can tell.
bool gaps_are_missing_rows(const Sheet& sheet, std::size_t per_row, int steps,
                           const ScanLength& length) {
    const Table& table = sheet.table();
    if (table.gaps.empty() || sheet.transposed() ||
        length.completed_by(sheet.rows() * per_row, steps) || gaps_are_spacing(table)) {
        return false;
    }
    if (length.completed_by((sheet.rows() + table.gaps.size()) * per_row, steps)) {
        return true;
    }
    throw InputError(fmt::format(
        "{}, line {}: the line is empty and the scan is not complete, so it is unclear whether a "
        "reading is missing there. Delete the line, or write NaN for each missing value.",
        table.source, table.lines[table.gaps[0] - 1] + 1));
}

std::vector<int> read_mask_numbers(const Sheet& sheet, int column, int rows_per_mask) {
    std::vector<int> numbers;
    for (int row = 0; row < sheet.rows(); ++row) {
        const double value = sheet.reading(row, column);
        if (!(value >= 0 && value <= most_table_values && is_whole(value))) {
            throw InputError(fmt::format("{}: this is no mask number. Write a whole number from 0.",
                                         sheet.place(row, column)));
        }
        if (row % rows_per_mask == 0) {
            numbers.push_back(static_cast<int>(value));
        } else if (value != numbers.back()) {
            throw InputError(
                fmt::format("{}: mask {} should have {} readings in a row. Check --protocol, and "
                            "write NaN for a missing value.",
                            sheet.place(row, column), numbers.back(), rows_per_mask));
        }
    }
    return numbers;
}

std::string describe_choice(const Sheet& sheet, const ColumnChoice& choice, bool in_time_order) {
    std::vector<std::string> numbers(choice.readings.size());
    std::ranges::transform(choice.readings, numbers.begin(),
                           [](int c) { return std::to_string(c + 1); });
    std::string text =
        fmt::format("readings in {}{} {}{}", sheet.column_word(), numbers.size() > 1 ? "s" : "",
                    join(numbers), in_time_order ? " in time order" : "");
    if (choice.mask_numbers) {
        text +=
            fmt::format(", mask numbers in {} {}", sheet.column_word(), *choice.mask_numbers + 1);
    }
    return text;
}

void read_columns(const Sheet& sheet, const ScanLength& length, const ImportOptions& options,
                  Readings& readings) {
    ColumnChoice choice = choose_columns(sheet, readings.steps, options);
    const std::size_t per_row = choice.readings.size();
    const int rows_per_mask = readings.steps / static_cast<int>(per_row);
    if (choice.mask_numbers && rows_per_mask > 1 && sheet.counts_up(*choice.mask_numbers)) {
        choice.mask_numbers.reset();  // it numbers the readings
    }
    if (choice.mask_numbers) {
        readings.mask_numbers = read_mask_numbers(sheet, *choice.mask_numbers, rows_per_mask);
    }
    const Table& table = sheet.table();
    const bool fill_gaps =
        !choice.mask_numbers && gaps_are_missing_rows(sheet, per_row, readings.steps, length);
    auto gap = fill_gaps ? table.gaps.begin() : table.gaps.end();
    Collector collector(readings);
    for (int row = 0; row < sheet.rows(); ++row) {
        for (; gap != table.gaps.end() && *gap == row + table.rows() - sheet.rows(); ++gap) {
            collector.add_gap(table, *gap, per_row);
        }
        for (const int column : choice.readings) {
            collector.add(sheet, row, column);
        }
    }
    collector.finish();
    readings.description = describe_choice(sheet, choice, rows_per_mask > 1);
}

}  // namespace

std::optional<std::size_t> ScanLength::completed_by(std::size_t readings, int steps) const {
    const std::size_t spare =
        static_cast<std::size_t>(std::max(lag, 0) + steps - 1) / steps * steps;
    std::vector<std::size_t> counts = mask_counts;
    for (std::size_t side = 2; mask_counts.empty() && side <= largest_hadamard_size; side *= 2) {
        counts.push_back(side * side);
    }
    for (const std::size_t count : counts) {
        if (readings >= count * steps && readings <= count * steps + spare) {
            return count;
        }
    }
    return std::nullopt;
}

Readings find_readings(const Table& table, int steps, const ScanLength& length,
                       const ImportOptions& options) {
    if (std::ranges::all_of(table.values, [](double value) { return std::isnan(value); })) {
        refuse_as_empty(table);
    }
    Readings readings{.source = table.source, .steps = steps, .warnings = table.warnings};
    if (is_matrix(table, steps, length, options)) {
        read_matrices(table, readings);
    } else {
        read_columns(orient(table, steps, length, options), length, options, readings);
    }
    return readings;
}

}  // namespace ghostphase
