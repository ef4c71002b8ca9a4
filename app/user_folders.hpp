#pragma once

#include "core/base/files.hpp"

namespace ghostphase {

/// Where the window keeps its benches, its queue and its layout.
Path config_folder();

Path program_log_file();

/// Where the window puts sessions until the user chooses another place.
Path default_sessions_folder();

}  // namespace ghostphase
