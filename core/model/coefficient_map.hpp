#pragma once

#include <memory>
#include <optional>

#include "core/model/mask_operator.hpp"
#include "core/model/plane.hpp"

namespace ghostphase {

class SourceBlur;

/// The natural index, on a coarser grid, of a Hadamard mask of `size`; -1 if it is too fine.
inline int coarser_mask(int mask, int size, int grid) {
    const int block = size / grid;
    const int row = mask / size;
    const int column = mask % size;
    return ((row | column) & (block - 1)) == 0 ? (row * grid + column) / block : -1;
}

/// e^{i·phase} of a reference pattern; all 1 for the flat one.
ComplexImage reference_pattern(const ScanData& data, int reference);
/// The same, averaged over squares of `coarsening` pixels a side.
Planes grid_pattern(const ScanData& data, int reference, int coarsening);

/// c_j = Σ field · pattern · M_j for the masks of `masks`. An empty pattern is flat.
ComplexVector coefficients_of(const MaskOperator& masks, const ComplexVector& pattern,
                              ComplexVector field);
/// Adds the adjoint of that to `field`.
void add_adjoint_of(const MaskOperator& masks, const ComplexVector& pattern,
                    const ComplexVector& coefficients, ComplexVector& field);

/// From a field to its coefficients under one reference pattern, and back. Whatever the bench does
/// to the field alike for all masks belongs here.
///
/// Under Hadamard masks the field's grid may be coarser than the scan's, and the masks that are too
/// fine for it drop out. Each coefficient has a slot, and slot 0 holds c_0.
class CoefficientMap {
public:
    /// `pattern` sets the grid. `masks` are values of `Measurement::mask`, in any order; every
    /// Hadamard mask has a slot whether it is listed or not.
    CoefficientMap(const ScanData& data, Planes pattern, std::vector<int> masks = {});
    /// The other one goes by the response that holds for the gates to come. Null is a perfect
    /// bench.
    CoefficientMap(const ScanData& data, Planes pattern, std::vector<int> masks,
                   const ResponseSpan* response);

    /// -1 if the mask has none.
    int slot(int mask) const;
    /// Zeros, one for each slot.
    Planes no_coefficients() const;
    /// The share of a slot's power that the source carries.
    double transfer(int slot) const;
    const Planes& pattern() const { return pattern_; }

    void forward(const Planes& field, Planes& coefficients) const;
    /// Uses `coefficients` up.
    void add_adjoint(Planes& coefficients, Planes& field) const;
    /// In double precision, for which the pattern is given again.
    ComplexVector forward(const ComplexImage& field, const ComplexImage& pattern) const;

private:
    void add_sharp_adjoint(Planes& coefficients, Planes& field) const;

    int size_;
    bool is_mask_0_open_;
    Planes pattern_;
    /// The masks of slots 1, 2 and so on; unset for Hadamard masks.
    std::optional<MaskOperator> general_;
    std::shared_ptr<const SourceBlur> blur_;  ///< null on a perfect bench
};

}  // namespace ghostphase
