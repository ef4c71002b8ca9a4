#pragma once

#include <nlohmann/json_fwd.hpp>

#include "core/lab/lab_services.hpp"
#include "core/lab/source_check.hpp"

namespace ghostphase {

/// Every bench's checks, one line of JSON each.
inline Path check_history_file(const Path& config_folder) {
    return config_folder / "checks.jsonl";
}

/// The bench's real devices, or that it is simulated.
std::string name_bench(const LabServices& services, const Settings& settings);

/// Checks of one bench, newest first: the last few, and the last of each earlier day.
struct CheckReport {
    std::vector<SourceCheck> checks;
    std::vector<std::string> warnings;

    /// A heading and a row for each check, as text.
    std::vector<std::vector<std::string>> table() const;
};

/// What the file holds of this bench. A line that cannot be read is passed over, with a warning.
CheckReport read_checks(const Path& file, const std::string& bench);
/// Adds `check` to the file, and warns of what has become worse since the earlier ones. It is
/// reported even if the file cannot be written.
CheckReport record_check(const Path& file, const SourceCheck& check);

nlohmann::ordered_json check_to_json(const SourceCheck& check);

}  // namespace ghostphase
