#pragma once

#include <functional>
#include <stop_token>

#include "core/base/error.hpp"

namespace ghostphase {

/// Ties long work to whoever waits for it. The default reports to nobody and never stops.
struct Progress {
    std::stop_token stop;
    /// Called on the working thread with the share done, 0..1.
    std::function<void(double)> listener;

    /// Throws Cancelled once a stop was requested.
    void report(double share_done) const {
        throw_if_stopped(stop);
        if (listener) {
            listener(share_done);
        }
    }
};

}  // namespace ghostphase
