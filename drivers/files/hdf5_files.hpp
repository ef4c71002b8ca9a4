#pragma once

#include "core/base/files.hpp"
#include "core/formats/data_tree.hpp"
#include "core/formats/numeric_array.hpp"

namespace ghostphase {

/// Types are those that h5py writes. One thread at a time may be in the library.
void write_hdf5_file(const Path& file, const DataNode& root);

/// As FileCodecs::read_hdf5. No link is followed, and no dataset read whose values lie elsewhere.
std::vector<NumericArray> read_hdf5_arrays(const Path& file, const std::string& wanted);

}  // namespace ghostphase
