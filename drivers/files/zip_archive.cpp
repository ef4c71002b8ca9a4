#include "drivers/files/zip_archive.hpp"

#include <fmt/core.h>
#include <zip.h>

#include <array>

#include "core/base/text.hpp"
#include "core/formats/limits.hpp"
#include "drivers/transports/deferred_symbol.hpp"

namespace ghostphase {

// NOLINTBEGIN(readability-identifier-naming): the library's names
GHOSTPHASE_DEFER(ZIP_LIBRARY, zip_discard);
GHOSTPHASE_DEFER(ZIP_LIBRARY, zip_fclose);
GHOSTPHASE_DEFER(ZIP_LIBRARY, zip_fopen);
GHOSTPHASE_DEFER(ZIP_LIBRARY, zip_fread);
GHOSTPHASE_DEFER(ZIP_LIBRARY, zip_get_name);
GHOSTPHASE_DEFER(ZIP_LIBRARY, zip_get_num_entries);
GHOSTPHASE_DEFER(ZIP_LIBRARY, zip_open_from_source);
GHOSTPHASE_DEFER(ZIP_LIBRARY, zip_source_buffer_create);
GHOSTPHASE_DEFER(ZIP_LIBRARY, zip_source_free);
GHOSTPHASE_DEFER(ZIP_LIBRARY, zip_stat);
// NOLINTEND(readability-identifier-naming)

ZipArchive::ZipArchive(std::string bytes, std::string source)
    : bytes_(std::move(bytes)), source_(std::move(source)), archive_(nullptr, zip_discard) {
    zip_source_t* buffer = zip_source_buffer_create(bytes_.data(), bytes_.size(), 0, nullptr);
    archive_.reset(buffer != nullptr ? zip_open_from_source(buffer, ZIP_RDONLY, nullptr) : nullptr);
    if (!archive_) {
        zip_source_free(buffer);
        throw InputError(source_ +
                         ": the archive is damaged or incomplete. Save or copy it again.");
    }
    const auto members = static_cast<std::size_t>(zip_get_num_entries(archive_.get(), 0));
    if (members > most_tables_in_file) {
        throw InputError(
            fmt::format("{}: the archive has more than the limit of {} members. Save "
                        "the table alone.",
                        source_, most_tables_in_file));
    }
    for (std::size_t index = 0; index < members; ++index) {
        if (const char* name = zip_get_name(archive_.get(), index, 0)) {
            names_.emplace_back(name);
        }
    }
}

ZipArchive::~ZipArchive() = default;

bool ZipArchive::has(const std::string& name) const {
    zip_stat_t facts{};
    return zip_stat(archive_.get(), name.c_str(), ZIP_FL_NOCASE, &facts) == 0;
}

void ZipArchive::read(const std::string& name, const std::function<void(std::string_view)>& take) {
    zip_stat_t facts{};
    if (zip_stat(archive_.get(), name.c_str(), ZIP_FL_NOCASE, &facts) == 0 &&
        facts.size > largest_table_bytes - unpacked_bytes_) {
        refuse_as_too_large();
    }
    const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> member(
        zip_fopen(archive_.get(), name.c_str(), ZIP_FL_NOCASE), zip_fclose);
    std::array<char, 1 << 16> piece{};
    for (std::size_t total = 0;;) {
        const zip_int64_t size = member ? zip_fread(member.get(), piece.data(), piece.size()) : -1;
        total += size > 0 ? size : 0;
        if (size < 0 || total > facts.size) {
            throw InputError(
                fmt::format("{}: its part {} is missing, damaged or protected by a "
                            "password. Save or copy the file again.",
                            source_, excerpt(name)));
        }
        if (size == 0) {
            return;
        }
        unpacked_bytes_ += size;
        take({piece.data(), static_cast<std::size_t>(size)});
    }
}

void ZipArchive::refuse_as_too_large() const {
    throw InputError(
        fmt::format("{}: unpacked, the file is larger than the limit of {} MiB. Check that it is "
                    "the right file.",
                    source_, largest_table_bytes >> 20));
}

}  // namespace ghostphase
