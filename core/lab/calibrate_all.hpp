#pragma once

#include "core/lab/calibration_kinds.hpp"

namespace ghostphase {

/// Runs the other calibrations, each on the bench as those before it have set it, and then scans a
/// known object. A stop or a fault ends it with what it has found so far.
CalibrationOutcome calibrate_all(const CalibrationJob& job);

}  // namespace ghostphase
