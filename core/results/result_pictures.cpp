#include "core/results/result_pictures.hpp"

#include <algorithm>

#include "core/pictures/dark_notice.hpp"

namespace ghostphase {

ColourRange partial_image_range(const Result& result) {
    const bool has_sine = result.has_phase &&
                          std::ranges::any_of(result.sin, [](double value) { return value != 0; });
    const double end =
        std::max(symmetric_range(result.cos).high, has_sine ? symmetric_range(result.sin).high : 0);
    return {-end, end};
}

std::vector<ResultPicture> result_pictures(const Result& result, const std::string& units) {
    const ResultPicture cosine{"cos",      "Cosine image",       units,
                               result.cos, ColourMap::diverging, partial_image_range(result)};
    if (!result.has_phase) {
        return {cosine};
    }

    const RealImage amplitude = amplitude_of(result.field);
    std::vector<ResultPicture> pictures = {
        {"phase", "Phase", "rad", map_pixels(result.field, [](Complex c) { return std::arg(c); }),
         ColourMap::phase, phase_range},
        {"amplitude", "Amplitude", units, amplitude, ColourMap::ember, range_from_zero(amplitude)},
        cosine,
        {"sin", "Sine image", units, result.sin, ColourMap::diverging, cosine.range}};
    if (!result.phase_sigma_rad.empty()) {
        pictures.push_back({"phase_sigma",
                            result.method == Method::regularised ? "Error bar of the phase (RMS)"
                                                                 : "Error bar of the phase (68 %)",
                            "rad", result.phase_sigma_rad, ColourMap::ocean,
                            range_from_zero(result.phase_sigma_rad)});
    }
    return pictures;
}

RgbImage viewable_picture(const ResultPicture& picture, bool dark_reference) {
    constexpr int side_px = 512;
    const RgbImage image = dark_reference ? dark_reference_notice()
                                          : colourise(picture.values, picture.map, picture.range);
    return enlarge(image, std::max(1, side_px / std::max({image.width(), image.height(), 1})));
}

}  // namespace ghostphase
