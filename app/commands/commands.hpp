#pragma once

#include "app/command.hpp"

namespace ghostphase {

/// The calibrations, and one for each *_command.cpp in this folder; the build writes the list.
std::vector<Command> all_commands();

}  // namespace ghostphase
