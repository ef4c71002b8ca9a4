#pragma once

#include "app/command.hpp"

namespace ghostphase {

/// The file that `option` names for writing. Throws InputError, before any long work, if that
/// would destroy what one of the `other_options` names, or if it is a folder.
std::optional<Path> read_output_path(const Arguments& arguments, const std::string& option,
                                     const std::vector<std::string>& other_options);

}  // namespace ghostphase
