#pragma once

#include <array>
#include <vector>

#include "core/measurement/scan_data.hpp"
#include "core/model/plane.hpp"

namespace ghostphase {

/// The field as SLM B's cells see it: blurred by the pairs' finite correlation, and dark beyond
/// its border.
class SourceBlur {
public:
    /// For a field of `grid` pixels a side, where the scan has `size`.
    SourceBlur(const ResponseSpan& span, int size, int grid);

    Planes forward(const Planes& field) const;
    ComplexImage forward(const ComplexImage& field) const;
    Planes adjoint(const Planes& seen) const;
    /// The share of its power that a Hadamard mask of the grid keeps.
    double transfer(int mask) const;

private:
    /// In x and y. The middle one is the pixel's own.
    std::array<std::vector<float>, 2> shares_;
    /// Of each row of Sylvester's matrix, in x and y.
    std::array<std::vector<double>, 2> transfers_;
};

}  // namespace ghostphase
