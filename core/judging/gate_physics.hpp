#pragma once

#include <cmath>
#include <optional>
#include <tuple>
#include <vector>

#include "core/masks/mask.hpp"
#include "core/measurement/record.hpp"

namespace ghostphase {

/// Gates with one key show the same frame.
using GateKey = std::tuple<int, int, Step>;
inline GateKey key_of(const Measurement& gate) {
    return {gate.reference, gate.mask, gate.step};
}

/// Whether a planner asked for it.
inline bool is_planned(const Record& record) {
    return record.measurement.purpose < Purpose::retake;
}

inline double squared(double value) {
    return value * value;
}

/// The share of arm B's light that the frame passes, if the mask halves the beam.
double open_share(const Measurement& gate);
/// The coincidences as a share of the open mask's, if the mask's own coefficient is small.
double reference_share(const Measurement& gate);

/// The coincidences less the accidentals, where the counter gives those.
inline double net_pairs(const Counts& counts) {
    return counts.coincidences - counts.accidentals.value_or(0);
}

/// The upper of the middle two; 0 if there are none.
double middle_of(std::vector<double> values);

/// Whether a count is a register with every bit set.
bool is_overflow_word(double count);
/// Whether the coincidences pass the singles of an arm, beyond noise.
bool has_more_pairs_than_singles(const Counts& counts);
/// Whether every number is as in the gate before.
bool repeats_exactly(const Counts& before, const Counts& now);
/// Minus the logarithm of the chance that shot noise gives these very numbers again.
double surprise_at_repeat(const Counts& counts);
/// A run of repeats is a frozen counter once chance would give it once in 10^8 gates.
inline constexpr double frozen_surprise = 18.4;

/// Whether two counts can be of one rate, given shot noise and a relative `slack`.
bool rates_agree(double first, double first_s, double second, double second_s, double slack);

/// Bounds on how a mask can change arm B's singles, whatever the beam and the panel.
class MaskShapes {
public:
    /// Without `masks` nothing is known of them.
    explicit MaskShapes(std::optional<MaskSet> masks);

    /// The share of neighbouring cells that differ, from 0 to 1. A real panel loses light there.
    double edge_density(int mask) const {
        if (sequencies_.empty()) {
            return 0;
        }
        return (sequencies_[(mask >> shift_) & last_] + sequencies_[mask & last_]) * half_cell_;
    }
    /// The most that the mask can pass of a beam beyond one half, as a share of that half, if the
    /// beam's width is about 1/`beam_sequency` of the field.
    double coarseness(int mask, double beam_sequency) const;

private:
    std::vector<double> sequencies_;  ///< by row of Sylvester's matrix; empty for other masks
    int shift_ = 0;
    int last_ = 0;
    double half_cell_ = 0;
};

/// One step's reading, for `gap_between_steps`. All in counts per second.
struct StepRate {
    Step step;
    double most = 0;   ///< with no background taken off
    double least = 0;  ///< with as much as there can be
};

/// Each step puts its mask's coefficient on a circle, and the circles must meet. Returns by how
/// much they miss, in √(counts/s), for the most favourable |c_0| in the range given.
double gap_between_steps(const StepRate& first, const StepRate& second, double least_c_0,
                         double most_c_0);

}  // namespace ghostphase
