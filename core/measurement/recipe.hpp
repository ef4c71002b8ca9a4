#pragma once

#include <optional>
#include <string>

#include "core/base/image.hpp"
#include "core/base/region.hpp"
#include "core/formats/file_codecs.hpp"
#include "core/masks/mask.hpp"
#include "core/settings/settings.hpp"

namespace ghostphase {

/// The part of the scan settings that a planner may see. It says nothing of the object.
struct Recipe {
    MaskSet masks;
    std::string order;
    int mask_count = 0;
    std::string protocol;
    double dwell_s = 1;
    std::optional<double> budget_s;  ///< settling included
    std::optional<double> target_error_rad;
    int repeats = 1;
    /// Masks between two repeats of mask 0; 0 for none.
    int monitor_every = 0;
    bool automatic_reference = false;
    std::optional<RealImage> reference_phase_rad;  ///< the user's own; else flat or automatic
    bool phase_only = false;                       ///< the user says that nothing absorbs
    /// Bench time that each measurement costs beyond its dwell.
    double overhead_s = 0;
    Region region{};  ///< the part of the field that the masks cover
};

void declare_scan_settings(Schema& schema);

/// Checks the settings against each other and reads the reference picture. Throws InputError.
Recipe read_recipe(const Settings& settings, const FileCodecs& codecs);
MaskSet read_mask_set(const Settings& settings);
/// `scan.reference`, or the default that goes with the protocol.
std::string reference_name(const Settings& settings);

}  // namespace ghostphase
