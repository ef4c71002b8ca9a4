#include "core/base/clock.hpp"

#include <algorithm>
#include <condition_variable>
#include <mutex>

#include "core/base/error.hpp"

namespace ghostphase {

double SteadyClock::now_s() const {
    return offset_s_ +
           std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

void SteadyClock::wait(double duration_s, const std::stop_token& stop) {
    if (duration_s > 0) {
        std::mutex mutex;
        std::unique_lock lock(mutex);
        std::condition_variable_any().wait_for(
            lock, stop, std::chrono::duration<double>(duration_s), [] { return false; });
    }
    throw_if_stopped(stop);
}

void VirtualClock::wait(double duration_s, const std::stop_token& stop) {
    double sleep_s = 0;
    if (speedup_ > 0) {
        // Sleeps are gathered, since the system cannot time very short ones. After a pause, only
        // a little lost time is made up.
        constexpr double shortest_sleep_s = 0.002;
        constexpr double longest_catch_up_s = 0.1;
        const double real_s = real_.now_s();
        const double begin_s = due_real_s_ > real_s + 2 * shortest_sleep_s
                                   ? real_s  // the last wait was cancelled
                                   : std::max(due_real_s_, real_s - longest_catch_up_s);
        due_real_s_ = begin_s + duration_s / speedup_;
        sleep_s = due_real_s_ - real_s > shortest_sleep_s ? due_real_s_ - real_s : 0;
    }
    real_.wait(sleep_s, stop);
    now_s_ = now_s_ + duration_s;
}

}  // namespace ghostphase
