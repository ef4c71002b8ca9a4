#include "core/judging/night.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace ghostphase {
namespace {

constexpr std::size_t most_night_points = 600;

struct Mean {
    double sum = 0;
    double weight = 0;

    void add(const std::optional<double>& amount, double share) {
        sum += amount.value_or(0);
        weight += amount ? share : 0;
    }
    void move_to(Night::Curve& curve, bool is_used) {
        curve.values.push_back(weight > 0 ? sum / weight
                                          : std::numeric_limits<double>::quiet_NaN());
        if (is_used && weight > 0) {
            curve.highest_used = std::max(curve.highest_used, sum / weight);
        }
        *this = {};
    }
};

/// Marks that would be drawn on top of each other become one.
void add_marks(Night& night, const Record& record, double begin_s, bool is_used, double least_s) {
    if (!is_used && !night.left_out.empty() && begin_s - night.left_out.back().end_s < least_s) {
        night.left_out.back().end_s = record.time_s;
    } else if (!is_used) {
        night.left_out.push_back({begin_s, record.time_s});
    }
    if (record.gap_s > 0 && !night.pauses.empty() &&
        begin_s - night.pauses.back().time_s < least_s) {
        night.pauses.back().gap_s += record.gap_s;
    } else if (record.gap_s > 0) {
        night.pauses.push_back({begin_s, record.gap_s});
    }
}

}  // namespace

Night trace_night(const ScanData& data, const Verdict& verdict, std::span<const double> gains) {
    const std::vector<Record>& records = data.records;
    const std::size_t least_rows = records.size() / most_night_points + 1;
    const double least_s = elapsed_s(data) / most_night_points / 2;
    Night night;
    night.end_s = elapsed_s(data);
    Mean singles_a;
    Mean singles_b;
    Mean coincidences;
    Mean drift;
    std::size_t used = 0;
    std::size_t rows = 0;
    bool are_used = true;
    for (std::size_t place = 0; place < records.size(); ++place) {
        const Counts& counts = records[place].counts;
        const bool is_used = verdict.is_used[place];
        singles_a.add(counts.singles_a, counts.dwell_s);
        singles_b.add(counts.singles_b, counts.dwell_s);
        coincidences.add(counts.coincidences, counts.dwell_s);
        if (is_used) {
            drift.add(used < gains.size() ? gains[used] : 1, 1);
            ++used;
        }
        are_used = are_used && is_used;
        add_marks(night, records[place], place > 0 ? records[place - 1].time_s : 0, is_used,
                  least_s);
        // A point holds whole masks, since the steps of one pass different shares.
        const bool ends_mask =
            place + 1 == records.size() || records[place + 1].measurement.step_index == 0;
        ++rows;
        if ((rows >= least_rows && ends_mask) || rows >= least_rows + 4 ||
            place + 1 == records.size()) {
            night.time_s.push_back(records[place - rows / 2].time_s);
            singles_a.move_to(night.singles_a_hz, are_used);
            singles_b.move_to(night.singles_b_hz, are_used);
            coincidences.move_to(night.coincidences_hz, are_used);
            drift.move_to(night.drift, true);
            rows = 0;
            are_used = true;
        }
    }
    return night;
}

}  // namespace ghostphase
