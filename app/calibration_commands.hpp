#pragma once

#include <vector>

#include "app/command.hpp"

namespace ghostphase {

/// `calibrate NAME`, for each of `calibration_kinds`.
std::vector<Command> calibration_commands();

}  // namespace ghostphase
