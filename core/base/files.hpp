#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

namespace ghostphase {

using Path = std::filesystem::path;

/// Every std::string in the program is UTF-8; a native path on Windows is not.
Path to_path(std::string_view utf8);
std::string to_utf8(const Path& path);

/// The bytes of a file. Throws InputError if it is unreadable, or at once if it is too large.
std::string read_file(const Path& path, std::size_t limit_bytes);

/// Up to `most_bytes` of a file, to tell what it is. Empty if it cannot be read.
std::string read_file_start(const Path& path, std::size_t most_bytes);

/// Lets `write` fill a temporary file, syncs that and renames it, so that `path` is always whole.
/// The temporary files that a killed program left beside `path` are removed. Throws Fault(disk).
void replace_file(const Path& path, const std::function<void(const Path& temporary)>& write);
void replace_file(const Path& path, std::string_view bytes);

/// Makes the folder and its parents. Throws Fault(disk).
void make_folder(const Path& folder);

}  // namespace ghostphase
