#include "core/analysis/session_zip.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <random>

#include "core/analysis/saved_analysis.hpp"
#include "core/base/error.hpp"
#include "core/base/system_file.hpp"
#include "core/base/text.hpp"
#include "core/session/catalogue.hpp"
#include "core/session/layout.hpp"

namespace ghostphase {
namespace {

namespace fs = std::filesystem;

/// All but its saved analysis and the sessions within it. Links are not followed out of it.
void add_session(std::vector<ZipEntry>& entries, const Path& session, const Path& place,
                 const Path& archive) {
    read_session_info(session);
    if (is_being_written(session)) {
        refuse_as_being_written(session);
    }
    std::error_code error;
    for (auto entry = fs::recursive_directory_iterator(session); entry != end(entry); ++entry) {
        const Path& file = entry->path();
        if (is_session(file)) {
            entry.disable_recursion_pending();
        } else if (!entry->is_symlink() && entry->is_regular_file() &&
                   file != analysis_file(session) && !fs::equivalent(file, archive, error)) {
            entries.push_back(
                {to_utf8((place / file.lexically_relative(session)).generic_u8string()), file});
        }
    }
}

/// Other programs put the session's files at the top, or in one folder beside some litter.
Path session_within(const Path& folder, const Path& archive) {
    if (is_session(folder)) {
        return folder;
    }
    const std::vector<Path> sessions = session_folders(folder);
    if (sessions.size() != 1) {
        throw InputError(fmt::format(
            "{}: it holds {} sessions, not one. Unpack it, and open the folder that you want.",
            to_utf8(archive), sessions.size()));
    }
    return sessions.front();
}

}  // namespace

TemporaryFolder::TemporaryFolder(const Path& parent)
    : path_(unused_path(parent, fmt::format(".ghostphase-{:08x}", std::random_device()()))) {
    make_folder(path_);
}

TemporaryFolder::~TemporaryFolder() {
    std::error_code error;
    fs::remove_all(path_, error);
}

std::string as_file_name(std::string_view name) {
    constexpr std::size_t longest = 100;
    std::size_t length = std::min(name.size(), longest);
    // Not within a character of several bytes.
    while (length < name.size() && length > 0 &&
           (static_cast<unsigned char>(name[length]) & 0xC0U) == 0x80U) {
        --length;
    }
    std::string safe(trim(name.substr(0, length)));
    std::ranges::replace_if(
        safe,
        [](unsigned char c) {
            return c < ' ' || std::string_view(R"(/\:*?"<>|)").find(static_cast<char>(c)) !=
                                  std::string_view::npos;
        },
        '_');
    return safe.empty() || safe.front() == '.' ? '_' + safe : safe;
}

Path unused_path(const Path& parent, const std::string& name) {
    Path path = parent / to_path(name);
    std::error_code error;
    for (int number = 2; fs::exists(path, error); ++number) {
        path = parent / to_path(fmt::format("{}_{}", name, number));
    }
    return path;
}

void pack_session(const Path& session, const Path& archive, const ZipCodec& zip) {
    const Path top = to_path(as_file_name(session_name(read_session_info(session), session)));
    std::vector<ZipEntry> entries;
    add_session(entries, session, top, archive);
    const TemporaryFolder stage;
    if (fs::exists(analysis_file(session))) {
        SavedAnalysis analysis = read_analysis(analysis_file(session));
        int number = 0;
        const auto take_along = [&](Path& other) {
            if (!other.empty()) {
                const Path place = Path("linked") / std::to_string(++number) /
                                   fs::weakly_canonical(other).filename();
                add_session(entries, other, top / place, archive);
                other = stage.path() / place;
            }
        };
        take_along(analysis.flat);
        take_along(analysis.second);
        std::ranges::for_each(analysis.more, take_along);
        // Only in a session does an analysis name the others by relative paths.
        replace_file(info_file(stage.path()), "");
        save_analysis(analysis_file(stage.path()), analysis);
        entries.push_back(
            {to_utf8(analysis_file(top).generic_u8string()), analysis_file(stage.path())});
    }
    zip.write(archive, entries);
}

bool is_zip_file(const Path& file) {
    std::error_code error;
    // Spreadsheets are zip archives too, and are told apart by their names.
    return fs::is_regular_file(file, error) &&
           (file.extension() == ".zip" || file.extension() == ".ZIP");
}

Path unpack_session(const Path& archive, const Path& parent, const ZipCodec& zip) {
    const TemporaryFolder stage(parent);
    const Path unpacked = stage.path() / to_path(as_file_name(to_utf8(archive.stem())));
    zip.extract(archive, unpacked, fs::space(stage.path()).available / 2);
    const Path session = session_within(unpacked, archive);
    read_session_info(session);
    Path folder = unused_path(parent, to_utf8(session.filename()));
    std::error_code error;
    fs::rename(session, folder, error);
    if (error) {
        throw disk_fault(folder, error);
    }
    return folder;
}

}  // namespace ghostphase
