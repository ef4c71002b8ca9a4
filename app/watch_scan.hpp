#pragma once

#include <functional>

#include "app/command.hpp"
#include "app/runtime.hpp"
#include "core/lab/scan_runner.hpp"

namespace ghostphase {

/// --rescue, which `watch_scan` reads.
Option rescue_option();

/// Shows the progress and the log of the scan that is under way, until it ends.
void follow_on_terminal(ScanRunner& scans, Runtime& runtime);
/// Saves elsewhere the counts that the session's disk refused, or else prints them.
void rescue_counts(ScanRunner& scans, const Arguments& arguments);

/// Lets `begin` start or resume a scan, follows it on the terminal until it ends, and reports its
/// result.
ExitStatus watch_scan(Runtime& runtime, const Arguments& arguments,
                      const std::function<void(ScanRunner&, ScanManner)>& begin);

}  // namespace ghostphase
