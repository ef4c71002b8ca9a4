#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/counting/counts.hpp"
#include "core/judging/mishap.hpp"

namespace ghostphase {

/// Judges the gates of a calibration, in the order taken. Nothing is known of what their frames
/// pass, except that the singles in `steady` are of an arm whose SLM did not change.
std::vector<Mark> judge_sweep(std::span<const Counts> gates,
                              std::optional<double> Counts::* steady);

}  // namespace ghostphase
