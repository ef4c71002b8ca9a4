#include "core/formats/result_pictures.hpp"

#include <algorithm>

namespace ghostphase {

std::vector<ResultPicture> result_pictures(const Result& result, const std::string& units) {
    ResultPicture cosine{"cos",      "Cosine image",       units,
                         result.cos, ColourMap::diverging, symmetric_range(result.cos)};
    if (!result.has_phase) {
        return {cosine};
    }
    // One scale for both, so that a sine image of nothing but noise looks empty.
    const bool has_sine = std::ranges::any_of(result.sin, [](double value) { return value != 0; });
    const double end = std::max(cosine.range.high, has_sine ? symmetric_range(result.sin).high : 0);
    cosine.range = {-end, end};
    const RealImage amplitude = amplitude_of(result.field);
    std::vector<ResultPicture> pictures = {
        {"phase", "Phase", "rad", map_pixels(result.field, [](Complex c) { return std::arg(c); }),
         ColourMap::phase, phase_range},
        {"amplitude", "Amplitude", units, amplitude, ColourMap::ember, range_from_zero(amplitude)},
        cosine,
        {"sin", "Sine image", units, result.sin, ColourMap::diverging, cosine.range}};
    if (!result.phase_sigma_rad.empty()) {
        pictures.push_back({"phase_sigma", "Error bar of the phase (68 %)", "rad",
                            result.phase_sigma_rad, ColourMap::ocean,
                            range_from_zero(result.phase_sigma_rad)});
    }
    return pictures;
}

}  // namespace ghostphase
