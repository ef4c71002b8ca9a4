#pragma once

#include <string>
#include <vector>

#include "core/holograms/pixel_geometry.hpp"

namespace ghostphase {

/// A monitor output of this computer.
struct ScreenInfo {
    std::string name;  ///< what `bench.slm_a.screen` takes
    std::string maker;
    std::string model;
    std::string serial;
    PixelSize size_px;  ///< real pixels, whatever the desktop's scaling
    double refresh_hz = 0;
    bool is_primary = false;
};

/// "HDMI-1 (1920 × 1080, 60 Hz, HE PLUTO-2.1)".
std::string describe_screen(const ScreenInfo& screen);

/// Null if there is none of that name.
const ScreenInfo* find_screen(const std::vector<ScreenInfo>& screens, const std::string& name);

}  // namespace ghostphase
