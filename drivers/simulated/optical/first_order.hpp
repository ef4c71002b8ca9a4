#pragma once

#include <vector>

#include "drivers/simulated/optical/panel_phase.hpp"

namespace ghostphase {

/// Without the standard product's care for infinities, which takes most of the time in these loops.
inline Complex finite_product(Complex p, Complex q) {
    return {p.real() * q.real() - p.imag() * q.imag(), p.real() * q.imag() + p.imag() * q.real()};
}

/// The columns, or the rows, of a panel in blocks.
struct BlockAxis {
    std::vector<int> edges_px;  ///< one more than there are blocks
    /// For each pixel of the frame, what takes a block's mean with the grating divided out.
    std::vector<Complex> weights;

    int count() const { return static_cast<int>(edges_px.size()) - 1; }
    double length_px(int block) const { return edges_px[block + 1] - edges_px[block]; }
    double centre_px(int block) const { return edges_px[block] + length_px(block) / 2; }
    /// The block that holds this place, or the nearest one.
    int block_at(double place_px) const;
};

/// The light that a panel sends towards its fibre. It is resolved in blocks about one grating
/// period long, as behind an iris that passes the first order alone. A perfect blaze gives 1.
class FirstOrder {
public:
    explicit FirstOrder(const HiddenArm& arm);

    const BlockAxis& columns() const { return columns_; }
    const BlockAxis& rows() const { return rows_; }

    /// Returns whether the field had to be worked out anew.
    bool update(const FrameBlend& blend);
    /// One value for each block, at each of the instants that stand for the flicker.
    const std::vector<ComplexImage>& fields() const { return fields_; }
    /// The blocks outside it are dark.
    const PixelRect& lit() const { return lit_; }

private:
    /// A row of pixels summed in blocks, at each instant.
    struct RowSums {
        int row = -1;
        ComplexImage sums;
        Complex weight = 0;  ///< that it has gathered in the present row of blocks
    };

    void clear_and_find_lit();
    RowSums& sums_of(int row, int block_row);
    void sum_row(RowSums& row, int block_row);
    void add_to_fields(RowSums& row, int block_row);

    PanelPhase phase_;
    BlockAxis columns_;
    BlockAxis rows_;
    Image<float> strokes_;  ///< of each block
    bool stroke_varies_;
    std::vector<float> ripples_;        ///< the factor on the stroke at each instant
    std::vector<RowSums> recent_rows_;  ///< the last used first
    std::vector<ComplexImage> fields_;
    PixelRect lit_;
};

}  // namespace ghostphase
