#pragma once

#include "core/session/session.hpp"

// Finding sessions again.
namespace ghostphase {

/// `scan.name`, or else the folder's name.
std::string session_name(const SessionInfo& info, const Path& folder);
/// Changes `scan.name` in a session that is not being written. The folder keeps its name, so that
/// what refers to it still does.
void rename_session(const Path& folder, const std::string& name);

struct ListedSession {
    Path folder;
    std::string name;
    std::optional<SessionInfo> info{};  ///< absent if it cannot be read
    std::string problem{};              ///< why not

    /// "sample, 64², efficient"
    std::string recipe() const;
    /// "unfinished, simulated"
    std::string state() const;
    /// Whether each word of `search` is in the name, folder, date, recipe, state or notes. The case
    /// of A to Z does not matter.
    bool matches(std::string_view search) const;
};

ListedSession list_session(const Path& folder);
/// The sessions directly in `parent`.
std::vector<Path> session_folders(const Path& parent);
/// Whether `first` was started after `second`.
bool is_newer(const ListedSession& first, const ListedSession& second);

/// Over all gates. What a counter does not report is absent.
struct ScanRates {
    double dwell_s = 0;
    double coincidences_hz = 0;
    std::optional<double> singles_a_hz;
    std::optional<double> singles_b_hz;
    std::optional<double> accidentals_hz;
};
ScanRates mean_rates(const ScanData& data);

/// Lines for people: when and how it ended, its rates, and its devices.
std::string describe_run(const SessionInfo& info, const ScanData& data);
/// A line for each setting that has a value.
std::string list_settings(const Settings& settings);
/// The end of scan.log; empty if there is none.
std::string read_log_end(const Path& folder);

}  // namespace ghostphase
