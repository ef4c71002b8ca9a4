#pragma once

#include <complex>
#include <vector>

#include "core/holograms/panel_light.hpp"

namespace ghostphase {

/// Light that depends on two signs M and M′: constant + first·M + second·M′ + both·M·M′.
struct SignTerms {
    std::complex<float> constant;
    std::complex<float> first;
    std::complex<float> second;
    std::complex<float> both;
};

/// What a panel sends when it shows `base` times one of two levels, for any mask at once.
struct MaskLight {
    MaskLight(PanelLight& panel, const ComplexImage& base, Complex plus, Complex minus);

    /// Of each cell, in its own sign alone.
    Image<SignTerms> cells;
    /// Of the edge to the cell on the right, and to the one below, in the signs of both.
    Image<SignTerms> right_edges;
    Image<SignTerms> lower_edges;

    /// The step's true β·e^{iφ}, for a field that `base` flattens.
    Complex masked;
    /// Its true α under a Hadamard mask, whose edges change it.
    Complex open(int mask) const;
    /// The same under a random mask.
    Complex open_at_random() const { return opens_[0].second; }

private:
    /// M·M′ of two cells is the mask's sign in a third, at the exclusive or of their places.
    std::vector<std::pair<int, Complex>> opens_;
};

/// What the last gate adds, as a factor on `base`, in a cell's signs now and then. It is the mean
/// over some cells.
SignTerms remembered_light(PanelLight& panel, const ComplexImage& base,
                           const std::array<Complex, 2>& levels,
                           const std::array<Complex, 2>& levels_before);

}  // namespace ghostphase
