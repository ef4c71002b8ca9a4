#include "app/source_reader.hpp"

#include <fmt/core.h>

#include "app/import_options.hpp"
#include "core/base/error.hpp"
#include "core/formats/file_kind.hpp"
#include "drivers/files/library_codecs.hpp"
#include "drivers/files/zip_files.hpp"
#include "drivers/open_bench.hpp"

namespace ghostphase {
namespace {

/// A folder stands for the counts.csv in it.
Path table_file(const Path& path) {
    std::error_code error;
    if (!std::filesystem::is_directory(path, error)) {
        return path;
    }
    if (!std::filesystem::exists(path / "counts.csv", error)) {
        throw InputError(fmt::format(
            "{}: this folder holds no session.json and no counts.csv. Name a session or a table.",
            to_utf8(path)));
    }
    return path / "counts.csv";
}

}  // namespace

std::optional<Path> SourceReader::session_folder(const Path& path) {
    if (is_zip_file(path)) {
        if (!sessions_by_archive_.contains(path)) {
            const Path folder =
                unpack_session(path, unpacked_.emplace_back().path(), library_zip());
            sessions_by_archive_[path] = folder;
        }
        return sessions_by_archive_[path];
    }
    if (is_session(path)) {
        return path;
    }
    const Path parent = path.has_parent_path() ? path.parent_path() : ".";
    const bool belongs = path.filename() == "counts.csv" || path.filename() == "session.json";
    return belongs && is_session(parent) ? std::optional(parent) : std::nullopt;
}

std::optional<Source> SourceReader::read_whole_scan(const Path& path) {
    const auto folder = session_folder(path);
    Source source;
    if (folder) {
        source = read_source(*folder, full_schema());
        source.folder = path;
    } else {
        const Path file = table_file(path);
        if (std::error_code error; file_kind(file) != FileKind::text ||
                                   !std::filesystem::is_regular_file(file, error) ||
                                   !is_counts_file(file)) {
            return {};
        }
        source = {.name = to_utf8(file.filename()), .files = {path}};
        source.data = read_counts_file(file, read_import_options(arguments_).size, source.warnings);
    }
    for (const Option& option : table_options()) {
        if (arguments_.has(option.name) && (folder || option.name != "--size")) {
            source.warnings.push_back(fmt::format(
                "{} was not used: it is for plain tables, and these counts say what was measured.",
                option.name));
        }
    }
    return source;
}

std::vector<Source> SourceReader::read_all(const std::vector<Path>& paths) {
    const ImportOptions options = read_import_options(arguments_);
    std::vector<Source> scans;
    std::vector<Path> tables;
    for (const Path& path : paths) {
        if (auto scan = read_whole_scan(path)) {
            scans.push_back(std::move(*scan));
        } else {
            tables.push_back(table_file(path));
        }
    }
    if (!scans.empty() && !tables.empty()) {
        throw InputError(fmt::format(
            "{} holds a whole scan, and {} does not. Name it alone, or with other sessions.",
            to_utf8(scans.front().paths().front()), to_utf8(tables.front())));
    }
    if (scans.empty()) {
        ImportedScan scan = import_tables(tables, options, library_codecs());
        scans.push_back({.name = to_utf8(tables.front().filename()),
                         .data = std::move(scan.data),
                         .warnings = scan.warnings,
                         .files = tables,
                         .import_settings = scan.settings,
                         .description = scan.description});
    }
    return scans;
}

}  // namespace ghostphase
