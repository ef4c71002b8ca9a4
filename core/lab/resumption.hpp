#pragma once

#include <string>
#include <vector>

#include "core/scan/resume.hpp"

namespace ghostphase {

/// How a session is to be carried on.
struct Resumption {
    Path folder;
    ResumePlan plan;
    std::string notes{};
    /// Nothing is left to measure. The program may have died before it wrote the result, though.
    bool is_complete = false;
    std::vector<std::string> warnings{};
};

/// The bench is that of `own`. Scan settings given there may repeat the session's, but cannot
/// change them. `extra_s` of bench time extend a finished scan. Throws InputError.
Resumption decide_resumption(const Path& folder, const Settings& own, double extra_s = 0);

}  // namespace ghostphase
