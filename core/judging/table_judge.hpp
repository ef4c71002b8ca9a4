#pragma once

#include <vector>

#include "core/judging/mishap.hpp"
#include "core/measurement/scan_data.hpp"

namespace ghostphase {

/// Judges another lab's readings. They have no singles and no known noise, and may be scaled,
/// rounded or have had something taken off, so only the grossest faults can be told.
std::vector<Mark> judge_table(const ScanData& data);

}  // namespace ghostphase
