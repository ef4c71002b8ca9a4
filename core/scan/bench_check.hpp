#pragma once

#include <optional>
#include <string>

#include "core/scan/gate_taker.hpp"
#include "core/scan/singles_guard.hpp"

namespace ghostphase {

/// A scan that is planned to take this long is worth the check.
inline constexpr double long_scan_s = 60;

/// Shows, in a few seconds, that there are pairs, that each SLM changes the counts, and that the
/// counts follow without lag. A dim source gets longer gates, of up to `longest_dwell_s`.
/// Returns what is wrong and its remedy, if anything is. Throws Fault or Cancelled.
std::optional<std::string> check_bench(GateTaker& gates, SinglesGuard& guard, const ScanData& data,
                                       double longest_dwell_s, const std::stop_token& stop);

}  // namespace ghostphase
