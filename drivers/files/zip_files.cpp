#include "drivers/files/zip_files.hpp"

#include <fmt/core.h>
#include <zip.h>

#include <algorithm>
#include <fstream>
#include <memory>
#include <mutex>

#include "core/base/system_file.hpp"
#include "core/base/text.hpp"
#include "drivers/transports/deferred_symbol.hpp"

namespace ghostphase {
namespace {

// NOLINTBEGIN(readability-identifier-naming): the library's names
GHOSTPHASE_DEFER(ZIP_LIBRARY, zip_close);
GHOSTPHASE_DEFER(ZIP_LIBRARY, zip_discard);
GHOSTPHASE_DEFER(ZIP_LIBRARY, zip_fclose);
GHOSTPHASE_DEFER(ZIP_LIBRARY, zip_file_add);
GHOSTPHASE_DEFER(ZIP_LIBRARY, zip_fopen_index);
GHOSTPHASE_DEFER(ZIP_LIBRARY, zip_fread);
GHOSTPHASE_DEFER(ZIP_LIBRARY, zip_get_num_entries);
GHOSTPHASE_DEFER(ZIP_LIBRARY, zip_open);
GHOSTPHASE_DEFER(ZIP_LIBRARY, zip_source_file);
GHOSTPHASE_DEFER(ZIP_LIBRARY, zip_source_free);
GHOSTPHASE_DEFER(ZIP_LIBRARY, zip_stat_index);
GHOSTPHASE_DEFER(ZIP_LIBRARY, zip_strerror);
// NOLINTEND(readability-identifier-naming)

using OpenZip = std::unique_ptr<zip_t, void (*)(zip_t*)>;

OpenZip open_zip(const Path& file, int flags) {
    return {zip_open(to_utf8(file).c_str(), flags, nullptr), [](zip_t* zip) { zip_discard(zip); }};
}

void write_entries(const Path& file, const Path& final_name, const std::vector<ZipEntry>& entries) {
    OpenZip zip = open_zip(file, ZIP_CREATE | ZIP_TRUNCATE);
    const auto fail = [&] {
        throw Fault(FaultKind::disk,
                    fmt::format("{}: cannot be written ({}). Check the folder and the free space.",
                                to_utf8(final_name), zip ? zip_strerror(zip.get()) : "no access"));
    };
    if (!zip) {
        fail();
    }
    for (const ZipEntry& entry : entries) {
        zip_source_t* source = zip_source_file(zip.get(), to_utf8(entry.file).c_str(), 0, -1);
        if (source == nullptr ||
            zip_file_add(zip.get(), entry.name.c_str(), source, ZIP_FL_ENC_UTF_8) < 0) {
            zip_source_free(source);
            fail();
        }
    }
    if (zip_close(zip.get()) < 0) {
        fail();
    }
    static_cast<void>(zip.release());  // NOLINT(bugprone-unused-return-value): closing freed it
}

[[noreturn]] void refuse_zip(const Path& archive, const std::string& reason) {
    throw InputError(fmt::format("{}: {}. Ask for it again.", to_utf8(archive), reason));
}

/// Relative to the folder that the archive is opened in.
Path place_of(const Path& archive, std::string name) {
    std::ranges::replace(name, '\\', '/');
    Path place = to_path(name);
    if (place.has_root_path() || std::ranges::find(place, Path("..")) != place.end()) {
        refuse_zip(archive, fmt::format("\"{}\" would lie outside its folder", excerpt(name)));
    }
    return place;
}

/// Whether the entry was whole, and as long as it claimed.
bool copy_entry(zip_t* zip, const zip_stat_t& entry, const Path& target) {
    const std::unique_ptr<zip_file_t, void (*)(zip_file_t*)> source(
        zip_fopen_index(zip, entry.index, 0), [](zip_file_t* file) { zip_fclose(file); });
    make_folder(target.parent_path());
    std::ofstream file(target, std::ios::binary);
    std::vector<char> block(1 << 16);
    std::uint64_t copied = 0;
    zip_int64_t got = -1;
    while (source && copied <= entry.size &&
           (got = zip_fread(source.get(), block.data(), block.size())) > 0) {
        file.write(block.data(), got);
        copied += got;
    }
    file.close();
    if (!file) {
        throw disk_fault(target, {errno, std::generic_category()});
    }
    return got == 0 && copied == entry.size;
}

class LibraryZip final : public ZipCodec {
public:
    void write(const Path& archive, const std::vector<ZipEntry>& entries) const override {
        const std::scoped_lock lock(mutex_);
        replace_file(archive,
                     [&](const Path& temporary) { write_entries(temporary, archive, entries); });
    }

    void extract(const Path& archive, const Path& folder, std::uint64_t most_bytes) const override {
        const std::scoped_lock lock(mutex_);
        const OpenZip zip = open_zip(archive, ZIP_RDONLY);
        if (!zip) {
            refuse_zip(archive, "it cannot be read as a zip archive");
        }
        std::vector<std::pair<zip_stat_t, Path>> entries;
        for (zip_int64_t i = 0; i < zip_get_num_entries(zip.get(), 0); ++i) {
            zip_stat_t entry{};
            if (zip_stat_index(zip.get(), i, 0, &entry) < 0) {
                refuse_zip(archive, "it is damaged");
            }
            if (entry.size > most_bytes) {
                throw InputError(fmt::format(
                    "{}: it unpacks to more than there is room for. Free some space, or unpack it "
                    "elsewhere and open the folder.",
                    to_utf8(archive)));
            }
            most_bytes -= entry.size;
            entries.emplace_back(entry, place_of(archive, entry.name));
        }
        for (const auto& [entry, place] : entries) {
            if (place.has_filename() && !copy_entry(zip.get(), entry, folder / place)) {
                refuse_zip(archive,
                           fmt::format("\"{}\" is damaged or has a password", excerpt(entry.name)));
            }
        }
    }

private:
    mutable std::mutex mutex_;
};

}  // namespace

const ZipCodec& library_zip() {
    static const LibraryZip codec;
    return codec;
}

}  // namespace ghostphase
