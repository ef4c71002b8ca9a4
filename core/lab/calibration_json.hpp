#pragma once

#include <nlohmann/json_fwd.hpp>

#include "core/lab/calibration_kinds.hpp"

namespace ghostphase {

/// What a calibration found, for scripts. `applied` are the settings with its changes made.
nlohmann::ordered_json calibration_to_json(const CalibrationOutcome& outcome,
                                           const Settings& applied);

}  // namespace ghostphase
