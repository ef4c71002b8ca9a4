#pragma once

#include "core/planning/planner.hpp"

namespace ghostphase {

/// All light, with nothing to interfere with: the rate is |c_0|².
inline constexpr Step open_step{0.5, 0.5, 0};

/// The Hadamard masks of the `side` × `side` lowest sequencies, coarsest first.
std::vector<int> coarse_masks(int size, int side);

/// The search for a first reference pattern: each coarse Walsh pattern is shown alone, and the one
/// that passes most light is taken. The probes are the first trial gates of the scan. Among random
/// masks there are no such patterns, so there each is shown as a reference, with mask 0.
class ReferenceSearch {
public:
    /// The 4 × 4 lowest sequencies are tried, and unless the flat pattern clearly wins, those up
    /// to `widest_side`.
    ReferenceSearch(const ScanData& data, int widest_side);

    /// Empty when the search is over.
    Batch missing_probes(const ScanData& data, double dwell_s) const;
    bool is_over() const { return rates_hz_.size() >= masks_.size(); }
    /// The number of probes, taken or not, that the search now needs.
    std::size_t length() const { return masks_.size(); }

    /// These hold once the search is over.
    bool flat_is_bright() const;
    /// Of the brightest pattern, in radians.
    RealImage brightest_phase() const;
    double brightest_rate_hz() const;
    /// The lower quartile: at most a little more than the background.
    double faint_rate_hz() const;

private:
    RealImage phase_of(int mask) const;

    int size_;
    bool has_walsh_masks_;
    MaskSet walsh_;
    std::vector<int> masks_;
    std::vector<double> rates_hz_;
};

/// The number of the reference pattern with this phase. If the scan has none such, it is added
/// to the batch.
int reference_number(const ScanData& data, const RealImage& phase_rad, Batch& batch);

}  // namespace ghostphase
