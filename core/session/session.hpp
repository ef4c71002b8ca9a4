#pragma once

#include <map>
#include <string>

#include "core/bench/display.hpp"
#include "core/formats/file_codecs.hpp"
#include "core/measurement/scan_data.hpp"
#include "core/settings/settings.hpp"

namespace ghostphase {

inline constexpr int session_format_version = 1;

/// `running` is also what a killed program leaves behind.
enum class Outcome { running, completed, stopped, failed };
std::string outcome_name(Outcome outcome);

/// session.json. Its bench settings are a record of what was used: never open a bench from them.
struct SessionInfo {
    Settings settings;  ///< input files point at the session's own copies
    std::string program_version{};
    std::string start_time{};  ///< ISO 8601, UTC
    std::map<std::string, Identity> devices{};
    bool simulated = false;
    std::string notes{};
    Outcome outcome = Outcome::running;
    std::string outcome_reason{};
    /// The keys that had no value until a screen, a preset or a rule gave them one.
    std::vector<std::string> derived_settings{};
    HandChoices by_hand{};
};

struct Session {
    SessionInfo info;
    ScanData data;
    std::vector<std::string> warnings;
};

/// The settings that core declares: enough to read any session.
std::shared_ptr<const Schema> core_schema();

bool is_session(const Path& folder);
/// Whether a program is scanning into it now.
bool is_being_written(const Path& folder);
[[noreturn]] void refuse_as_being_written(const Path& folder);

/// Both work while the scan runs, change nothing, and throw InputError.
/// Settings that `schema` does not know are passed over.
SessionInfo read_session_info(const Path& folder,
                              const std::shared_ptr<const Schema>& schema = core_schema());
Session read_session(const Path& folder,
                     const std::shared_ptr<const Schema>& schema = core_schema());

/// A counts.csv that has no session.json beside it. Its masks are taken to be Hadamard's, of the
/// given size or else the smallest that holds them.
bool is_counts_file(const Path& file);
ScanData read_counts_file(const Path& file, std::optional<int> size,
                          std::vector<std::string>& warnings);

/// Changes the notes of a session that is not being written.
void save_session_notes(const Path& folder, const std::string& notes);
/// The same for the rows that are left out or restored by hand. They replace the earlier ones.
void save_hand_choices(const Path& folder, const HandChoices& choices);

/// `parent`/2026-03-01_221530 in local time, with a suffix if that is taken.
Path new_session_folder(const Path& parent);

}  // namespace ghostphase
