#include "core/judging/table_judge.hpp"

#include <algorithm>
#include <map>

#include "core/judging/gate_physics.hpp"

namespace ghostphase {
namespace {

double reading_of(const Record& record) {
    return record.counts.coincidences;
}

void mark_overflow_words(std::span<const Record> records, std::vector<Mark>& marks) {
    double largest = 0;
    for (const Record& record : records) {
        largest = std::max(largest,
                           is_overflow_word(reading_of(record)) ? 0 : std::abs(reading_of(record)));
    }
    // A table that was scaled to fill its range has such a value by right, among others near it.
    for (std::size_t row = 0; row < records.size(); ++row) {
        if (is_overflow_word(reading_of(records[row])) && records[row].measurement.mask != 0 &&
            reading_of(records[row]) > 3 * largest && largest > 0) {
            marks[row] = {Mishap::overflow, Grade::spoiled};
        }
    }
}

/// A run of one value, in a table that otherwise hardly ever repeats a value.
void mark_frozen_runs(std::span<const Record> records, std::vector<Mark>& marks) {
    std::vector<std::pair<std::size_t, std::size_t>> runs;
    std::map<double, std::size_t> times_seen;
    for (std::size_t first = 0, end = 0; first < records.size(); first = end) {
        while (end < records.size() && reading_of(records[end]) == reading_of(records[first])) {
            ++end;
        }
        runs.emplace_back(first, end);
        ++times_seen[reading_of(records[first])];
    }
    const auto all = static_cast<double>(runs.size());
    const auto repeated =
        std::ranges::count_if(runs, [](const auto& run) { return run.second - run.first > 1; });
    if (static_cast<double>(repeated) > 0.05 * all ||
        static_cast<double>(times_seen.size()) < 0.02 * all) {
        return;
    }
    for (const auto& [first, end] : runs) {
        // Masks without a coefficient give one value where there is no noise, here and elsewhere.
        const double chance = static_cast<double>(times_seen[reading_of(records[first])]) / all;
        constexpr std::size_t fewest_rows = 8;
        const bool spans_steps =
            records[first].measurement.step != records[end - 1].measurement.step ||
            (end - first > 1 &&
             records[first].measurement.step != records[first + 1].measurement.step);
        if (end - first >= fewest_rows && chance < 0.03 && spans_steps &&
            reading_of(records[first]) != 0) {
            std::fill_n(marks.begin() + static_cast<std::ptrdiff_t>(first) + 1, end - first - 1,
                        Mark{Mishap::frozen_counter, Grade::spoiled});
        }
    }
}

/// Steps of one mask that no field can give together, where the reference outshines most masks.
void mark_contradictions(const ScanData& data, std::vector<Mark>& marks) {
    std::map<int, std::vector<std::size_t>> rows_of;
    std::vector<double> implied;
    for (std::size_t row = 0; row < data.records.size(); ++row) {
        const Record& record = data.records[row];
        if (reading_of(record) < 0 ||
            record.measurement.step.alpha * record.measurement.step.beta < 0.1) {
            return;
        }
        if (record.measurement.mask != 0 && marks[row].is_sound()) {
            rows_of[record.measurement.mask].push_back(row);
            implied.push_back(reading_of(record) / reference_share(record.measurement));
        }
    }
    const double open = middle_of(implied);
    for (double& value : implied) {
        value = std::abs(value - open);
    }
    if (open <= 0 || middle_of(implied) > 0.15 * open) {
        return;
    }
    const double c_0 = std::sqrt(open);
    const auto step_rate = [&](std::size_t row) {
        const Record& record = data.records[row];
        return StepRate{record.measurement.step, reading_of(record), reading_of(record)};
    };
    const auto brightness = [&](std::size_t row) {
        return reading_of(data.records[row]) / reference_share(data.records[row].measurement) /
               open;
    };
    for (const auto& [mask, rows] : rows_of) {
        const auto [dimmest, brightest] = std::ranges::minmax(rows, {}, brightness);
        const bool is_dark = brightness(brightest) < 0.05;
        if (rows.size() < 2 ||
            (!is_dark &&
             gap_between_steps(step_rate(dimmest), step_rate(brightest), 0, c_0) < c_0)) {
            continue;
        }
        for (const std::size_t row : rows) {
            if (is_dark || row == brightest) {
                marks[row] = {is_dark ? Mishap::no_pairs : Mishap::steps_disagree, Grade::spoiled};
            }
        }
    }
}

}  // namespace

std::vector<Mark> judge_table(const ScanData& data) {
    std::vector<Mark> marks(data.records.size());
    constexpr std::size_t fewest_rows = 32;
    if (marks.size() >= fewest_rows) {
        mark_overflow_words(data.records, marks);
        mark_frozen_runs(data.records, marks);
        mark_contradictions(data, marks);
    }
    return marks;
}

}  // namespace ghostphase
