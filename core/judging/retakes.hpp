#pragma once

#include <span>
#include <vector>

#include "core/judging/gate_judge.hpp"
#include "core/judging/verdict.hpp"

namespace ghostphase {

/// `marks`, overruled by the choices in `data`.
std::vector<Mark> with_hand_choices(std::vector<Mark> marks, const ScanData& data);
/// The gain of each of the judge's changes, from all the rows around it.
std::vector<Verdict::Era> eras_of(const ScanData& data, const GateJudge& judge);

/// The places of the planned rows that are left out and have no accepted retake. With `odd_too`,
/// also those of the odd rows, which a retake would confirm or refute.
std::vector<std::size_t> rows_to_retake(std::span<const Record> records,
                                        std::span<const Mark> marks, bool odd_too);

/// The scan as if nothing had gone wrong, which is what planners are given: each planned row in its
/// place, with the counts of its retake if it was left out. Like a pause, the time of a gate that
/// is left out does not count. A row that is still to be retaken keeps its own counts.
std::vector<Record> planned_rows(std::span<const Record> records, std::span<const Mark> marks,
                                 std::span<const Verdict::Era> eras);

}  // namespace ghostphase
