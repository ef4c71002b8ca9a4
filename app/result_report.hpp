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

ResultReport report_result(const Path& folder, const ResultBundle& bundle);

}  // namespace ghostphase
