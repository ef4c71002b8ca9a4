#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "core/base/image.hpp"
#include "core/masks/mask.hpp"
#include "core/measurement/record.hpp"
#include "core/measurement/row_set.hpp"

namespace ghostphase {

struct ResponseSpan;

/// Another lab's own masks, which may be rectangular.
struct ExplicitMasks {
    int width = 0;
    int height = 0;
    Image<std::int8_t> signs;  ///< one mask per row, ±1
};

/// All that planners and estimators may know: what was shown, and what was counted.
/// Live, resumed and imported scans all take this form.
struct ScanData {
    MaskSet masks;
    /// If set, `Measurement::mask` is a row of these, and row 0 need not be all ones.
    std::shared_ptr<const ExplicitMasks> explicit_masks;
    /// The phase in radians of each reference pattern. Number 0 is flat, and null.
    std::vector<std::shared_ptr<const RealImage>> references = {nullptr};
    std::vector<Record> records;
    /// False for another lab's table, whose scale and noise are unknown.
    bool photon_counts = true;
    HandChoices by_hand{};
    /// Rows of the file that have no count, and so are not among the records.
    RowSet blank_rows{};
    /// The records are accepted ones, or computed: none is judged again.
    bool is_judged = false;
    /// How the bench answers, from which gate on. Empty for a perfect bench.
    std::vector<std::shared_ptr<const ResponseSpan>> responses{};

    bool has_hadamard_masks() const {
        return !explicit_masks && masks.family == MaskFamily::hadamard;
    }
    int width() const { return explicit_masks ? explicit_masks->width : masks.size; }
    int height() const { return explicit_masks ? explicit_masks->height : masks.size; }

    /// Whether this mask is all ones.
    bool is_open(int mask) const {
        return explicit_masks ? std::ranges::min(explicit_masks->signs.row(mask)) > 0 : mask == 0;
    }
};

/// The bench time of the last record.
inline double elapsed_s(const ScanData& data) {
    return data.records.empty() ? 0 : data.records.back().time_s;
}

}  // namespace ghostphase
