#pragma once

#include <algorithm>
#include <cstddef>

#include "core/judging/expectation.hpp"

namespace ghostphase {

/// Page's cumulative sum: evidence for a change that no single gate proves, and where it began.
struct Cusum {
    double evidence = 0;
    std::size_t first_row = 0;

    void add(double score, std::size_t row) {
        first_row = evidence > 0 ? first_row : row;
        evidence = std::max(evidence + score, 0.0);
    }
};

/// Watches the coincidences of ordinary masks for what the singles do not show.
struct PairWatch {
    /// Evidence that noise alone gathers about once in 10^8 gates.
    static constexpr double alarm = 12;

    Cusum fall;
    Cusum rise;
    /// For counts that have stopped following the steps.
    Cusum stillness;

    void add(const Forecast& pairs, std::size_t row) {
        constexpr double allowance = 0.75;
        const double sigmas = std::clamp(pairs.excess() / pairs.sigma(), -3.0, 3.0);
        fall.add(-sigmas - allowance, row);
        rise.add(sigmas - allowance, row);
    }
    const Cusum& jump() const { return fall.evidence > rise.evidence ? fall : rise; }
    bool is_calm() const { return std::max(jump().evidence, stillness.evidence) < alarm / 2; }
};

}  // namespace ghostphase
