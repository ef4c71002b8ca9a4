#pragma once

#include "core/holograms/panel_response.hpp"
#include "core/holograms/slm_profile.hpp"

namespace ghostphase {

/// The transmission to ask a flawed panel for, so that each cell's light has the phase of `wanted`,
/// up to a constant. It goes by the frames' pixels, so any grating, rotation and correction count.
ComplexImage predistorted(const ComplexImage& wanted, const SlmProfile& profile,
                          const PanelResponse& response);

}  // namespace ghostphase
