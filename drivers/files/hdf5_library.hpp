#pragma once

#include <hdf5.h>

#include "drivers/transports/deferred_symbol.hpp"

// The library's constants would start it and check its version, in a way that differs between
// releases. Here H5open is called first, and the file's name holds the version.
#undef H5CHECK
#undef H5OPEN
#define H5CHECK
#define H5OPEN

namespace ghostphase {

// NOLINTBEGIN(readability-identifier-naming): the library's names
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Acreate2);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Aexists);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Aget_space);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Aget_type);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Aopen);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Aread);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Awrite);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Dcreate2);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Dget_create_plist);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Dget_space);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Dget_type);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Dread);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Dwrite);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Eset_auto2);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Fcreate);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Fflush);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Fget_file_image);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Fopen);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Gcreate2);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Gget_info);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Gopen2);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Idec_ref);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Iget_type);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Lget_name_by_idx);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Lget_val);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Oopen);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Pcreate);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Pget_chunk);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Pget_external_count);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Pget_layout);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Pset_buffer);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Pset_chunk);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Pset_deflate);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Pset_fapl_core);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Pset_file_locking);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Pset_shuffle);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Screate);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Screate_simple);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Sget_simple_extent_dims);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Sget_simple_extent_ndims);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Sget_simple_extent_npoints);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Tcopy);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Tcreate);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Tenum_create);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Tenum_insert);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Tget_class);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Tget_member_class);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Tget_member_name);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Tget_member_offset);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Tget_member_type);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Tget_nmembers);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Tget_size);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Tinsert);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Tis_variable_str);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Tset_cset);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5Tset_size);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5free_memory);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5open);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5P_CLS_DATASET_CREATE_ID_g);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5P_CLS_DATASET_XFER_ID_g);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5P_CLS_FILE_ACCESS_ID_g);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5T_C_S1_g);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5T_NATIVE_DOUBLE_g);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5T_NATIVE_INT8_g);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5T_NATIVE_INT64_g);
GHOSTPHASE_DEFER(HDF5_LIBRARY, H5T_NATIVE_UINT8_g);
// NOLINTEND(readability-identifier-naming)

struct Hdf5Failure : std::exception {};

template <typename Status>
Status checked(Status status) {
    if (status < 0) {
        throw Hdf5Failure();
    }
    return status;
}

/// Owns any of the library's identifiers.
class Hdf5Handle {
public:
    explicit Hdf5Handle(hid_t id) : id_(checked(id)) {}
    ~Hdf5Handle() { release_(id_); }
    Hdf5Handle(const Hdf5Handle&) = delete;
    Hdf5Handle& operator=(const Hdf5Handle&) = delete;

    operator hid_t() const { return id_; }

private:
    decltype(::H5Idec_ref)& release_ = H5Idec_ref;  // found now, as a destructor must not throw
    hid_t id_;
};

}  // namespace ghostphase
