#pragma once

#include "core/base/files.hpp"
#include "core/measurement/scan_data.hpp"

namespace ghostphase {

/// responses.json: each response of a scan, the time from which it holds, and SLM B's cells.
/// Throws Fault(disk).
void write_responses(const Path& session, const ScanData& data);
/// Without the file there are none. Throws InputError.
void read_responses(const Path& session, ScanData& data);

}  // namespace ghostphase
