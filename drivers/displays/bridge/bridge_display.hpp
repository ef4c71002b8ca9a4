#pragma once

#include "drivers/displays/display_driver.hpp"

namespace ghostphase {

/// Any panel that a script can write to.
DisplayDriver bridge_display_driver();

}  // namespace ghostphase
