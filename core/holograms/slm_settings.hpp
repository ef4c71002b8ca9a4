#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/formats/file_codecs.hpp"
#include "core/holograms/arm.hpp"
#include "core/holograms/screen.hpp"
#include "core/holograms/slm_profile.hpp"
#include "core/settings/settings.hpp"

namespace ghostphase {

/// "bench.slm_a" or "bench.slm_b".
std::string slm_key(Arm arm);

void declare_slm_settings(Schema& schema);

/// Whether this arm's display is a monitor, and not simulated.
bool uses_monitor(const Settings& settings, Arm arm);
/// Whether both arms are on one monitor.
bool shares_panel(const Settings& settings);

/// Reads an SLM's settings, preset and calibration files, and checks them. Throws InputError.
/// A monitor whose size is not set takes it from `screens`, if it is among them.
SlmProfile read_slm_profile(const Settings& settings, Arm arm, const FileCodecs& codecs,
                            const std::vector<ScreenInfo>& screens = {});

/// Sets what was left to the preset, the screen or a rule, so that a session states it.
void resolve_slm_settings(Settings& settings, const SlmProfile& profile);

/// Where the settings go against what the arm's preset knows of its panel.
std::vector<std::string> preset_warnings(const Settings& settings, Arm arm,
                                         const std::vector<ScreenInfo>& screens);

}  // namespace ghostphase
