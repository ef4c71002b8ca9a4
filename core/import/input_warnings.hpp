#pragma once

#include "core/formats/file_codecs.hpp"
#include "core/settings/settings.hpp"

namespace ghostphase {

/// What the table reader has to say of the objects, phase tables and corrections that the settings
/// name, such as a last row that it left out. A file that cannot be read is left to its own reader.
std::vector<std::string> input_warnings(const Settings& settings, const FileCodecs& codecs);

}  // namespace ghostphase
