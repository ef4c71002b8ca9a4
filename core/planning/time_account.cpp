#include "core/planning/time_account.hpp"

#include <algorithm>

#include "core/reconstruction/statistics.hpp"

namespace ghostphase {
namespace {

/// The median, so that one pause or fault does not pass for the pace of the bench.
double recent_overhead_s(const std::vector<Record>& records) {
    constexpr std::size_t window = 64;
    std::vector<double> gaps_s;
    for (std::size_t i = std::max(records.size(), window + 1) - window; i < records.size(); ++i) {
        gaps_s.push_back(records[i].time_s - records[i - 1].time_s -
                         records[i].measurement.dwell_s);
    }
    return gaps_s.size() < 3 ? 0 : median(std::move(gaps_s));
}

}  // namespace

void TimeAccount::update(const ScanData& data) {
    if (data.records.empty()) {
        return;
    }
    for (; records_seen_ < data.records.size(); ++records_seen_) {
        nominal_sum_s_ += data.records[records_seen_].measurement.dwell_s + nominal_overhead_s_;
    }
    // Rounding in the clock must not change the plan, or a resumed scan would take another course.
    constexpr double rounding_s = 1e-5;
    const double clock_s = data.records.back().time_s;
    spent_s_ = clock_s > nominal_sum_s_ + rounding_s ? clock_s : nominal_sum_s_;
    const double observed_s = recent_overhead_s(data.records);
    overhead_s_ = observed_s > nominal_overhead_s_ + rounding_s ? observed_s : nominal_overhead_s_;
}

}  // namespace ghostphase
