#include "core/import/column_choice.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/base/error.hpp"
#include "core/base/text.hpp"

namespace ghostphase {
namespace {

std::string list_columns(const Sheet& sheet) {
    constexpr int most_listed = 12;
    std::vector<std::string> entries;
    for (int column = 0; column < std::min(sheet.columns(), most_listed); ++column) {
        if (const std::string name = sheet.name(column); !name.empty()) {
            entries.push_back(fmt::format("{} \"{}\"", column + 1, excerpt(name)));
        }
    }
    return entries.empty() ? fmt::format("1 to {}", sheet.columns()) : join(entries);
}

/// By number from 1, else by name.
int named_column(const Sheet& sheet, const std::string& wanted) {
    const auto number = parse_number(wanted);
    if (number && *number >= 1 && *number <= sheet.columns() && is_whole(*number)) {
        return static_cast<int>(*number) - 1;
    }
    for (int column = 0; column < sheet.columns(); ++column) {
        if (!wanted.empty() && same_name(sheet.name(column), wanted)) {
            return column;
        }
    }
    throw InputError(fmt::format("{0}: there is no {1} \"{2}\". Its {1}s are {3}.",
                                 sheet.table().source, sheet.column_word(), excerpt(wanted),
                                 list_columns(sheet)));
}

/// Whole numbers that start low and hardly repeat within one pass, unlike readings.
bool holds_mask_numbers(const Sheet& sheet, int column, int rows_per_mask) {
    std::set<double> seen;
    double largest = 0;
    int count = 0;
    for (int row = 0; row < sheet.rows(); row += rows_per_mask) {
        const double value = sheet.peek(row, column);
        if (std::isnan(value)) {
            continue;
        }
        if (value < 0 || !is_whole(value)) {
            return false;
        }
        if (row > 0 && value == sheet.peek(0, column) && std::ssize(seen) == count && count >= 4 &&
            largest <= count) {
            return true;  // a second pass begins
        }
        largest = std::max(largest, value);
        count += value > 1 || !seen.contains(value) ? 1 : 0;  // the open mask may come again
        seen.insert(value);
    }
    return !seen.empty() && *seen.begin() <= 1 && std::ssize(seen) >= 0.99 * count &&
           3 * count * rows_per_mask >= sheet.rows();
}

bool rises_throughout(const Sheet& sheet, int column) {
    for (int row = 1; row < sheet.rows(); ++row) {
        if (!(sheet.peek(row, column) > sheet.peek(row - 1, column))) {
            return false;
        }
    }
    return sheet.rows() >= 16;
}

std::vector<int> mentioning(const Sheet& sheet, std::vector<int> columns,
                            std::initializer_list<std::string_view> words) {
    std::erase_if(columns, [&](int column) { return !mentions(sheet.name(column), words); });
    return columns;
}

std::vector<int> readings_by_name(const Sheet& sheet, const std::vector<int>& candidates, int steps,
                                  const ImportOptions& options) {
    const auto cosine = mentioning(sheet, candidates, {"cos", "cosine"});
    const auto sine = mentioning(sheet, candidates, {"sin", "sine"});
    if (options.protocol.starts_with("cos-sin") && steps == 2 && cosine.size() == 1 &&
        sine.size() == 1 && cosine != sine) {
        return {cosine[0], sine[0]};
    }
    if (options.protocol == "cos" && cosine.size() == 1) {
        return {cosine[0]};
    }
    const auto coincidences =
        mentioning(sheet, candidates, {"coincidences", "coincidence", "coinc"});
    return std::ssize(coincidences) == steps ? coincidences : std::vector<int>();
}

/// Names and times of day are not readings.
std::vector<int> candidate_columns(const Sheet& sheet) {
    std::vector<int> columns;
    for (int column = 0; column < sheet.columns(); ++column) {
        if (sheet.has_numbers(column)) {
            columns.push_back(column);
        }
    }
    return columns;
}

/// Takes the leading columns that number the masks or give the time out of `candidates`.
std::optional<int> take_leading_columns(const Sheet& sheet, std::vector<int>& candidates, int steps,
                                        int rows_per_mask) {
    std::optional<int> numbers;
    while (candidates.size() > 1) {
        const int first = candidates.front();
        const bool is_spare = std::ssize(candidates) > steps / rows_per_mask;
        const bool is_named = !numbers && mentions(sheet.name(first), {"mask", "pattern"});
        const bool is_time = mentions(sheet.name(first), {"time", "timestamp", "t"});
        if ((sheet.counts_up(first) && (is_spare || sheet.rows() >= 8)) ||
            (is_spare && !is_time &&
             (is_named || holds_mask_numbers(sheet, first, rows_per_mask)))) {
            numbers = first;
        } else if (!is_spare || !(is_time || rises_throughout(sheet, first))) {
            break;
        }
        candidates.erase(candidates.begin());
    }
    return numbers;
}

/// Whether the first column gives each mask's number once for each of its steps.
bool is_long_form(const Sheet& sheet, int column, int steps) {
    for (int row = 0; row < sheet.rows(); ++row) {
        if (sheet.peek(row, column) != sheet.peek(row - row % steps, column)) {
            return false;
        }
    }
    return steps > 1 && sheet.rows() >= 4 * steps && holds_mask_numbers(sheet, column, steps);
}

bool holds_step_numbers(const Sheet& sheet, int column, int steps) {
    for (int row = 0; row < sheet.rows(); ++row) {
        if (sheet.peek(row, column) != sheet.peek(0, column) + row % steps) {
            return false;
        }
    }
    return true;
}

}  // namespace

bool mentions(std::string_view name, std::initializer_list<std::string_view> words) {
    constexpr std::string_view letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    while (!name.empty()) {
        const std::string_view word = name.substr(0, name.find_first_not_of(letters));
        if (std::ranges::any_of(words, [&](auto wanted) { return same_name(word, wanted); })) {
            return true;
        }
        name.remove_prefix(std::min(word.size() + 1, name.size()));
    }
    return false;
}

ColumnChoice choose_columns(const Sheet& sheet, int steps, const ImportOptions& options) {
    ColumnChoice choice;
    for (const std::string& wanted : options.columns) {
        choice.readings.push_back(named_column(sheet, wanted));
    }
    if (options.mask_column) {
        choice.mask_numbers = named_column(sheet, *options.mask_column);
    }
    std::vector<int> candidates = candidate_columns(sheet);
    const bool long_form = !candidates.empty() && is_long_form(sheet, candidates[0], steps);
    if (choice.mask_numbers) {
        std::erase(candidates, *choice.mask_numbers);
    } else {
        choice.mask_numbers = take_leading_columns(sheet, candidates, steps, long_form ? steps : 1);
        if (choice.mask_numbers && std::ranges::count(choice.readings, *choice.mask_numbers) > 0) {
            choice.mask_numbers.reset();
        }
    }
    if (long_form && candidates.size() > 1 && holds_step_numbers(sheet, candidates[0], steps)) {
        candidates.erase(candidates.begin());
    }
    if (choice.readings.empty()) {
        choice.readings = readings_by_name(sheet, candidates, long_form ? 1 : steps, options);
    }
    if (choice.readings.empty()) {
        choice.readings = candidates;
    }
    for (const int column : mentioning(sheet, candidates, {"mask", "pattern"})) {
        if (!options.mask_column && std::ranges::count(choice.readings, column) == 0 &&
            holds_mask_numbers(sheet, column, 1)) {
            choice.mask_numbers = column;
        }
    }
    if (choice.readings.size() != 1 && std::ssize(choice.readings) != steps) {
        throw InputError(fmt::format(
            "{0}: there are {1} {2}s of readings, but the protocol {3} takes {4} from this file. "
            "Check --protocol, or choose with --columns among {5}.{6}",
            sheet.table().source, choice.readings.size(), sheet.column_word(), options.protocol,
            steps, list_columns(sheet),
            sheet.columns() == 2 && !sheet.table().lines.empty()
                ? " If a comma there is a decimal mark, give --decimal comma."
                : ""));
    }
    return choice;
}

}  // namespace ghostphase
