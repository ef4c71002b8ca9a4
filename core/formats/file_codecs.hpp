#pragma once

#include <vector>

#include "core/base/files.hpp"
#include "core/base/image.hpp"

namespace ghostphase {

struct DataNode;      // data_tree.hpp
struct NumericArray;  // numeric_array.hpp

/// A picture's grey values as stored, row 0 on top.
struct Picture {
    RealImage values;
    double full_scale = 255;  ///< the value of white
    bool is_float = false;    ///< a floating-point TIFF: plain numbers, with no white
};

/// A member of an archive, or a sheet of a workbook written out as text with tabs.
struct PackedTable {
    std::string name;
    std::string bytes;
    bool is_sheet = false;
};

/// The file formats that need a large library, which core does not link.
/// Reading throws InputError. Writing is atomic and throws Fault(disk). Any thread may call.
class FileCodecs {
public:
    virtual ~FileCodecs() = default;

    /// PNG, TIFF or BMP, known by content. Colour becomes grey.
    virtual Picture read_picture(const Path& file) const = 0;
    virtual void write_png(const Path& file, const GreyImage& image) const = 0;
    virtual void write_png(const Path& file, const RgbImage& image) const = 0;
    /// 32-bit floating point.
    virtual void write_tiff(const Path& file, const RealImage& image) const = 0;

    /// The numeric variables of a MATLAB file; those inside a struct are named "struct.field".
    virtual std::vector<NumericArray> read_mat(const Path& file) const = 0;
    virtual void write_mat(const Path& file, const std::vector<NumericArray>& arrays) const = 0;
    virtual void write_hdf5(const Path& file, const DataNode& root) const = 0;

    /// The numeric datasets of an HDF5 file, named "group/dataset", or in a MATLAB file as by
    /// `read_mat`. Unless `wanted` is empty, those that it cannot mean are left without values.
    /// This and the next refuse every file unless they are overridden.
    virtual std::vector<NumericArray> read_hdf5(const Path& file, const std::string& wanted) const;
    /// The sheets of an .xlsx workbook, or the .npy members of any other zip archive.
    virtual std::vector<PackedTable> unpack_tables(const Path& file) const;
};

}  // namespace ghostphase
