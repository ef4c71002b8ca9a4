#pragma once

#include <vector>

#include "core/holograms/screen.hpp"

namespace ghostphase {

/// Call it on the window's thread. Empty without a QGuiApplication.
std::vector<ScreenInfo> list_screens();

/// Whether the QGuiApplication's windows go to an X server.
bool runs_on_x11();

}  // namespace ghostphase
