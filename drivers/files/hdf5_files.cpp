#include "drivers/files/hdf5_files.hpp"

#include <fmt/core.h>

#include "core/base/error.hpp"
#include "drivers/files/hdf5_library.hpp"

namespace ghostphase {
namespace {

template <typename Element>
hid_t make_type() {
    if constexpr (std::is_same_v<Element, const char*>) {
        const hid_t type = H5Tcopy(H5T_C_S1);
        H5Tset_size(type, H5T_VARIABLE);
        H5Tset_cset(type, H5T_CSET_UTF8);
        return type;
    } else if constexpr (std::is_same_v<Element, Complex>) {
        const hid_t type = H5Tcreate(H5T_COMPOUND, sizeof(Complex));
        H5Tinsert(type, "r", 0, H5T_NATIVE_DOUBLE);
        H5Tinsert(type, "i", sizeof(double), H5T_NATIVE_DOUBLE);
        return type;
    } else if constexpr (std::is_same_v<Element, bool>) {
        const hid_t type = H5Tenum_create(H5T_NATIVE_INT8);
        for (const bool value : {false, true}) {
            H5Tenum_insert(type, value ? "TRUE" : "FALSE", &value);
        }
        return type;
    } else if constexpr (std::is_same_v<Element, double>) {
        return H5Tcopy(H5T_NATIVE_DOUBLE);
    } else if constexpr (sizeof(Element) == 1) {
        return H5Tcopy(std::is_signed_v<Element> ? H5T_NATIVE_INT8 : H5T_NATIVE_UINT8);
    } else {
        return H5Tcopy(H5T_NATIVE_INT64);
    }
}

/// Hands a value's type, space and memory to `store`, which makes a dataset or an attribute.
struct ValueWriter {
    std::vector<hsize_t> shape;
    std::function<void(hid_t type, hid_t space, const void* data)> store;

    void operator()(std::monostate) const {}
    void operator()(const std::string& text) const { (*this)(text.c_str()); }
    void operator()(const std::vector<std::string>& texts) const {
        std::vector<const char*> pointers;
        pointers.reserve(texts.size());
        for (const std::string& text : texts) {
            pointers.push_back(text.c_str());
        }
        (*this)(pointers);
    }
    template <typename Element>
    void operator()(const std::vector<Element>& values) const {
        const auto lengths = shape.empty() ? std::vector<hsize_t>{values.size()} : shape;
        store(
            Hdf5Handle(make_type<Element>()),
            Hdf5Handle(H5Screate_simple(static_cast<int>(lengths.size()), lengths.data(), nullptr)),
            static_cast<const void*>(values.data()));
    }
    template <typename Scalar>
    void operator()(Scalar value) const {
        store(Hdf5Handle(make_type<Scalar>()), Hdf5Handle(H5Screate(H5S_SCALAR)),
              static_cast<const void*>(&value));
    }
};

void write_attributes(hid_t object, const DataNode& node) {
    for (const auto& attribute : node.attributes) {
        const auto store = [&](hid_t type, hid_t space, const void* data) {
            const Hdf5Handle made(
                H5Acreate2(object, attribute.first.c_str(), type, space, H5P_DEFAULT, H5P_DEFAULT));
            checked(H5Awrite(made, type, data));
        };
        std::visit(ValueWriter{{}, store}, attribute.second);
    }
}

void compress_if_long(hid_t creation, hid_t space) {
    constexpr hsize_t chunk = 1 << 16;
    if (H5Sget_simple_extent_ndims(space) == 1 &&
        H5Sget_simple_extent_npoints(space) > static_cast<hssize_t>(chunk)) {
        checked(H5Pset_chunk(creation, 1, &chunk));
        checked(H5Pset_shuffle(creation));
        checked(H5Pset_deflate(creation, 1));
    }
}

void write_group(hid_t group, const DataNode& node) {
    write_attributes(group, node);
    for (const DataNode& child : node.children) {
        const char* const name = child.name.c_str();
        if (child.value.index() == 0 && !child.make_value) {
            write_group(Hdf5Handle(H5Gcreate2(group, name, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT)),
                        child);
            continue;
        }
        const auto store = [&](hid_t type, hid_t space, const void* data) {
            const Hdf5Handle creation(H5Pcreate(H5P_DATASET_CREATE));
            compress_if_long(creation, space);
            const Hdf5Handle made(
                H5Dcreate2(group, name, type, space, H5P_DEFAULT, creation, H5P_DEFAULT));
            if (data != nullptr) {
                // By default each string costs two freshly zeroed megabytes.
                const Hdf5Handle transfer(H5Pcreate(H5P_DATASET_XFER));
                checked(H5Pset_buffer(transfer, 1 << 14, nullptr, nullptr));
                checked(H5Dwrite(made, type, H5S_ALL, H5S_ALL, transfer, data));
            }
            write_attributes(made, child);
        };
        std::visit(ValueWriter{{child.shape.begin(), child.shape.end()}, store},
                   child.make_value ? child.make_value() : child.value);
    }
}

/// The file is built in memory: the library does not recover from a full disk, and its locks fail
/// on some network drives.
std::string file_image(const DataNode& root) {
    checked(H5open());
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
    const Hdf5Handle access(H5Pcreate(H5P_FILE_ACCESS));
    checked(H5Pset_fapl_core(access, std::size_t{1} << 20, false));
    const Hdf5Handle file(H5Fcreate("/ghostphase/in/memory", H5F_ACC_TRUNC, H5P_DEFAULT, access));
    write_group(Hdf5Handle(H5Gopen2(file, "/", H5P_DEFAULT)), root);
    checked(H5Fflush(file, H5F_SCOPE_GLOBAL));
    std::string bytes(checked(H5Fget_file_image(file, nullptr, 0)), '\0');
    checked(H5Fget_file_image(file, bytes.data(), bytes.size()));
    return bytes;
}

}  // namespace

void write_hdf5_file(const Path& file, const DataNode& root) {
    try {
        replace_file(file, file_image(root));
    } catch (const Hdf5Failure&) {
        throw Fault(FaultKind::disk,
                    fmt::format("{}: the HDF5 library could not build the file. Free some memory "
                                "and try again.",
                                to_utf8(file)));
    }
}

}  // namespace ghostphase
