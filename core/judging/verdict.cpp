#include "core/judging/verdict.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/base/text.hpp"
#include "core/judging/retakes.hpp"
#include "core/judging/table_judge.hpp"

namespace ghostphase {
namespace {

std::string reason_for(Mishap mishap) {
    const MishapWords words = words_for(mishap);
    return words.sign.empty() ? std::string(words.name)
                              : fmt::format("{}: {}", words.name, words.sign);
}

std::string counted(std::size_t number, std::string_view noun) {
    return fmt::format("{} {}{}", number, noun, number == 1 ? "" : "s");
}

/// The commonest causes, each with its rows. A partly lit gate is not a cause of its own.
std::string list_causes(const std::map<Mishap, RowSet>& rows_of) {
    std::vector<std::pair<Mishap, RowSet>> causes(rows_of.begin(), rows_of.end());
    std::ranges::stable_sort(causes, std::greater(), [](const auto& cause) {
        return cause.first == Mishap::partly_lit ? 0 : cause.second.size();
    });
    constexpr std::size_t most_causes = 3;
    constexpr std::size_t most_ranges = 3;
    std::vector<std::string> parts;
    for (const auto& [mishap, rows] :
         std::span(causes).first(std::min(causes.size(), most_causes))) {
        parts.push_back(
            fmt::format("{} ({})", words_for(mishap).name,
                        rows.ranges().size() <= most_ranges
                            ? rows.describe()
                            : fmt::format("{} from row {} on", counted(rows.size(), "row"),
                                          rows.ranges().front().first)));
    }
    return join(parts, "; ") + (causes.size() > most_causes ? "; and more" : "");
}

std::string describe_changes(const ScanData& data, const GateJudge& gates, Verdict& verdict) {
    std::vector<std::string> parts;
    double gain = 1;
    for (std::size_t k = 0; k < verdict.eras.size(); ++k) {
        const std::size_t index = row_index(data.records, verdict.eras[k].place);
        const double factor =
            verdict.eras[k].gain.pairs / std::exchange(gain, verdict.eras[k].gain.pairs);
        if (!gates.changes()[k].is_explained) {
            verdict.warnings.push_back(fmt::format(
                "The bench has changed from row {} on, and no one factor explains it. The picture "
                "mixes two benches: to see one, leave out the rows of the other.",
                index));
        }
        parts.push_back(fmt::format("from row {} on (pairs × {:.2f})", index, factor));
    }
    constexpr std::size_t most_named = 2;
    if (parts.size() > most_named) {
        return fmt::format(" The bench changed {} times, first {}; that was followed.",
                           parts.size(), parts[0]);
    }
    return parts.empty()
               ? ""
               : fmt::format(" The bench changed {}; that was followed.", join(parts, " and "));
}

void warn_of_unknown_rows(const ScanData& data, Verdict& verdict) {
    RowSet unknown = data.by_hand.left_out;
    unknown.add(data.by_hand.restored);
    RowSet present = data.blank_rows;
    for (std::size_t place = 0; place < data.records.size() && !unknown.empty(); ++place) {
        present.add(row_index(data.records, place));
    }
    unknown.remove(present);
    if (!unknown.empty()) {
        verdict.warnings.push_back(fmt::format(
            "These counts have no {}, so that choice by hand has no effect.", unknown.describe()));
    }
}

std::map<Mishap, RowSet> list_left_out(const ScanData& data, std::span<const Mark> marks,
                                       Verdict& verdict) {
    std::map<Mishap, RowSet> rows_of;
    const auto leave_out = [&](std::size_t index, Mishap mishap) {
        verdict.left_out.push_back({index, reason_for(mishap)});
        rows_of[mishap].add(index);
    };
    verdict.is_used.assign(marks.size(), true);
    for (std::size_t place = 0; place < marks.size(); ++place) {
        if (marks[place].is_left_out()) {
            verdict.is_used[place] = false;
            leave_out(row_index(data.records, place), marks[place].mishap);
        }
    }
    for (const auto& [first, last] : data.blank_rows.ranges()) {
        for (std::size_t index = first; index <= last; ++index) {
            leave_out(index, Mishap::blank);
        }
    }
    std::ranges::stable_sort(verdict.left_out, {}, &LeftOut::index);
    return rows_of;
}

}  // namespace

Verdict judge(const ScanData& data, bool reject_outliers) {
    Verdict verdict;
    if (data.is_judged) {
        verdict.is_used.assign(data.records.size(), true);
        return verdict;
    }
    GateJudge gates;
    std::vector<Mark> marks(data.records.size());
    if (reject_outliers && data.photon_counts) {
        gates.finish(data);
        marks = gates.marks();
    } else if (reject_outliers) {
        marks = judge_table(data);
    }
    marks = with_hand_choices(std::move(marks), data);
    verdict.eras = eras_of(data, gates);
    verdict.missing_measurements = rows_to_retake(data.records, marks, false).size();
    const std::map<Mishap, RowSet> rows_of = list_left_out(data, marks, verdict);

    const std::string all = counted(data.records.size() + data.blank_rows.size(),
                                    data.photon_counts ? "gate" : "reading");
    if (rows_of.empty()) {
        verdict.line = reject_outliers ? fmt::format("None of {} left out.", all)
                                       : fmt::format("The {} were not judged.", all);
    } else {
        verdict.line = fmt::format("{} of {} left out: {}.", verdict.left_out.size(), all,
                                   list_causes(rows_of));
        if (verdict.missing_measurements > 0) {
            verdict.warnings.push_back(
                fmt::format("The picture lacks {}. {}",
                            counted(verdict.missing_measurements, "measurement"), verdict.line));
        } else if (data.blank_rows.empty()) {
            verdict.line += " No measurement is missing.";
        }
    }
    verdict.line += describe_changes(data, gates, verdict);
    if (gates.masks_had_no_effect()) {
        verdict.line = "The counts never followed the masks, so the picture shows nothing.";
        verdict.warnings.push_back(verdict.line + ' ' +
                                   std::string(words_for(Mishap::frozen_slm).remedy));
    }
    warn_of_unknown_rows(data, verdict);
    return verdict;
}

std::optional<ScanData> accepted_rows(const ScanData& data, const Verdict& verdict) {
    if (verdict.left_out.empty() && verdict.eras.empty()) {
        return std::nullopt;
    }
    ScanData accepted = data;
    accepted.is_judged = true;
    accepted.records.clear();
    auto era = verdict.eras.begin();
    Gain gain;
    double gap_s = 0;
    for (std::size_t place = 0; place < data.records.size(); ++place) {
        for (; era != verdict.eras.end() && era->place <= place; ++era) {
            gain = era->gain;
        }
        gap_s += data.records[place].gap_s;
        if (!verdict.is_used[place]) {
            gap_s = std::max(gap_s, least_gap_s);
            continue;
        }
        Record& record = accepted.records.emplace_back(data.records[place]);
        record.index = static_cast<std::int64_t>(row_index(data.records, place));
        record.gap_s = std::exchange(gap_s, 0);
        record.gain = gain;
    }
    return accepted;
}

ScanData accepted_rows(ScanData data, bool reject_outliers) {
    if (std::optional<ScanData> fewer = accepted_rows(data, judge(data, reject_outliers))) {
        return std::move(*fewer);
    }
    data.is_judged = true;
    return data;
}

}  // namespace ghostphase
