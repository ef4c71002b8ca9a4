#pragma once

#include "core/settings/settings.hpp"

namespace ghostphase {

struct ResumePlan {
    /// The session's scan on the user's own bench.
    Settings settings;
    /// One line for each bench setting that differs from the session's.
    std::vector<std::string> differences;
};

/// Only the bench settings of `own` and its `scan.reject_outliers` are used, and no real device is
/// taken from the session. `extra_s` of bench time extend a finished scan. Throws InputError, also
/// if real and simulated counts would be mixed.
ResumePlan plan_resume(const Path& folder, const Settings& own, double extra_s = 0);

/// How many measurements are left out and have no retake. A resume takes them again, also after the
/// scan's end. Throws InputError.
std::size_t missing_measurements(const Path& folder);

/// Whether the session is unfinished and nobody is writing it.
bool can_resume(const Path& folder);

}  // namespace ghostphase
