#pragma once

#include <memory>

#include "core/holograms/screen.hpp"
#include "drivers/displays/panel_window.hpp"

namespace ghostphase {

/// The window for systems other than X11. It draws on the window's thread, and cannot see the
/// vertical blank or the gamma. Call this on that thread, and keep its event loop running.
std::unique_ptr<PanelWindow> open_qt_window(const ScreenInfo& screen);

}  // namespace ghostphase
