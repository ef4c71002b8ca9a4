#pragma once

#include <cstdint>
#include <span>

namespace ghostphase {

/// The computer's sound output, for aligning by ear. One thread at a time may use it.
class Speaker {
public:
    static constexpr int samples_per_s = 22050;

    virtual ~Speaker() = default;
    /// One channel. Returns when there is room for more. Throws Fault.
    virtual void play(std::span<const std::int16_t> samples) = 0;
};

}  // namespace ghostphase
