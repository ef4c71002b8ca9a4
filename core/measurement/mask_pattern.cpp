#include "core/measurement/mask_pattern.hpp"

namespace ghostphase {

std::shared_ptr<const ComplexImage> reference_base(const RealImage& phase_rad) {
    return std::make_shared<const ComplexImage>(phasors_of(phase_rad));
}

Pattern mask_pattern(const MaskSet& masks, int mask, const Step& step,
                     std::shared_ptr<const ComplexImage> base, const Region& region) {
    const Complex ripple = step.beta * std::polar(1.0, step.phi_rad);
    // sin(π) is not quite 0, and a dark cell must have no phase.
    const auto level = [](Complex value) { return std::norm(value) < 1e-24 ? Complex() : value; };
    return {.base = std::move(base),
            .masks = masks,
            .mask = mask,
            .level_plus = level(step.alpha + ripple),
            .level_minus = level(step.alpha - ripple),
            .region = region};
}

}  // namespace ghostphase
