#pragma once

#include "drivers/counters/counter_driver.hpp"

namespace ghostphase {

/// A Swabian Time Tagger. It has no C interface, so a built-in bridge drives its Python package.
CounterDriver swabian_driver();

}  // namespace ghostphase
