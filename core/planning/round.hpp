#pragma once

#include <span>

#include "core/measurement/record.hpp"
#include "core/planning/forecast.hpp"

namespace ghostphase {

/// What is known when a round of the efficient protocol begins.
struct Round {
    int size = 0;
    std::span<const int> allowed_masks;
    std::span<const Record> past;
    int reference = 0;
    double time_s = 0;  ///< for the whole round, settling included
    double overhead_s = 0;
    double reference_rate_hz = 0;  ///< |c_0|², as expected
    double background_hz = 0;
    int monitor_every = 0;
    const Forecast* forecast = nullptr;  ///< null while there is no picture
};

/// The dwell at which more masks would gain as much as longer gates.
double typical_dwell_s(double round_s, double overhead_s, double reference_rate_hz);

/// Fills the time with the gates that are worth most, coarse masks first. The first is mask 0, as
/// a trial gate. Empty if the time is too short for a round.
std::vector<Measurement> gates_of_round(const Round& round);

}  // namespace ghostphase
