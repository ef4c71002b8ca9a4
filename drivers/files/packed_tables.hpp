#pragma once

#include "core/formats/file_codecs.hpp"
#include "drivers/files/zip_archive.hpp"

namespace ghostphase {

/// As FileCodecs::unpack_tables.
std::vector<PackedTable> unpack_archive(ZipArchive& archive);

/// Each worksheet as text in which line n is row n. A formula gives the value saved with it.
std::vector<PackedTable> read_workbook(ZipArchive& archive);

}  // namespace ghostphase
