#pragma once

#include "drivers/counters/counter_settings.hpp"
#include "drivers/counters/picoquant/picoquant_library.hpp"

namespace ghostphase {

struct HarpFacts {
    std::string model;
    double tick_ps = 0;
};

/// Puts the device into T2 mode with only these channels on. Throws Fault, or InputError for what
/// this model cannot do.
HarpFacts set_up_harp(const HarpHandle& device, ChannelPair channels, int threshold_mv);

}  // namespace ghostphase
