#pragma once

#include "core/analysis/analysis.hpp"

// From phase to lengths on the sample, and the constants that pictures must share for that.
namespace ghostphase {

/// For a picture so many pixels wide. Throws InputError.
SampleScale scale_of(const AnalysisRequest& request, int width);
PhaseLevel level_of(const Settings& choices, const SampleScale& scale);

/// Adds the constant phase that leads from `unturned` to `turned`.
void turn_like(Reviewed& reviewed, const ComplexImage& unturned, const ComplexImage& turned);
/// A second picture's unwrapped phase may stand whole turns from the first one's.
void level_like(Reviewed& second, const Reviewed& first);
/// A crop is unwrapped as the whole picture is, so that it agrees with areas and sections.
void share_turns(Reviewed& cropped, const Reviewed& whole, const CropBox& shown);

/// Optical path and height count from `zero_rad`.
void add_lengths(Reviewed& reviewed, const SampleScale& scale, double zero_rad);
void add_height(Analysis& analysis);

}  // namespace ghostphase
