#pragma once

#include <optional>

#include "core/base/image.hpp"
#include "core/base/region.hpp"
#include "core/review/shapes.hpp"
#include "core/settings/settings.hpp"

namespace ghostphase {

/// Where a picture lies on the sample: the masks define it, so this is their place on SLM B.
struct Placement {
    int width = 0;
    int height = 0;
    Region region{};
    /// From shares of the field to the panel's pixels. A table does not say.
    std::optional<PixelMap> field_on_panel{};
    /// The ideal simulation's beam and sample fill the field, whatever its size and centre.
    bool sample_follows_field = false;
};

/// From a session's settings.
Placement read_placement(const Settings& settings);

/// The side of a picture's pixel on the sample. Nothing if the pitch of SLM A is not known.
std::optional<double> pixel_size_um(const Settings& settings);

/// Where the pixels of `picture` lie in `other`. Nothing if the two have next to nothing in common.
std::optional<PixelMap> map_between(const Placement& picture, const Placement& other);

/// Whether `map` takes this pixel to a place within a picture of that size.
bool is_covered(const PixelMap& map, int row, int column, int other_width, int other_height);
/// The share of the pixels of `picture` for which that holds.
double covered_share(const PixelMap& map, const Placement& picture, const Placement& other);

enum class Enlarging { in_blocks, smoothly };

/// The field `other` on the pixels that `map` leads from, and 0 where it does not reach. A pixel
/// holds the light that falls on it, so values go with its area.
ComplexImage regridded(const ComplexImage& other, const PixelMap& map, int width, int height,
                       Enlarging enlarging);

}  // namespace ghostphase
