#pragma once

#include <array>

#include "core/pictures/colour_map.hpp"
#include "core/reconstruction/result.hpp"

namespace ghostphase {

/// One of the real-valued pictures that every export of a result holds.
struct ResultPicture {
    std::string name;  ///< of its files, dataset and variable
    std::string title;
    std::string units;
    RealImage values;
    ColourMap map = ColourMap::grey;
    ColourRange range{};
};

inline constexpr std::array result_picture_names = {"phase", "amplitude", "cos", "sin",
                                                    "phase_sigma"};

/// One scale for the cosine and the sine image, so that one of nothing but noise looks empty.
ColourRange partial_image_range(const Result& result);

/// The main one first: the phase, or the cosine image where there is no phase.
/// `units` are those of the field.
std::vector<ResultPicture> result_pictures(const Result& result, const std::string& units);

/// In colour, and enlarged, since viewers blur a small picture. Under a dark reference, a notice.
RgbImage viewable_picture(const ResultPicture& picture, bool dark_reference);

}  // namespace ghostphase
