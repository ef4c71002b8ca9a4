#pragma once

#include <optional>

namespace ghostphase {

/// The outcome of one gate. Counts are whole, except from a noise-free simulation or a table.
struct Counts {
    double dwell_s = 0;       ///< how long the gate really was
    double coincidences = 0;  ///< raw: nothing is subtracted
    std::optional<double> singles_a{};
    std::optional<double> singles_b{};
    /// An estimate of the background among `coincidences`: from a delayed window or the singles.
    std::optional<double> accidentals{};

    bool operator==(const Counts&) const = default;
};

}  // namespace ghostphase
