#pragma once

#include "core/analysis/analysis.hpp"

// What is read off pictures that have been worked on alike, and are not cropped.
namespace ghostphase {

struct WorkedPicture {
    std::string name;
    std::string label;
    Reviewed whole;
    /// Its FieldDraws after the same work; none if uncertainties are not known or not wanted.
    std::span<const ComplexImage> draws{};
};

/// The first picture is the main one, and `zero_rad` the unwrapped phase that levels count from.
/// Throws InputError if the path misses the picture.
Profile take_profile(const SectionPath& path, std::span<const WorkedPicture> pictures,
                     double zero_rad);

/// Fills in the differences within `shown`. `beam` tells which pixels are lit.
void add_differences(Comparison& comparison, const WorkedPicture& first,
                     const WorkedPicture& second, const ComplexImage& beam, const CropBox& shown);

}  // namespace ghostphase
