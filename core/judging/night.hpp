#pragma once

#include <span>
#include <vector>

#include "core/judging/verdict.hpp"

namespace ghostphase {

/// The course of a scan against bench time, in few enough points to draw.
struct Night {
    struct Span {
        double begin_s = 0;
        double end_s = 0;
    };
    struct Pause {
        double time_s = 0;
        double gap_s = 0;
    };
    /// The mean of the gates around each time, whether they are used or not. NaN where unknown.
    struct Curve {
        std::vector<double> values;
        /// The highest where every gate is used, so that a burst need not flatten the rest.
        double highest_used = 0;
    };

    double end_s = 0;
    std::vector<double> time_s;
    Curve singles_a_hz;
    Curve singles_b_hz;
    Curve coincidences_hz;
    Curve drift;  ///< the efficiency that was divided out, about 1
    std::vector<Span> left_out;
    std::vector<Pause> pauses;
};

/// `gains` are those of the accepted rows, or empty if no drift was corrected.
Night trace_night(const ScanData& data, const Verdict& verdict, std::span<const double> gains);

}  // namespace ghostphase
