#pragma once

#include <span>
#include <vector>

#include "core/measurement/record.hpp"

namespace ghostphase {

/// The expected background among each record's coincidences; empty if no record has an estimate.
/// A delayed window's counts are as noisy as the background itself, so they are pooled over the
/// gates of a step as far as their scatter is only shot noise.
std::vector<double> expected_background(std::span<const Record> records);

}  // namespace ghostphase
