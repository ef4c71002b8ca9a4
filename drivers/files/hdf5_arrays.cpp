#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "core/base/text.hpp"
#include "core/formats/limits.hpp"
#include "core/formats/table_file.hpp"
#include "drivers/files/hdf5_files.hpp"
#include "drivers/files/hdf5_library.hpp"

namespace ghostphase {
namespace {

/// Groups may hold each other in a ring.
constexpr int deepest_group = 16;

bool holds_numbers(H5T_class_t kind) {
    return kind == H5T_INTEGER || kind == H5T_FLOAT || kind == H5T_ENUM;
}

/// The library trusts the sizes and places in a file's types, and a damaged one would crash it.
void check_number_type(hid_t type) {
    constexpr std::size_t widest_number_bytes = 16;
    if (H5Tget_size(type) > widest_number_bytes) {
        throw Hdf5Failure();
    }
}

void check_field(hid_t record, int index) {
    const Hdf5Handle field(H5Tget_member_type(record, index));
    check_number_type(field);
    if (H5Tget_member_offset(record, index) + H5Tget_size(field) > H5Tget_size(record)) {
        throw Hdf5Failure();
    }
}

/// MATLAB keeps its texts and objects as numbers too, and says what they are in an attribute.
bool is_matlab_number(hid_t dataset) {
    if (H5Aexists(dataset, "MATLAB_empty") > 0 || H5Aexists(dataset, "MATLAB_object_decode") > 0) {
        return false;
    }
    if (H5Aexists(dataset, "MATLAB_class") <= 0) {
        return true;
    }
    const Hdf5Handle label(H5Aopen(dataset, "MATLAB_class", H5P_DEFAULT));
    const Hdf5Handle type(H5Aget_type(label));
    std::array<char, 64> name{};
    if (H5Tget_class(type) == H5T_STRING && H5Tis_variable_str(type) == 0 &&
        H5Tget_size(type) < name.size() &&
        H5Sget_simple_extent_npoints(Hdf5Handle(H5Aget_space(label))) == 1) {
        checked(H5Aread(label, type, name.data()));
    }
    return std::string_view(name.data()) != "char";
}

class Hdf5Walk {
public:
    Hdf5Walk(const Path& file, const std::string& wanted)
        : source_(to_utf8(file)),
          wanted_(wanted),
          is_matlab_(read_file_start(file, 6) == "MATLAB") {}

    void read_group(hid_t group, const std::string& prefix, int depth) {
        H5G_info_t facts{};
        checked(H5Gget_info(group, &facts));
        for (hsize_t index = 0; index < facts.nlinks && depth < deepest_group; ++index) {
            if (++objects_ > most_tables_in_file) {
                throw InputError(
                    fmt::format("{}: the file holds more than the limit of {} objects. "
                                "Save the table alone.",
                                source_, most_tables_in_file));
            }
            std::array<char, 1024> buffer{};
            const auto length =
                checked(H5Lget_name_by_idx(group, ".", H5_INDEX_NAME, H5_ITER_INC, index,
                                           buffer.data(), buffer.size(), H5P_DEFAULT));
            const std::string name = buffer.data();
            // Only a link to another place or another file has a value.
            const bool is_link =
                H5Lget_val(group, name.c_str(), buffer.data(), buffer.size(), H5P_DEFAULT) >= 0;
            if (is_link || length >= std::ssize(buffer) || (is_matlab_ && name.starts_with('#'))) {
                continue;
            }
            const Hdf5Handle object(H5Oopen(group, name.c_str(), H5P_DEFAULT));
            if (H5Iget_type(object) == H5I_GROUP && H5Aexists(object, "MATLAB_sparse") <= 0) {
                read_group(object, prefix + name + (is_matlab_ ? "." : "/"), depth + 1);
            } else if (H5Iget_type(object) == H5I_DATASET && is_matlab_number(object)) {
                read_dataset(object, prefix + name);
            }
        }
    }

    std::vector<NumericArray> arrays;

private:
    void read_dataset(hid_t dataset, const std::string& name) {
        const Hdf5Handle storage(H5Dget_create_plist(dataset));
        if (H5Pget_layout(storage) == H5D_VIRTUAL || H5Pget_external_count(storage) != 0) {
            return;
        }
        const Hdf5Handle type(H5Dget_type(dataset));
        if (holds_numbers(H5Tget_class(type))) {
            check_number_type(type);
            add(dataset, name, nullptr, nullptr);
        } else if (H5Tget_class(type) == H5T_COMPOUND) {
            read_records(dataset, type, name);
        }
    }

