#pragma once

#include "app/command.hpp"
#include "core/measurement/row_set.hpp"

namespace ghostphase {

/// Adds --leave-out and --restore.
std::vector<Option> with_row_options(std::vector<Option> options);
/// Throws InputError.
HandChoices read_row_options(const Arguments& arguments);

}  // namespace ghostphase
