#include "core/formats/file_codecs.hpp"

#include "core/base/error.hpp"
#include "core/formats/numeric_array.hpp"

namespace ghostphase {

std::vector<NumericArray> FileCodecs::read_hdf5(const Path& file,
                                                const std::string& /*wanted*/) const {
    throw InputError(to_utf8(file) +
                     ": this program reads no HDF5. Save the table as CSV or .npy.");
}

std::vector<PackedTable> FileCodecs::unpack_tables(const Path& file) const {
    throw InputError(to_utf8(file) +
                     ": this program reads no archives. Save the table as CSV or .npy.");
}

}  // namespace ghostphase
