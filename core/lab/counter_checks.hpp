#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/base/progress.hpp"
#include "core/bench/bench.hpp"

namespace ghostphase {

/// One promise of the Counter interface, as tried on the device itself.
struct CounterCheck {
    enum class Outcome { passed, failed, not_tested };

    std::string name;
    Outcome outcome = Outcome::passed;
    std::string detail;  ///< what was measured, and after a failure what it means
};

/// Tries the bench's counter in whatever steady light it sees, for about ten seconds. `done` gets
/// each check as it ends. A Fault fails its check and no other. Throws Cancelled.
void check_counter(const Bench& bench, const Progress& progress,
                   const std::function<void(CounterCheck)>& done);

}  // namespace ghostphase
