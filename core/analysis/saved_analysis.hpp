#pragma once

#include "core/analysis/analysis.hpp"

namespace ghostphase {

/// analysis.json: the choices, and the other scans that they are applied with. A session keeps
/// one beside its counts, and every exported result has its own.
struct SavedAnalysis {
    Settings choices = default_review_choices();
    Path flat{};  ///< empty if there is none
    Path second{};
    std::vector<Path> more{};
};

inline Path analysis_file(const Path& folder) {
    return folder / "analysis.json";
}

SavedAnalysis saved_form(const AnalysisRequest& request);

/// In a session, other scans are named relative to it, so that a folder of sessions can be moved.
/// Throws Fault(disk).
void save_analysis(const Path& file, const SavedAnalysis& analysis);
/// Throws InputError.
SavedAnalysis read_analysis(const Path& file);

}  // namespace ghostphase
