#pragma once

#include <cstdint>
#include <optional>

#include "drivers/counters/counter_driver.hpp"

namespace ghostphase {

/// The ID Quantique Time Controller, ID900 or ID1000, over the network.
CounterDriver idq_driver();

/// The sum of an answer to HIST:DATA?, such as "[3, 0, 12]". Nothing unless it has so many bins.
std::optional<double> parse_idq_histogram_sum(std::string_view answer, std::int64_t bins);

}  // namespace ghostphase
