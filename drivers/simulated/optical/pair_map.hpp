#pragma once

#include <map>
#include <span>
#include <vector>

#include "drivers/simulated/optical/first_order.hpp"

namespace ghostphase {

/// Where on SLM B the partner of a photon on SLM A lands.
class PairMap {
public:
    PairMap(const HiddenOptics& optics, const FirstOrder& a, const FirstOrder& b);

    /// For each block of B, the blurred field of A's blocks integrated over it, in A's pixels.
    /// `on_a` is dark outside `lit`.
    ComplexImage carry_to_b(const ComplexImage& on_a, const PixelRect& lit);

private:
    /// How much one block of A has in common with one of B, along one axis.
    struct Overlap {
        int block_a;
        int block_b;
        double length_px;
    };

    /// A rotation is two shears, so each line of blocks has its own overlaps.
    struct Pass {
        BlockAxis a;
        std::vector<double> edges_b_px;  ///< where they lie on A, before the shear
        std::vector<double> shifts_px;   ///< of each line
        double blur_px = 0;
        std::map<double, std::vector<Overlap>> by_shift{};

        /// Those of A's blocks from `first` to before `end`, in their order.
        std::span<const Overlap> overlaps(int line, int first, int end);
    };

    Pass along_rows_;
    Pass along_columns_;
};

}  // namespace ghostphase
