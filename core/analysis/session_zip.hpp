#pragma once

#include "core/formats/zip_codec.hpp"

namespace ghostphase {

/// One file for a colleague: the session, its saved analysis, and the sessions that this names.
/// Throws InputError while a scan writes one of them, or Fault(disk).
void pack_session(const Path& session, const Path& archive, const ZipCodec& zip);

bool is_zip_file(const Path& file);

/// Unpacks the session in `archive` into a new folder in `parent`, and returns that. Nothing is
/// left behind if it throws InputError or Fault(disk).
Path unpack_session(const Path& archive, const Path& parent, const ZipCodec& zip);

/// A new folder that goes, with all in it, when this does.
class TemporaryFolder {
public:
    explicit TemporaryFolder(const Path& parent = std::filesystem::temp_directory_path());
    ~TemporaryFolder();
    TemporaryFolder(const TemporaryFolder&) = delete;
    TemporaryFolder& operator=(const TemporaryFolder&) = delete;

    const Path& path() const { return path_; }

private:
    Path path_;
};

/// `name` without what a file's name cannot hold on some system.
std::string as_file_name(std::string_view name);
/// `parent`/`name`, with a number after it if that is taken.
Path unused_path(const Path& parent, const std::string& name);

}  // namespace ghostphase
