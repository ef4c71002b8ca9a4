#pragma once

#include "core/holograms/pattern.hpp"
#include "core/measurement/protocol.hpp"

namespace ghostphase {

/// e^{i·phase}, as the base of patterns. Keep it for as long as the reference is in use.
std::shared_ptr<const ComplexImage> reference_base(const RealImage& phase_rad);

/// What SLM B shows for one step of one mask. A null `base` is the flat reference.
Pattern mask_pattern(const MaskSet& masks, int mask, const Step& step,
                     std::shared_ptr<const ComplexImage> base = nullptr, const Region& region = {});

}  // namespace ghostphase
