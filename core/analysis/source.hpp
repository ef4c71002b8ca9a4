#pragma once

#include "core/reconstruction/reconstruct.hpp"
#include "core/review/placement.hpp"
#include "core/session/session.hpp"

namespace ghostphase {

/// Counts to look at: a session, or a table.
struct Source {
    std::string name;
    ScanData data{};
    ReconstructionOptions options{};  ///< those that it was taken with
    std::vector<std::string> warnings{};
    std::optional<SessionInfo> info{};  ///< absent for a table
    Path folder{};
    /// The tables, and how they were read.
    std::vector<Path> files{};
    std::map<std::string, std::string> import_settings{};
    std::string description{};  ///< the same for people

    /// The session's folder, or the tables.
    std::vector<Path> paths() const { return info ? std::vector{folder} : files; }
    bool is_simulated() const { return info && info->simulated; }
    Placement placement() const;
};

using SharedSource = std::shared_ptr<const Source>;

/// Throws InputError.
Source read_source(const Path& folder, const std::shared_ptr<const Schema>& schema);

/// A session's name and notes may have changed since it was read. Throws InputError.
SharedSource with_present_description(Source source);

}  // namespace ghostphase
