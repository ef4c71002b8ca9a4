#pragma once

#include <stop_token>

#include "core/lab/lab_services.hpp"
#include "core/lab/series.hpp"

namespace ghostphase {

/// A row for each scan of a series: its settings, how it went, and what was measured on it.
struct SeriesTable {
    std::shared_ptr<const nlohmann::ordered_json> rows;  ///< objects, which may lack keys

    /// The heading and the rows, with numbers rounded for reading.
    std::vector<std::vector<std::string>> as_text() const;
};

/// Measures the finished sessions that have not been measured yet, and writes the whole table
/// anew. A scan that cannot be measured says why in its row. Throws Fault(disk) or Cancelled.
SeriesTable write_series_table(const Series& series, const LabServices& services,
                               const std::stop_token& stop = {});

}  // namespace ghostphase
