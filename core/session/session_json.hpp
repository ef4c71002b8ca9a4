#pragma once

#include <nlohmann/json_fwd.hpp>

#include "core/session/session.hpp"

namespace ghostphase {

/// The content of session.json. Files below `folder` are named relative to it.
nlohmann::ordered_json session_to_json(const SessionInfo& info, const Path& folder);
void set_hand_choices(nlohmann::ordered_json& json, const HandChoices& choices);
/// How many rows counts.csv had when a scan last ended; 0 if the file does not say.
std::size_t rows_written(const nlohmann::ordered_json& json);
/// The file's text. Throws InputError if it would be too large to read back.
std::string format_session_json(const nlohmann::ordered_json& json, const Path& folder);
/// Throws InputError, also for a later format version.
SessionInfo session_from_json(const nlohmann::ordered_json& json, const Path& folder,
                              const std::shared_ptr<const Schema>& schema);

}  // namespace ghostphase
