#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/measurement/scan_data.hpp"

namespace ghostphase {

/// A row of counts.csv that the picture does not use.
struct LeftOut {
    std::size_t index = 0;
    std::string reason;
};

/// What judging makes of a scan. It follows from the rows, and the choices made by hand, alone.
struct Verdict {
    /// From this place among the records on, the rates are these multiples of the first ones.
    struct Era {
        std::size_t place = 0;
        Gain gain;
    };

    std::vector<LeftOut> left_out;  ///< by rising index
    std::vector<bool> is_used;      ///< for each record
    std::vector<Era> eras;          ///< empty if the bench never changed
    /// Planned measurements that are left out and have not been taken again.
    std::size_t missing_measurements = 0;
    /// "5 of 512 gates left out: blocked beam or dead laser (rows 100 to 104)."
    std::string line;
    std::vector<std::string> warnings;
};

/// With `reject_outliers` off, only rows that were chosen by hand are left out.
Verdict judge(const ScanData& data, bool reject_outliers = true);

/// The rows that the picture uses, with their gains. Nothing if that is `data` as it stands.
std::optional<ScanData> accepted_rows(const ScanData& data, const Verdict& verdict);
/// Both steps, for whoever needs only the rows.
ScanData accepted_rows(ScanData data, bool reject_outliers = true);

}  // namespace ghostphase
