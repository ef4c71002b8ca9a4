#pragma once

#include <vector>

#include "core/lab/lab_services.hpp"

namespace ghostphase {

/// The real screens and the real counter of this bench, each once.
std::vector<DeviceName> name_devices(const Settings& settings);

}  // namespace ghostphase
