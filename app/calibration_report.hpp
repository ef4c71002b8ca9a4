#pragma once

#include "app/command.hpp"
#include "core/lab/calibration_kinds.hpp"

namespace ghostphase {

/// How every `calibrate` ends. If something was found, it is applied and the bench written to
/// --out. Then the outcome is printed.
ExitStatus finish_calibration(const Arguments& arguments, Settings settings,
                              const CalibrationOutcome& outcome);

}  // namespace ghostphase
