#pragma once

#include "core/analysis/analysis.hpp"
#include "core/results/result_files.hpp"

namespace ghostphase {

/// What `write_result_files` takes. It refers to `analysis`.
ResultBundle analysis_bundle(const Analysis& analysis);

/// Writes the result files and all else that the analysis holds: unwrapped phase, optical path and
/// height, areas, sections, differences, the three terms, the methods paragraph and analysis.json.
/// Returns the names of those further files. Throws InputError or Fault(disk).
std::vector<std::string> write_analysis_files(const Path& folder, const Analysis& analysis,
                                              const FileCodecs& codecs);

/// The entries of `areas` in summary.json.
nlohmann::ordered_json areas_to_json(const Analysis& analysis);

}  // namespace ghostphase
