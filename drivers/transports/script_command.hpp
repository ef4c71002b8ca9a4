#pragma once

#include <string>
#include <vector>

#include "core/settings/settings.hpp"

namespace ghostphase {

// What the bridges to counters and to displays have in common.

/// A script that cannot run at all mostly fails within this time, and so before the scan starts.
inline constexpr double script_early_failure_s = 0.15;
/// How long it is given to close its device.
inline constexpr double script_clean_up_s = 2;

/// The words of that setting. Throws InputError if there are none, or if their script is missing.
std::vector<std::string> read_script_command(const Settings& settings, const std::string& key);

/// For messages, with the file names alone: whole paths would bury the rest.
std::string describe_command(const std::vector<std::string>& command);

}  // namespace ghostphase
