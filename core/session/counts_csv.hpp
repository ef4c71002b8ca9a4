#pragma once

#include <string>
#include <vector>

#include "core/measurement/record.hpp"
#include "core/measurement/row_set.hpp"

namespace ghostphase {

/// `purpose` comes last because a word shows whether it is whole, and a number does not.
inline constexpr std::string_view counts_header =
    "index,time_s,mask,step,alpha,beta,phi_rad,reference,dwell_s,coincidences,singles_a,singles_b,"
    "accidentals,planned_dwell_s,purpose\n";

inline constexpr std::size_t largest_counts_bytes = std::size_t{2} << 30;

/// One line, whose numbers read back exactly.
std::string format_counts_row(std::size_t index, const Record& record);

struct CountsCsv {
    std::vector<Record> records;
    /// What a crash left of the last line.
    std::string torn_end;
    /// The last row is whole, but for its line end.
    bool lacks_line_end = false;
    /// Nothing has rewritten the file, so more rows can be appended.
    bool is_as_written = true;
    std::vector<std::string> warnings;
    /// Those that have no count.
    RowSet blank_rows{};
};

/// Also reads the file after a spreadsheet has saved it. `source` names it in an InputError.
CountsCsv parse_counts_csv(std::string bytes, const std::string& source);

}  // namespace ghostphase
