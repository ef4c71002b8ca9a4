#pragma once

#include <string>

namespace ghostphase {

/// A text file's bytes as UTF-8 without a mark. Knows UTF-8 and UTF-16, each with or without a
/// mark; what is neither is taken as Windows-1252.
std::string decode_text(std::string bytes);

}  // namespace ghostphase
