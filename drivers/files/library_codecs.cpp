#include "drivers/files/library_codecs.hpp"

#include <mutex>

#include "core/formats/limits.hpp"
#include "drivers/files/hdf5_files.hpp"
#include "drivers/files/mat_files.hpp"
#include "drivers/files/packed_tables.hpp"
#include "drivers/files/picture_files.hpp"
#include "drivers/files/tiff_files.hpp"

namespace ghostphase {
namespace {

class LibraryCodecs final : public FileCodecs {
public:
    Picture read_picture(const Path& file) const override { return read_picture_file(file); }
    void write_png(const Path& file, const GreyImage& image) const override {
        write_png_file(file, image);
    }
    void write_png(const Path& file, const RgbImage& image) const override {
        write_png_file(file, image);
    }
    void write_tiff(const Path& file, const RealImage& image) const override {
        write_tiff_file(file, image);
    }

    std::vector<NumericArray> read_mat(const Path& file) const override {
        const std::scoped_lock lock(hdf5_mutex_);
        return read_mat_file(file);
    }
    void write_mat(const Path& file, const std::vector<NumericArray>& arrays) const override {
        const std::scoped_lock lock(hdf5_mutex_);
        write_mat_file(file, arrays);
    }
    void write_hdf5(const Path& file, const DataNode& root) const override {
        const std::scoped_lock lock(hdf5_mutex_);
        write_hdf5_file(file, root);
    }
    std::vector<NumericArray> read_hdf5(const Path& file,
                                        const std::string& wanted) const override {
        const std::scoped_lock lock(hdf5_mutex_);
        return read_hdf5_arrays(file, wanted);
    }
    std::vector<PackedTable> unpack_tables(const Path& file) const override {
        ZipArchive archive(read_file(file, largest_table_bytes), to_utf8(file));
        return unpack_archive(archive);
    }

private:
    mutable std::mutex hdf5_mutex_;
};

}  // namespace

const FileCodecs& library_codecs() {
    static const LibraryCodecs codecs;
    return codecs;
}

}  // namespace ghostphase
