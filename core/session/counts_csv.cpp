#include "core/session/counts_csv.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/base/text_encoding.hpp"
#include "core/formats/table_reader.hpp"

namespace ghostphase {
namespace {

constexpr std::array<std::string_view, 5> purpose_names = {"scan", "monitor", "trial", "retake",
                                                           "check"};
constexpr double largest_number = 1e30;

bool is_whole_row(std::string_view row, std::string_view header) {
    const auto delimiters = [](std::string_view line) {
        return std::ranges::count_if(line,
                                     [](char c) { return c == ',' || c == ';' || c == '\t'; });
    };
    if (header.ends_with("purpose")) {
        return std::ranges::any_of(
            purpose_names, [&](std::string_view name) { return trim(row).ends_with(name); });
    }
    return delimiters(row) >= delimiters(header);
}

/// Where the whole rows end. A power cut can leave zeros in place of the last blocks.
std::size_t end_of_whole_rows(std::string_view text) {
    text = text.substr(0, text.find('\0'));
    const std::size_t last_line = text.find_last_of("\r\n") + 1;
    const std::string_view header = text.substr(0, text.find_first_of("\r\n"));
    const bool whole = last_line > 0 && is_whole_row(text.substr(last_line), header);
    return whole ? text.size() : last_line;
}

/// Turns the rows of a table into records, finding the columns by name.
class RowReader {
public:
    RowReader(const TableReader& table, const std::string& source)
        : table_(table), source_(source) {}

    bool has_count() const { return table_.optional_number(coincidences_).has_value(); }
    /// Nothing if the cell is empty or holds no row number.
    std::optional<std::size_t> index() const {
        constexpr double largest_index = 1e9;
        const auto value = optional(index_);
        return value && is_whole(*value) && *value < largest_index
                   ? std::optional(static_cast<std::size_t>(*value))
                   : std::nullopt;
    }

    Record record() const {
        const double dwell_s = number(dwell_, 1e-15, largest_number);
        return {.time_s = optional(time_).value_or(0),
                .measurement = {.mask = integer(mask_),
                                .step_index = integer(step_),
                                .step = {number(alpha_, -2, 2), number(beta_, -2, 2),
                                         number(phi_, -1000, 1000)},
                                .reference = reference_ ? integer(*reference_) : 0,
                                .purpose = purpose(),
                                .dwell_s = optional(planned_dwell_).value_or(dwell_s)},
                .counts = {.dwell_s = dwell_s,
                           .coincidences = number(coincidences_, 0, largest_number),
                           .singles_a = optional(singles_a_),
                           .singles_b = optional(singles_b_),
                           .accidentals = optional(accidentals_)}};
    }

private:
    int required(std::string_view name) const {
        if (const auto column = table_.find_column(name)) {
            return *column;
        }
        throw InputError(
            fmt::format("{}: the column \"{}\" is missing. Restore the header line: {}", source_,
                        name, trim(counts_header)));
    }

    double number(int column, double minimum, double maximum) const {
        const double value = table_.number(column);
        if (value < minimum || value > maximum) {
            throw InputError(
                fmt::format("{}: {} lies outside {:g} to {:g}. Mend or remove that row.",
                            table_.place(column), value, minimum, maximum));
        }
        return value;
    }

    int integer(int column) const {
        const double value = number(column, 0, 1 << 20);
        if (!is_whole(value)) {
            throw InputError(fmt::format("{}: {} is not a whole number. Mend or remove that row.",
                                         table_.place(column), value));
        }
        return static_cast<int>(value);
    }

    std::optional<double> optional(std::optional<int> column) const {
        const auto value = column ? table_.optional_number(*column) : std::nullopt;
        const bool in_range = !value || (*value >= 0 && *value <= largest_number);
        return in_range ? value : number(*column, 0, largest_number);
    }

