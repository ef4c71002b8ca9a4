#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "core/counting/counts.hpp"
#include "core/measurement/protocol.hpp"

namespace ghostphase {

/// Why a gate was taken. Every sound gate is data for the reconstruction, whatever its purpose.
enum class Purpose : std::uint8_t {
    scan,     ///< part of the plan
    monitor,  ///< mask 0 again, to follow drift; also taken after a resume
    trial,    ///< to learn the rate or to choose a reference pattern
    retake,   ///< an earlier, doubtful gate again. Planners see it in that gate's place
    check,    ///< a measurement whose answer is known, to see whether the bench is sound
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

/// By how much a knock or a step of the laser has changed the rates, for good.
struct Gain {
    double pairs = 1;
    double singles_a = 1;

    bool operator==(const Gain&) const = default;
};

/// One row of counts.csv.
struct Record {
    double time_s = 0;  ///< bench time from the start of the scan to the end of this gate
    Measurement measurement;
    Counts counts;
    /// Real time before this gate that `time_s` leaves out: a pause, a fault, the wait for a
    /// resume. It is above 0 whenever the frame before this one may not have been the previous
    /// row's.
    double gap_s = 0;
    /// The row's `index` where that is not its place in the list, else -1. See `row_index`.
    std::int64_t index = -1;
    /// Not stored: judging finds it, and sets it in the accepted rows.
    Gain gain{};

    bool operator==(const Record&) const = default;
};

/// For a gap of unknown length, or of none, after which the previous frame is not known.
inline constexpr double least_gap_s = 1e-3;

/// The `index` in counts.csv of the record at `place`.
inline std::size_t row_index(std::span<const Record> records, std::size_t place) {
    return records[place].index < 0 ? place : static_cast<std::size_t>(records[place].index);
}

}  // namespace ghostphase
