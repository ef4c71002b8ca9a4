#pragma once

#include <optional>

#include "core/formats/file_codecs.hpp"

namespace ghostphase {

/// A full rectangle of numbers from a table or a picture.
struct MatrixFile {
    RealImage values;
    std::optional<double> full_scale;  ///< the value of white; absent for a table
    std::vector<std::string> warnings{};
};

/// Throws InputError, also for a missing value.
MatrixFile read_matrix_file(const Path& file, const FileCodecs& codecs);

/// Bare comma-separated numbers that read back exactly. Atomic.
void write_matrix_csv(const Path& file, const RealImage& values);

}  // namespace ghostphase
