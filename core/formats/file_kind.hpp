#pragma once

#include "core/base/files.hpp"
#include "core/formats/table_layout.hpp"

namespace ghostphase {

enum class FileKind { text, npy, mat, picture, zip, hdf5 };

/// MATLAB 7.3 is `hdf5`, and .xlsx and .npz are `zip`.
/// By content, since names often lie. What cannot be opened counts as text, whose reader says why.
/// Throws InputError, with the remedy, for a well-known format that the program does not read.
FileKind file_kind(const Path& file);

/// The bytes of a text table. One beyond the limits is refused without being held in memory.
std::string read_table_bytes(const Path& file, const TableOptions& options = {});

}  // namespace ghostphase
