#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/measurement/record.hpp"

namespace ghostphase {

struct Drift {
    /// The bench's efficiency during each record, about 1. Empty if the counts show no drift.
    std::vector<double> gains;
    std::vector<std::string> warnings;
};

/// Follows the pump by the singles of arm A, then what is left by the repeats of mask 0 and by
/// the level of the other masks. Each is smoothed as much as its noise calls for. `background` is
/// empty, or in counts per record.
Drift estimate_drift(std::span<const Record> records, std::span<const double> background,
                     bool noise_free);

}  // namespace ghostphase
