#pragma once

#include <algorithm>
#include <cmath>
#include <stop_token>

#include "core/base/clock.hpp"
#include "core/base/error.hpp"

namespace ghostphase {

/// No wait on a device is longer than this, so that a stop is noticed soon.
constexpr double longest_wait_s = 0.05;

class Deadline {
public:
    explicit Deadline(double from_now_s) : duration_s_(from_now_s) {}

    double remaining_s() const { return std::max(0.0, duration_s_ - clock_.now_s()); }
    bool has_passed() const { return remaining_s() <= 0; }
    double next_wait_s() const { return std::min(remaining_s(), longest_wait_s); }

private:
    SteadyClock clock_;
    double duration_s_;
};

inline int to_whole_ms(double duration_s) {
    return static_cast<int>(std::ceil(duration_s * 1000));
}

/// Throws Cancelled as soon as a stop is requested.
inline void sleep_for(double duration_s, const std::stop_token& stop) {
    SteadyClock().wait(duration_s, stop);
}

}  // namespace ghostphase
