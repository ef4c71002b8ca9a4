#pragma once

#include <optional>
#include <string>

#include "core/scan/gate_taker.hpp"
#include "core/scan/singles_guard.hpp"

namespace ghostphase {

/// A scan of a minute is, unless it has hardly more gates than the check itself.
inline bool is_worth_checking(double gates, double duration_s) {
    return (gates >= 64 && duration_s >= 60) || (gates >= 16 && duration_s >= 1800);
}

/// Shows, in a few seconds, that there are pairs, that each SLM changes the counts, and that the
/// counts follow without lag. A dim source gets longer gates, of up to `longest_dwell_s`.
/// Returns what is wrong and its remedy, if anything is. Throws Fault or Cancelled.
std::optional<std::string> check_bench(GateTaker& gates, SinglesGuard& guard, const ScanData& data,
                                       double longest_dwell_s, const std::stop_token& stop);

}  // namespace ghostphase
