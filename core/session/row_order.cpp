#include "core/session/row_order.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace ghostphase {
namespace {

struct RowFaults {
    RowSet missing;
    RowSet copied;
    RowSet clashing;  ///< one index, but different contents
};

/// `records` are sorted, and each has its index.
std::vector<Record> without_copies(const std::vector<Record>& records, RowFaults& faults) {
    // A column of equal numbers must not cost the square of its length.
    constexpr std::ptrdiff_t most_compared = 16;
    std::vector<Record> kept;
    kept.reserve(records.size());
    for (const Record& record : records) {
        const auto index = static_cast<std::size_t>(record.index);
        const bool is_taken = !kept.empty() && kept.back().index == record.index;
        if (is_taken && std::find(kept.end() - std::min(std::ssize(kept), most_compared),
                                  kept.end(), record) != kept.end()) {
            faults.copied.add(index);
            continue;
        }
        if (is_taken) {
            faults.clashing.add(index);
        }
        kept.push_back(record);
    }
    return kept;
}

void sort_by_index(std::vector<Record>& records, RowFaults& faults) {
    for (std::size_t place = 0; place < records.size(); ++place) {
        records[place].index = static_cast<std::int64_t>(row_index(records, place));
    }
    std::ranges::stable_sort(records, {}, &Record::index);
    records = without_copies(records, faults);
    std::size_t expected = 0;
    for (std::size_t place = 0; place < records.size(); ++place) {
        Record& record = records[place];
        const auto index = static_cast<std::size_t>(record.index);
        if (index > expected) {
            faults.missing.add(expected, index - 1);
            record.gap_s = least_gap_s;
        }
        expected = index + 1;
        record.index = index == place ? -1 : record.index;
    }
}

}  // namespace

std::vector<std::string> restore_row_order(ScanData& data, std::size_t rows_written,
                                           const std::string& source) {
    std::vector<Record>& records = data.records;
    RowFaults faults;
    if (std::ranges::any_of(records, [](const Record& record) { return record.index >= 0; })) {
        sort_by_index(records, faults);
    }
    const std::size_t end = records.empty() ? 0 : row_index(records, records.size() - 1) + 1;
    if (end < rows_written) {
        faults.missing.add(end, rows_written - 1);
    }
    faults.missing.remove(data.blank_rows);

    std::vector<std::string> warnings;
    const auto warn = [&](const RowSet& rows, std::string_view what) {
        if (!rows.empty()) {
            warnings.push_back(fmt::format("{}: by the column index, {} {} {}", source,
                                           rows.describe(), rows.size() == 1 ? "is" : "are", what));
        }
    };
    warn(faults.missing, "missing. The picture is made from the rest.");
    warn(faults.copied, "doubled. Each is used once.");
    warn(faults.clashing,
         "doubled, with different contents. All are used: remove any that was not measured.");
    return warnings;
}

}  // namespace ghostphase
