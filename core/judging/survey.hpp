#pragma once

#include <optional>
#include <span>

#include "core/judging/mishap.hpp"
#include "core/measurement/record.hpp"

namespace ghostphase {

/// Medians over this many gates outvote a few bad ones.
inline constexpr std::size_t survey_gates = 16;

/// Until then, the survey is repeated while it has not seen arm B follow a mask.
inline constexpr std::size_t longest_survey = 8 * survey_gates;

inline bool is_usable(const Counts& counts) {
    return counts.dwell_s > 0 && counts.coincidences >= 0;
}

/// What a scan's first gates show of the bench, and so which rules its counts allow.
struct Survey {
    /// Trouble that fills these gates, so that nothing can be learnt from them.
    Mishap flaw = Mishap::none;
    /// The column of arm A follows the mask, and that of arm B does not.
    bool arms_are_swapped = false;
    /// Arm B's singles are a fixed multiple of the coincidences, as behind a fibre that takes only
    /// the pairs' own mode. They then say nothing of the open share, and are not judged.
    bool arm_b_echoes_pairs = false;
    bool is_whole = true;
    /// The singles scatter as shot noise does. Not so for a script that reports a formula.
    bool is_noisy = false;
    /// False if the singles are in other units than the coincidences.
    bool singles_bound_pairs = true;

    /// Rates are 0 where the counter gives none.
    double singles_a_hz = 0;
    double singles_a_scatter = 0;  ///< relative, beyond shot noise
    double open_singles_b_hz = 0;
    /// The share of arm B's singles that a closed mask takes away; the rest are dark counts.
    /// Unknown until masks of different open shares have followed each other.
    std::optional<double> depth;

    int reference = 0;
    std::optional<double> open_pairs_hz;  ///< under that reference
    double brightest_hz = 0;

    const std::optional<double>& singles_a(const Counts& counts) const {
        return arms_are_swapped ? counts.singles_b : counts.singles_a;
    }
    const std::optional<double>& singles_b(const Counts& counts) const {
        static constexpr std::optional<double> none;
        return arm_b_echoes_pairs ? none : arms_are_swapped ? counts.singles_a : counts.singles_b;
    }
};

/// An `earlier_flaw` is taken to last until the counts are seen to follow the masks.
Survey survey_bench(std::span<const Record> records, Mishap earlier_flaw = Mishap::none);

}  // namespace ghostphase
