#pragma once

#include <span>

#include "core/reconstruction/reconstruct.hpp"

namespace ghostphase {

/// Several scans of one object as one.
struct JointScan {
    /// As they were counted, one scan after the other, on common masks and reference patterns.
    ScanData counted;
    /// To be fitted, without any correction of drift: each dwell is weighted by its scan's rate and
    /// drift, and each gate states its background.
    ScanData levelled;
    /// Each scan's pair rate, as a multiple of the first one's.
    std::vector<double> rates;
    /// Where each scan's records begin.
    std::vector<std::size_t> starts;
};

/// Hadamard masks of any sizes go together, and random ones of one size and seed.
bool share_masks(const ScanData& first, const ScanData& second);

/// The scans must share their masks and hold photon counts. Throws InputError if one has no light.
JointScan join_scans(std::span<const ScanData> scans, bool correct_drift,
                     const std::stop_token& stop = {});

/// Two scans whose pictures differ by `excess` times what their noise explains, in RMS.
struct Disagreement {
    std::size_t first = 0;
    std::size_t second = 0;
    double excess = 0;
};

/// Holds each scan against the one with the most counts, in blocks of every size. What noise and
/// different choices of masks would give is simulated from the joint picture.
std::optional<Disagreement> find_disagreement(const JointScan& joint,
                                              const std::stop_token& stop = {});

}  // namespace ghostphase
