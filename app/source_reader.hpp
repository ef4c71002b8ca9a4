#pragma once

#include <list>

#include "app/command.hpp"
#include "core/analysis/session_zip.hpp"
#include "core/analysis/source.hpp"

namespace ghostphase {

/// Reads what the user names as counts: a session, its zip, a counts.csv or another lab's table.
/// Keep it for as long as its sources are used. Its members throw InputError.
class SourceReader {
public:
    explicit SourceReader(const Arguments& arguments) : arguments_(arguments) {}

    /// One for each whole scan, or one for the tables of all steps.
    std::vector<Source> read_all(const std::vector<Path>& paths);
    Source read(const Path& path) { return std::move(read_all({path}).front()); }
    /// The session that the path is, holds or belongs to.
    std::optional<Path> session_folder(const Path& path);

private:
    std::optional<Source> read_whole_scan(const Path& path);

    const Arguments& arguments_;
    std::list<TemporaryFolder> unpacked_;
    std::map<Path, Path> sessions_by_archive_;
};

}  // namespace ghostphase