    Purpose purpose() const {
        const std::string_view name = purpose_ ? trim(table_.text(*purpose_)) : "";
        const auto* const found = std::ranges::find(purpose_names, name);
        return found == purpose_names.end() ? Purpose::scan
                                            : static_cast<Purpose>(found - purpose_names.begin());
    }

    const TableReader& table_;
    const std::string& source_;
    int mask_ = required("mask");
    int step_ = required("step");
    int alpha_ = required("alpha");
    int beta_ = required("beta");
    int phi_ = required("phi_rad");
    int dwell_ = required("dwell_s");
    int coincidences_ = required("coincidences");
    std::optional<int> index_ = table_.find_column("index");
    std::optional<int> time_ = table_.find_column("time_s");
    std::optional<int> reference_ = table_.find_column("reference");
    std::optional<int> singles_a_ = table_.find_column("singles_a");
    std::optional<int> singles_b_ = table_.find_column("singles_b");
    std::optional<int> accidentals_ = table_.find_column("accidentals");
    std::optional<int> planned_dwell_ = table_.find_column("planned_dwell_s");
    std::optional<int> purpose_ = table_.find_column("purpose");
};

void read_rows(std::string_view text, const std::string& source, CountsCsv& file) {
    TableReader table(text, source);
    const RowReader rows(table, source);
    // A row of ours is longer than this, so a file of empty lines cannot claim much memory.
    file.records.reserve(std::min<std::size_t>(std::ranges::count(text, '\n'), text.size() / 30));
    std::size_t missing = 0;
    std::size_t first_missing_line = 0;
    std::size_t next_index = 0;
    while (table.next_row()) {
        const std::optional<std::size_t> given = rows.index();
        const std::size_t index = given.value_or(next_index);
        next_index = index + 1;
        if (rows.has_count()) {
            const std::size_t place = file.records.size();
            file.is_as_written = file.is_as_written && given == place;
            file.records.push_back(rows.record());
            file.records.back().index = index == place ? -1 : static_cast<std::int64_t>(index);
            continue;
        }
        file.blank_rows.add(index);
        if (missing++ == 0) {
            first_missing_line = table.line();
        }
    }
    file.warnings = table.layout().warnings;
    if (missing > 0) {
        file.warnings.push_back(
            fmt::format("{}: {} rows have no count, the first on line {}. They are left out.",
                        source, missing, first_missing_line));
    }
}

}  // namespace

std::string format_counts_row(std::size_t index, const Record& record) {
    const Measurement& asked = record.measurement;
    const Counts& counts = record.counts;
    std::string row;
    row.reserve(200);
    for (const std::optional<double>& cell : std::initializer_list<std::optional<double>>{
             index, record.time_s, asked.mask, asked.step_index, asked.step.alpha, asked.step.beta,
             asked.step.phi_rad, asked.reference, counts.dwell_s, counts.coincidences,
             counts.singles_a, counts.singles_b, counts.accidentals, asked.dwell_s}) {
        if (cell) {
            row += format_number(*cell);
        }
        row += ',';
    }
    row += purpose_names.at(static_cast<std::size_t>(asked.purpose));
    row += '\n';
    return row;
}

CountsCsv parse_counts_csv(std::string bytes, const std::string& source) {
    CountsCsv file;
    const std::string_view start = std::string_view(bytes).substr(0, counts_header.size());
    file.is_as_written =
        counts_header.starts_with(start.substr(0, start.find('\0'))) &&
        (!start.starts_with('\0') || bytes.find_first_not_of('\0') == std::string::npos) &&
        !start.starts_with(std::string_view("i\0n", 3));  // UTF-16
    std::string text = file.is_as_written ? std::move(bytes) : decode_text(std::move(bytes));
    const std::size_t end = end_of_whole_rows(text);
    file.torn_end = text.substr(end);
    text.resize(end);
    file.lacks_line_end = !text.empty() && !text.ends_with('\n');
    if (!text.empty() && text != counts_header) {
        read_rows(text, source, file);
        file.is_as_written = file.is_as_written && file.warnings.empty();
    }
    return file;
}

}  // namespace ghostphase
