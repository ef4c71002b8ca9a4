#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/measurement/scan_data.hpp"

namespace ghostphase {

/// Gates that count alike, added up: those of one reference pattern, mask and step. The mean of
/// `counts` is |α·c_0 + β·e^{iφ}·c_j|² · exposure_s + background, with c in √(counts/s).
struct Reading {
    Step step;
    double counts = 0;  ///< raw coincidences
    double exposure_s =
        0;  ///< the dwell, weighted by the drift of the bench's efficiency; positive
    double background = 0;  ///< expected among `counts`; 0 where the counter gave no estimate
    int record = -1;        ///< the place in `ScanData::records` of the first of these gates

    double rate_hz() const { return (counts - background) / exposure_s; }
};

/// One mask under one reference pattern, and where its readings are.
struct TalliedMask {
    int reference = 0;
    int mask = 0;
    int first_reading = 0;
    int reading_count = 0;
};

enum class Noise {
    poisson,
    none,     ///< the unrounded means of a noise-free simulation
    unknown,  ///< another lab's table
};

/// What the estimators work from. Making it takes the same time per record at any size.
struct Tally {
    std::vector<TalliedMask> masks;  ///< by reference, then by mask
    std::vector<Reading> readings;   ///< in the order of `masks`, each mask's as first measured
    Noise noise = Noise::poisson;
    bool background_known = false;
    /// The highest efficiency less the lowest, as a share of the mean; 0 if nothing was corrected.
    double drift = 0;
    std::vector<std::string> warnings;
    /// The variance of a reading over what shot noise explains; see `excess_variance`.
    double variance_ratio = 1;
    std::vector<double> gains{};  ///< the efficiency during each record; empty if that is 1

    std::span<const Reading> readings_of(const TalliedMask& mask) const {
        return std::span(readings).subspan(mask.first_reading, mask.reading_count);
    }
};

Tally tally_records(const ScanData& data, bool correct_drift = true);

}  // namespace ghostphase
