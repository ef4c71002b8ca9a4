#pragma once

#include "core/judging/expectation.hpp"
#include "core/judging/mishap.hpp"

namespace ghostphase {

/// A gate and what was foretold for it.
struct Sighting {
    const Record& record;
    const GateForecast& gate;
};

/// What one gate shows by itself and beside the one before. `now` is the gate that `expected` has
/// just foretold.
Mark examine(const Expectation& expected, const Sighting& before, const Sighting& now);

/// Whether two steps of one mask contradict each other.
bool steps_contradict(const Expectation& expected, const Sighting& before, const Sighting& now);

/// Whether two gates of one frame agree in all their counts.
bool comes_back_the_same(const Expectation& expected, const Counts& first, const Counts& second);

/// How much of the change foretold from one gate to the next came about: 1 on a sound bench, 0 if
/// the frame stayed, and about -1 if the counts lag. Nothing if too little change was foretold.
std::optional<double> share_followed(const Expectation& expected, const GateForecast& before,
                                     const GateForecast& now);

}  // namespace ghostphase
