#pragma once

#include <nlohmann/json_fwd.hpp>

#include "app/command.hpp"
#include "core/calibration/calibration.hpp"

namespace ghostphase {

/// How every `calibrate` ends. If something was found, it is applied and the bench written to
/// --out. Then the outcome is printed, with `details` added to its JSON.
ExitStatus finish_calibration(const Arguments& arguments, Settings settings,
                              const Calibration& calibration,
                              const nlohmann::ordered_json& details);

}  // namespace ghostphase
