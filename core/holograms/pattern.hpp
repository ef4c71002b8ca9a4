#pragma once

#include <memory>

#include "core/base/image.hpp"
#include "core/base/region.hpp"
#include "core/masks/mask.hpp"

namespace ghostphase {

/// The complex transmission that an SLM is asked for, on square cells that fill its field:
/// `base` times one of two levels, chosen by the sign of a mask. |T| ≤ 1 everywhere.
///
/// Thousands of patterns in a row share their base and levels, so whatever is derived from those
/// can be cached, by the identity of `base`.
struct Pattern {
    std::shared_ptr<const ComplexImage> base;  ///< `masks.size` a side; null is 1 everywhere
    MaskSet masks;
    int mask = 0;
    Complex level_plus = 1;
    Complex level_minus = 1;
    Region region{};  ///< the part of the field that the cells fill; the rest is dark

    int size() const { return masks.size; }
    ComplexImage transmission() const;

    bool operator==(const Pattern&) const = default;
};

/// Shows `transmission` as it is. The default Pattern is a plain grating.
Pattern still_pattern(ComplexImage transmission);

}  // namespace ghostphase