    /// Each field is a list of its own, unless the two are the parts of a complex number.
    void read_records(hid_t dataset, hid_t type, const std::string& name) {
        std::vector<std::string> fields;
        for (int index = 0; index < H5Tget_nmembers(type); ++index) {
            if (!holds_numbers(H5Tget_member_class(type, index))) {
                continue;
            }
            check_field(type, index);
            if (char* field = H5Tget_member_name(type, index); field != nullptr) {
                fields.emplace_back(field);
                H5free_memory(field);
            }
        }
        if (const std::string all = join(fields); all == "r, i" || all == "real, imag") {
            add(dataset, name, fields[0].c_str(), fields[1].c_str());
            return;
        }
        for (const std::string& field : fields) {
            add(dataset, fmt::format("{}/{}", name, field), field.c_str(), nullptr);
            arrays.back().has_place_in_record = true;
        }
    }

    void add(hid_t dataset, const std::string& name, const char* field, const char* imaginary) {
        const Hdf5Handle space(H5Dget_space(dataset));
        std::array<hsize_t, H5S_MAX_RANK> lengths{};
        const int rank = checked(H5Sget_simple_extent_dims(space, lengths.data(), nullptr));
        NumericArray& array =
            arrays.emplace_back(NumericArray{name, {lengths.begin(), lengths.begin() + rank}});
        if (is_matlab_) {  // it stores the first index fastest
            std::ranges::reverse(array.shape);
        }
        const bool may_be_wanted =
            wanted_.empty() || wanted_.find('+') != std::string::npos || may_mean(wanted_, name);
        if (!may_be_wanted || H5Sget_simple_extent_npoints(space) <= 0) {
            return;
        }
        const std::string part = fmt::format("{} [{}]", source_, excerpt(name));
        const std::size_t count = checked_value_count(array.shape, part);
        values_ += count;
        checked_value_count(std::span(&values_, 1), source_);
        check_chunks(dataset, rank, part);
        array.real = read_values(dataset, field, array.shape, count);
        if (imaginary != nullptr) {
            array.imaginary = read_values(dataset, imaginary, array.shape, count);
        }
    }

    /// A chunk is unpacked whole, and may be larger than its dataset.
    static void check_chunks(hid_t dataset, int rank, const std::string& part) {
        const Hdf5Handle storage(H5Dget_create_plist(dataset));
        if (H5Pget_layout(storage) == H5D_CHUNKED) {
            std::array<hsize_t, H5S_MAX_RANK> lengths{};
            if (H5Pget_chunk(storage, H5S_MAX_RANK, lengths.data()) != rank) {
                throw Hdf5Failure();
            }
            checked_value_count(std::vector<std::size_t>(lengths.begin(), lengths.begin() + rank),
                                part);
        }
    }

    std::vector<double> read_values(hid_t dataset, const char* field,
                                    std::span<const std::size_t> shape, std::size_t count) const {
        const Hdf5Handle type(field != nullptr ? H5Tcreate(H5T_COMPOUND, sizeof(double))
                                               : H5Tcopy(H5T_NATIVE_DOUBLE));
        if (field != nullptr) {
            checked(H5Tinsert(type, field, 0, H5T_NATIVE_DOUBLE));
        }
        std::vector<double> values(count);
        checked(H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
        return is_matlab_ ? to_c_order(values, shape) : values;
    }

    std::string source_;
    const std::string& wanted_;
    bool is_matlab_;
    std::size_t objects_ = 0;
    std::size_t values_ = 0;
};

}  // namespace

std::vector<NumericArray> read_hdf5_arrays(const Path& file, const std::string& wanted) {
    try {
        checked(H5open());
        H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
        const Hdf5Handle access(H5Pcreate(H5P_FILE_ACCESS));
        checked(H5Pset_file_locking(access, false, true));  // locks fail on some network drives
        const Hdf5Handle opened(H5Fopen(to_utf8(file).c_str(), H5F_ACC_RDONLY, access));
        Hdf5Walk walk(file, wanted);
        walk.read_group(Hdf5Handle(H5Gopen2(opened, "/", H5P_DEFAULT)), "", 0);
        return std::move(walk.arrays);
    } catch (const Hdf5Failure&) {
        throw InputError(fmt::format(
            "{}: the HDF5 file is damaged or incomplete, or packed with a filter other than gzip. "
            "Save or copy it again.",
            to_utf8(file)));
    }
}

}  // namespace ghostphase
