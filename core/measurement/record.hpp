#pragma once

#include <cstdint>

#include "core/counting/counts.hpp"
#include "core/measurement/protocol.hpp"

namespace ghostphase {

/// Why a gate was taken. Every gate is data for the reconstruction, whatever its purpose.
enum class Purpose : std::uint8_t {
    scan,     ///< part of the plan
    monitor,  ///< mask 0 again, to follow drift; also taken after a resume
    trial,    ///< to learn the rate or to choose a reference pattern
};

/// One gate that a planner asks for.
struct Measurement {
    int mask = 0;        ///< the natural index
    int step_index = 0;  ///< the step's place among those of this mask, from 0
    Step step;
    int reference = 0;  ///< 0 is flat
    Purpose purpose = Purpose::scan;
    double dwell_s = 0;  ///< as asked for; the true one is in Counts

    bool operator==(const Measurement&) const = default;
};

/// One row of counts.csv.
struct Record {
    double time_s = 0;  ///< bench time from the start of the scan to the end of this gate
    Measurement measurement;
    Counts counts;

    bool operator==(const Record&) const = default;
};

}  // namespace ghostphase
