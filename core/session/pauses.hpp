#pragma once

#include <nlohmann/json_fwd.hpp>
#include <span>

#include "core/base/files.hpp"
#include "core/measurement/record.hpp"

namespace ghostphase {

/// Adds to pauses.csv that the bench stood still before this row. They have a file of their own so
/// that counts.csv keeps the header that every session has. Throws Fault(disk).
void append_pause(const Path& session, std::size_t index, double gap_s);

/// Sets the `gap_s` of records in rising order, from pauses.csv. The gap before a resume
/// follows from the times in `description`, which is session.json.
void read_pauses(const Path& session, const nlohmann::ordered_json& description,
                 std::span<Record> records);

}  // namespace ghostphase
