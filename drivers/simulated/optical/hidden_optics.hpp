#pragma once

#include <string>
#include <vector>

#include "core/holograms/slm_profile.hpp"
#include "core/settings/settings.hpp"

namespace ghostphase {

/// Half the side of the standard field in beam waists. The standard envelope exp(−(r/0.9)²) is the
/// intensity of a fibre mode whose waist is 0.9·√2 of that half side.
inline constexpr double half_field_waists = 0.5 * 1.4142135623730951 / 0.9;

/// One arm as it really is. Places are on the frame, where pixel i spans i to i + 1.
struct HiddenArm {
    PixelRect area;     ///< the pixels that the light can reach
    PixelPoint middle;  ///< where a perfectly aligned beam would be
    double beam_x_px = 0;
    double beam_y_px = 0;
    double waist_px = 1;  ///< the radius at which the mode's intensity falls to 1/e²
    std::vector<double> zernike_rad{};
    ComplexImage sample{};  ///< fills the standard field about the beam; empty if there is none

    /// The fibre stands where a grating of this many periods per pixel sends the light.
    double cycles_per_column = 0;
    double cycles_per_row = 0;
    std::vector<double> phase_by_level_rad{};
    double delay_s = 0;
    double time_constant_s = 0;

    double crosstalk_px = 0;
    double stroke = 1;
    double stroke_rise = 0;  ///< at a corner of the standard field, and beyond
    double flicker = 0;
    double memory = 0;
};

/// The truth about the optical bench, which no calibration may read.
struct HiddenOptics {
    HiddenArm a;
    HiddenArm b;
    /// Pixels of B for each pixel of A, negative in a mirror image.
    double scale_x = 1;
    double scale_y = 1;
    double blur_px = 0;  ///< on A
    double rotation_rad = 0;

    double wander = 0;  ///< RMS after one second
    double jitter = 0;
    std::uint64_t seed = 0;
};

void declare_optical_settings(Schema& schema);

/// The profiles give only what is built into the bench: the panels, and where the fibres stand.
/// Throws InputError.
HiddenOptics read_hidden_optics(const Settings& settings, const SlmProfile& a, const SlmProfile& b);

/// The keys of the flaws that differ from their defaults.
std::vector<std::string> flaws_set(const Settings& settings);

}  // namespace ghostphase
