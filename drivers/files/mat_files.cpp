#include "drivers/files/mat_files.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <memory>

#include "core/base/byte_order.hpp"
#include "core/base/system_file.hpp"
#include "core/formats/limits.hpp"
#include "drivers/files/matio_library.hpp"

namespace ghostphase {
namespace {

using MatFile = std::unique_ptr<mat_t, decltype(&::Mat_Close)>;
using Variable = std::unique_ptr<matvar_t, decltype(&::Mat_VarFree)>;

constexpr int deepest_struct = 8;

/// The library reports a file that ends early only to its log.
thread_local bool has_complained = false;

void listen_to_library() {
    has_complained = false;
    Mat_LogInitFunc("ghostphase", [](int level, char*) {
        has_complained = has_complained || level <= MATIO_LOG_LEVEL_WARNING;
    });
}

[[noreturn]] void refuse_as_damaged(const Path& file) {
    throw InputError(fmt::format(
        "{}: the MATLAB file is damaged or incomplete. Save or copy it again.", to_utf8(file)));
}

template <typename Number>
std::vector<double> widen(const void* data, std::size_t count) {
    const auto* const numbers = static_cast<const Number*>(data);
    return {numbers, numbers + count};
}

std::vector<double> to_doubles(const void* data, matio_types type, std::size_t count) {
    switch (data == nullptr ? MAT_T_UNKNOWN : type) {
        case MAT_T_DOUBLE:
            return widen<double>(data, count);
        case MAT_T_SINGLE:
            return widen<float>(data, count);
        case MAT_T_INT8:
            return widen<std::int8_t>(data, count);
        case MAT_T_UINT8:
            return widen<std::uint8_t>(data, count);
        case MAT_T_INT16:
            return widen<std::int16_t>(data, count);
        case MAT_T_UINT16:
            return widen<std::uint16_t>(data, count);
        case MAT_T_INT32:
            return widen<std::int32_t>(data, count);
        case MAT_T_UINT32:
            return widen<std::uint32_t>(data, count);
        case MAT_T_INT64:
            return widen<std::int64_t>(data, count);
        case MAT_T_UINT64:
            return widen<std::uint64_t>(data, count);
        default:
            return {};
    }
}

/// Calls `visit(variable, name)` for the variable, or for each field of a single struct.
template <typename Visit>
void visit_leaves(matvar_t* variable, const std::string& prefix, int depth, const Visit& visit) {
    if (variable == nullptr || variable->dims == nullptr) {
        return;
    }
    const std::string name = prefix + (variable->name != nullptr ? variable->name : "");
    const std::span shape(variable->dims, variable->rank);
    if (variable->class_type != MAT_C_STRUCT || depth == deepest_struct ||
        std::ranges::count(shape, 1) != variable->rank) {
        visit(*variable, name);
        return;
    }
    for (unsigned i = 0; variable->data != nullptr && i < Mat_VarGetNumberOfFields(variable); ++i) {
        visit_leaves(Mat_VarGetStructFieldByIndex(variable, i, 0), name + ".", depth + 1, visit);
    }
}

bool is_numeric(const matvar_t& variable) {
    return variable.class_type >= MAT_C_DOUBLE && variable.class_type <= MAT_C_UINT64;
}

NumericArray to_numeric_array(const matvar_t& variable, const std::string& name, const Path& file) {
    NumericArray array{name, {variable.dims, variable.dims + variable.rank}};
    const std::size_t count = checked_value_count(array.shape, to_utf8(file));
    const auto read_part = [&](const void* data) {
        if (variable.nbytes < count * Mat_SizeOf(variable.data_type)) {
            refuse_as_damaged(file);
        }
        const std::vector<double> values = to_doubles(data, variable.data_type, count);
        if (values.size() != count) {
            refuse_as_damaged(file);
        }
        return to_c_order(values, array.shape);
    };
    if (variable.isComplex != 0 && variable.data != nullptr) {
        const auto* const parts = static_cast<const mat_complex_split_t*>(variable.data);
        array.real = read_part(parts->Re);
        array.imaginary = read_part(parts->Im);
    } else {
        array.real = read_part(variable.data);
    }
    return array;
}

/// Whether the elements of a level 5 file end within it. The library pads a short one with zeros.
bool is_complete(const Path& file) {
    std::ifstream stream(file, std::ios::binary);
    std::string bytes(128, '\0');
    stream.read(bytes.data(), 128);
    const bool big_endian = bytes.ends_with("MI");
    std::error_code error;
    const std::uintmax_t size = std::filesystem::file_size(file, error);
    std::uintmax_t end = 128;
    while (end < size && stream.seekg(end).read(bytes.data(), 8)) {
        end += 8 + read_unsigned(bytes.substr(4, 4), big_endian);
    }
    return end <= size;
}

}  // namespace

std::vector<NumericArray> read_mat_file(const Path& file) {
    listen_to_library();
    const MatFile mat(Mat_Open(to_utf8(file).c_str(), MAT_ACC_RDONLY), Mat_Close);
    if (!mat || (Mat_GetVersion(mat.get()) == MAT_FT_MAT5 && !is_complete(file))) {
        refuse_as_damaged(file);
    }
    std::vector<NumericArray> arrays;
    std::size_t total = 0;
    while (const Variable variable{Mat_VarReadNextInfo(mat.get()), Mat_VarFree}) {
        bool has_numbers = false;
        visit_leaves(variable.get(), "", 0, [&](const matvar_t& leaf, const std::string&) {
            has_numbers = has_numbers || is_numeric(leaf);
            if (leaf.class_type != MAT_C_SPARSE) {
                total += checked_value_count(std::span(leaf.dims, leaf.rank), to_utf8(file));
                checked_value_count(std::span(&total, 1), to_utf8(file));
            }
        });
        if (!has_numbers) {
            continue;
        }
        has_complained = false;
        if (Mat_VarReadDataAll(mat.get(), variable.get()) != 0 || has_complained) {
            refuse_as_damaged(file);
        }
        visit_leaves(variable.get(), "", 0, [&](const matvar_t& leaf, const std::string& name) {
            if (is_numeric(leaf)) {
                arrays.push_back(to_numeric_array(leaf, name, file));
            }
        });
    }
    return arrays;
}

void write_mat_file(const Path& file, const std::vector<NumericArray>& arrays) {
    listen_to_library();
    replace_file(file, [&](const Path& temporary) {
        MatFile mat(Mat_CreateVer(to_utf8(temporary).c_str(), "MATLAB 5.0 MAT-file, by ghostphase",
                                  MAT_FT_MAT5),
                    Mat_Close);
        bool written = mat != nullptr;
        std::size_t least_bytes = 128;
        for (const NumericArray& array : arrays) {
            std::vector<std::size_t> shape = array.shape;
            shape.resize(std::max<std::size_t>(shape.size(), 2), 1);
            std::vector<double> real = to_fortran_order(array.real, shape);
            std::vector<double> imaginary = to_fortran_order(array.imaginary, shape);
            mat_complex_split_t parts{real.data(), imaginary.data()};
            const Variable variable(
                Mat_VarCreate(array.name.c_str(), MAT_C_DOUBLE, MAT_T_DOUBLE,
                              static_cast<int>(shape.size()), shape.data(),
                              imaginary.empty() ? static_cast<void*>(real.data()) : &parts,
                              MAT_F_DONT_COPY_DATA | (imaginary.empty() ? 0 : MAT_F_COMPLEX)),
                Mat_VarFree);
            written = written && Mat_VarWrite(mat.get(), variable.get(), MAT_COMPRESSION_NONE) == 0;
            least_bytes += 48 + sizeof(double) * (real.size() + imaginary.size());
        }
        mat.reset();
        // The library does not check its writes, so a full disk shows only in the file.
        const int cause = errno;
        std::error_code error;
        if (!written || std::filesystem::file_size(temporary, error) < least_bytes ||
            !is_complete(temporary)) {
            throw disk_fault(file, {cause, std::generic_category()});
        }
    });
}

}  // namespace ghostphase
