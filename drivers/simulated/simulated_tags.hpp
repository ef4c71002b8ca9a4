#pragma once

#include "core/base/split_mix.hpp"
#include "core/counting/counts.hpp"
#include "core/counting/tags.hpp"
#include "core/settings/settings.hpp"

namespace ghostphase {

/// When the simulated pairs reach the counter.
struct PairTiming {
    double delay_ps = 0;
    double jitter_ps = 0;
};

void declare_pair_timing_settings(Schema& schema);
PairTiming read_pair_timing(const Settings& settings);

/// Sends `sink` one gate of tags with the singles of `counts`. Each coincidence is a true pair
/// with the chance `true_share`; all other clicks are unrelated, and make their own accidentals.
/// Throws Fault(overflow) at rates that no tagger could follow.
void play_simulated_tags(const Counts& counts, double true_share, const PairTiming& timing,
                         SplitMix64 random, TagSink& sink);

}  // namespace ghostphase
