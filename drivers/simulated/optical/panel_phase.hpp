#pragma once

#include <span>
#include <vector>

#include "drivers/simulated/optical/hidden_optics.hpp"
#include "drivers/simulated/optical/liquid_crystal.hpp"

namespace ghostphase {

/// The phase of a panel's pixels in turns, crosstalk included. Most holograms repeat a few rows
/// and leave much of the panel flat, so rows are worked out on demand, and once.
class PanelPhase {
public:
    explicit PanelPhase(const HiddenArm& arm);

    /// Returns whether it differs from the last one.
    bool show(const FrameBlend& blend);

    /// Outside it the phase is flat.
    const PixelRect& patterned() const { return patterned_; }
    bool rows_are_equal(int first, int second) const;
    /// Indexed by the frame's columns, and valid until the next call.
    std::span<const float> row(int row, int begin_column, int end_column);

private:
    void find_twins();
    std::span<const int> twins_around(int row) const;
    /// Blurred along the row only.
    const float* half_blurred(int row);

    PixelRect area_;
    std::vector<float> turns_by_level_;
    std::vector<float> kernel_;
    int reach_px_;
    FrameBlend blend_;
    PixelRect patterned_;
    /// For each row, and `reach_px_` more at both ends, an earlier row that equals it, or itself.
    std::vector<int> twins_;
    std::vector<std::vector<float>> half_blurred_;  ///< by row; empty until needed
    std::vector<float> sharp_;
    std::vector<float> row_;
};

}  // namespace ghostphase
