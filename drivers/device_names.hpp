#pragma once

#include <string>
#include <vector>

#include "core/lab/lab_services.hpp"

namespace ghostphase {

/// The real displays and the real counter of this bench, each once.
std::vector<DeviceName> name_devices(const Settings& settings);

/// Those words as part of a key. Every way to a file, or to a port, gives the same text.
std::string device_words(const std::vector<std::string>& words);

}  // namespace ghostphase
