#pragma once

#include <nlohmann/json.hpp>
#include <stop_token>

#include "core/results/result_files.hpp"

namespace ghostphase {

/// What a command says about a result that it has written.
struct ResultReport {
    std::string summary;          ///< lines for people, with no line end after the last
    nlohmann::ordered_json json;  ///< summary.json, and the folder as "result"
    std::vector<std::string> warnings;
};

ResultReport write_result(const Path& folder, const ResultBundle& bundle);

/// Reconstructs by the session's own settings into `session_folder`/result.
ResultReport write_session_result(const Path& session_folder, const Session& session,
                                  const std::stop_token& stop = {});

}  // namespace ghostphase
