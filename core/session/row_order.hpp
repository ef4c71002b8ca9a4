#pragma once

#include <string>
#include <vector>

#include "core/measurement/scan_data.hpp"

namespace ghostphase {

/// Undoes what a spreadsheet or an editor can do to counts.csv: the records come back in the order
/// of their `index`, and a copy of a row counts once. `rows_written` is how many the scan wrote, or
/// 0 if that is unknown. Returns warnings that name the missing and the doubled rows.
std::vector<std::string> restore_row_order(ScanData& data, std::size_t rows_written,
                                           const std::string& source);

}  // namespace ghostphase
