#pragma once

#include "drivers/counters/counter_driver.hpp"

namespace ghostphase {

/// PicoQuant's time taggers in T2 mode, through the maker's libraries.
std::vector<CounterDriver> picoquant_drivers();

}  // namespace ghostphase
