#pragma once

#include <memory>

#include "core/bench/speaker.hpp"

namespace ghostphase {

/// ALSA's default device, which leads to PulseAudio or PipeWire where those run. The library is
/// loaded now, so that no other command needs it. Throws Fault(unavailable).
std::unique_ptr<Speaker> open_speaker();

}  // namespace ghostphase
