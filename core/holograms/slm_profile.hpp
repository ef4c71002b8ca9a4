#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/base/region.hpp"
#include "core/holograms/frame.hpp"

namespace ghostphase {

/// How a grey amplitude is shown on a panel that only shifts phase.
enum class Encoding { bolduc, on_off, davis, arrizon };

/// A phase in 65536ths of a turn, so that sums wrap by themselves.
using Turns = std::uint16_t;
inline constexpr int full_turn = 65536;

Turns to_turns(double phase_rad);

/// A factory's flatness correction. It is added in the direction of rising grey.
struct WavefrontCorrection {
    Image<Turns> phase;  ///< of the size of the active area, or of the whole frame
    /// Hamamatsu's rule goes with their files: level 255, not 256, is scaled to the grey for 2π.
    bool is_hamamatsu = false;
};

/// All that decides which frame shows a pattern on one SLM. It is cheap to copy and change.
/// Places are columns and rows of the frame.
struct SlmProfile {
    std::string key = "bench.slm_a";  ///< its section of the settings, for messages

    PixelSize size_px{1920, 1080};  ///< of the video signal
    PixelFormat format = PixelFormat::grey_8_bit;
    std::optional<PixelRect> active_px{};  ///< the chip, where it is smaller than the signal
    std::optional<PixelRect> share_px{};   ///< this arm's part, where both arms use one panel
    std::optional<double> pitch_um{};

    PixelPoint centre_px{960, 540};
    int field_px = 1024;
    /// The picture is flipped first, then turned anticlockwise. The grating stays as it is.
    bool flip_x = false;
    bool flip_y = false;
    double rotation_deg = 0;

    double grating_period_px = 8;
    double grating_angle_deg = 0;  ///< where its phase rises: 0 to the right, 90 upwards
    Encoding encoding = Encoding::bolduc;
    bool dark_fill = false;  ///< dark cells show rows of 0 and π in turn

    double grey_2pi = 256;
    int phase_sign = 1;  ///< -1 if the panel's phase falls as grey rises
    /// The size of the phase shift at each level. If given, it takes the place of `grey_2pi`.
    std::vector<double> phase_by_grey_rad{};
    std::shared_ptr<const WavefrontCorrection> correction{};
    /// RMS phase of the Zernike terms from Noll's second on, over the circle inside the field.
    std::vector<double> zernike_rad{};

    /// The pixels that modulate this arm's light.
    PixelRect usable_area() const;
    /// The field before rotation.
    PixelRect field() const;
    /// The pixels that the rotated field reaches.
    PixelRect field_bounds() const;

    /// Of the rotation; exact at right angles.
    Complex rotor() const;
    /// The grating's periods per pixel, along a row and down a column.
    double grating_cycles_per_column() const;
    double grating_cycles_per_row() const;

    bool operator==(const SlmProfile&) const = default;
};

/// Throws InputError if the field is off the panel, or the correction is of another size.
void check_profile(const SlmProfile& profile);
/// Throws InputError if one of `size` × `size` cells would be smaller than a pixel.
void check_cells(const SlmProfile& profile, int size);
/// What would spoil masks of `size` × `size` cells, each with its remedy.
/// Unless frames are really shown, there is no iris to warn of.
std::vector<std::string> cell_warnings(const SlmProfile& profile, int size,
                                       bool is_really_shown = true);
/// The same two for cells that fill only `region`.
void check_cells(const SlmProfile& profile, int size, const Region& region);
std::vector<std::string> cell_warnings(const SlmProfile& profile, int size, const Region& region,
                                       bool is_really_shown);
/// The field nearest to the present one that fits, with whole grating periods in each cell.
std::optional<int> nearest_clean_field_px(const SlmProfile& profile, int size);

}  // namespace ghostphase
