#include "core/judging/retakes.hpp"

#include <algorithm>
#include <deque>

namespace ghostphase {
namespace {

/// For each planned row that is left out, the accepted retake that stands in for it.
std::map<std::size_t, std::optional<std::size_t>> stand_ins(std::span<const Record> records,
                                                            std::span<const Mark> marks) {
    std::map<std::size_t, std::optional<std::size_t>> found;
    std::map<GateKey, std::deque<std::size_t>> waiting;
    for (std::size_t row = 0; row < records.size(); ++row) {
        const Measurement& gate = records[row].measurement;
        if (marks[row].is_left_out() && is_planned(records[row])) {
            found[row] = std::nullopt;
            waiting[key_of(gate)].push_back(row);
        } else if (gate.purpose == Purpose::retake && !marks[row].is_left_out()) {
            if (std::deque<std::size_t>& rows = waiting[key_of(gate)]; !rows.empty()) {
                found[rows.front()] = row;
                rows.pop_front();
            }
        }
    }
    return found;
}

}  // namespace

std::vector<Mark> with_hand_choices(std::vector<Mark> marks, const ScanData& data) {
    for (std::size_t place = 0; place < marks.size() && !data.by_hand.empty(); ++place) {
        const std::size_t index = row_index(data.records, place);
        if (data.by_hand.left_out.contains(index)) {
            marks[place] = {Mishap::by_hand, Grade::spoiled};
        } else if (data.by_hand.restored.contains(index)) {
            marks[place] = {};
        }
    }
    return marks;
}

std::vector<Verdict::Era> eras_of(const ScanData& data, const GateJudge& judge) {
    const std::vector<BenchChange>& changes = judge.changes();
    if (changes.empty()) {
        return {};
    }
    std::vector<Mark> marks = with_hand_choices(judge.marks(), data);
    for (Mark& mark : marks) {
        mark.grade = mark.is_left_out() ? Grade::spoiled : mark.grade;
    }
    std::vector<Verdict::Era> eras;
    Gain gain;
    for (std::size_t k = 0; k < changes.size(); ++k) {
        const Divide divide{data.records, marks, k > 0 ? changes[k - 1].row : 0, changes[k].row,
                            k + 1 < changes.size() ? changes[k + 1].row : marks.size()};
        gain.pairs *= std::clamp(pair_factor(divide).value_or(changes[k].factor.pairs), 0.1, 10.0);
        gain.singles_a *= judge.arms_are_swapped() ? 1 : changes[k].factor.singles_a;
        eras.push_back({changes[k].row, gain});
    }
    return eras;
}

std::vector<std::size_t> rows_to_retake(std::span<const Record> records,
                                        std::span<const Mark> marks, bool odd_too) {
    std::vector<std::size_t> rows;
    if (std::ranges::all_of(marks, &Mark::is_sound)) {
        return rows;
    }
    for (const auto& [row, stand_in] : stand_ins(records, marks)) {
        if (!stand_in) {
            rows.push_back(row);
        }
    }
    std::map<GateKey, std::size_t> odd_rows;
    for (std::size_t row = 0; row < marks.size() && odd_too; ++row) {
        if (marks[row].grade == Grade::odd && records[row].measurement.purpose != Purpose::check &&
            odd_rows.try_emplace(key_of(records[row].measurement), row).second) {
            rows.push_back(row);
        }
    }
    return rows;
}

std::vector<Record> planned_rows(std::span<const Record> records, std::span<const Mark> marks,
                                 std::span<const Verdict::Era> eras) {
    const auto replaced = stand_ins(records, marks);
    std::vector<Record> planned;
    planned.reserve(records.size());
    double lost_s = 0;
    for (std::size_t row = 0; row < records.size(); ++row) {
        if (marks[row].is_left_out()) {
            lost_s += records[row].time_s - (row > 0 ? records[row - 1].time_s : 0);
        }
        if (is_planned(records[row])) {
            const std::size_t counted =
                marks[row].is_left_out() ? replaced.at(row).value_or(row) : row;
            const auto era = std::ranges::upper_bound(eras, counted, {}, &Verdict::Era::place);
            planned.push_back(records[row]);
            planned.back().counts = records[counted].counts;
            planned.back().gain = era == eras.begin() ? Gain() : (era - 1)->gain;
        }
        if (!planned.empty()) {
            planned.back().time_s = records[row].time_s - lost_s;
        }
    }
    return planned;
}

}  // namespace ghostphase
