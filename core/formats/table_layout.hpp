#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/formats/cell.hpp"
#include "core/formats/table_lines.hpp"

namespace ghostphase {

enum class DecimalMark { automatic, point, comma };

/// What the user may say about a file that does not speak for itself.
struct TableOptions {
    DecimalMark decimal_mark = DecimalMark::automatic;
    /// Which sheet, variable or dataset of a file that has several; by default the only one that
    /// fits.
    std::string variable{};
};

/// How a text table is written, and where in the text its rows are.
struct TableLayout {
    char delimiter = ',';
    NumberStyle numbers;
    int columns = 0;
    int numeric_columns = 0;  ///< up to the last column of numbers
    std::vector<std::string> header;
    std::string_view body;  ///< from the first row to the last
    std::vector<std::string> warnings;
};

/// Throws InputError for what is no text, or can be read in two ways.
TableLayout find_layout(std::string_view text, const std::string& source,
                        const TableOptions& options);

}  // namespace ghostphase
