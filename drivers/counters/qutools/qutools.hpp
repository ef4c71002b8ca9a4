#pragma once

#include "drivers/counters/counter_driver.hpp"

namespace ghostphase {

/// The quTAU and the quTAGs, through any of the maker's three libraries of one name.
CounterDriver qutools_driver();

}  // namespace ghostphase
