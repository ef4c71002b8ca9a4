#pragma once

#include "core/measurement/scan_data.hpp"
#include "core/reconstruction/result.hpp"

namespace ghostphase {

/// Widens the error bars by what the bench's response leaves uncertain or unexplained, and warns if
/// the method cannot undo its blur.
void add_response_errors(const ScanData& data, Result& result);

}  // namespace ghostphase
