#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>

#include "core/settings/settings.hpp"

namespace ghostphase {

// What a client says of settings and of places, and what it may not say.

/// Where the server keeps files of its own.
inline Path server_folder(const Path& data_folder) {
    return data_folder / ".ghostphase";
}

/// `name` is relative to the data folder, or a whole path. Throws Forbidden unless it lies inside,
/// with all links followed.
Path session_inside(const Path& data_folder, const std::string& name);

/// `settings` with `changes`, whose keys are whole ("scan.size") or nested. A list of rows in place
/// of a file becomes a file. Throws InputError, and Forbidden for a setting that names a device.
Settings with_client_changes(const Settings& settings, const nlohmann::ordered_json& changes,
                             const Path& data_folder);

}  // namespace ghostphase
