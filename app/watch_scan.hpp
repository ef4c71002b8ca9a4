#pragma once

#include "app/command.hpp"
#include "app/runtime.hpp"
#include "core/scan/scan.hpp"

namespace ghostphase {

/// --rescue, which `watch_scan` reads.
Option rescue_option();

/// Writes the result of a completed scan, and reports it after `opening`.
ExitStatus report_completed_scan(const Path& folder, const std::string& opening, Runtime& runtime,
                                 const Arguments& arguments);

/// Follows a scan on the terminal until it ends, then writes and reports its result.
ExitStatus watch_scan(Scan& scan, Runtime& runtime, const Arguments& arguments);

}  // namespace ghostphase
