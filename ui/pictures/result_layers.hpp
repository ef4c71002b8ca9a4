#pragma once

#include <vector>

#include "core/pictures/colour_map.hpp"
#include "core/reconstruction/result.hpp"
#include "core/settings/settings.hpp"
#include "ui/pictures/picture_layer.hpp"

namespace ghostphase::ui {

/// The side of a picture's pixel on the sample. Nothing if the pitch of SLM A is not known.
std::optional<double> pixel_size_m(const Settings& settings);

/// NaN is left blank.
PictureLayer make_layer(const QString& title, const QString& unit, RealImage values, ColourMap map,
                        ColourRange range, std::optional<double> pixel_size_m);
PictureLayer phase_layer(const QString& title, const ComplexImage& field,
                         std::optional<double> pixel_size_m);

/// Phase, amplitude, cosine and sine. Those that the counts do not give say why.
std::vector<PictureLayer> result_layers(const Result& result, std::optional<double> pixel_size_m,
                                        bool photon_counts = true);
/// Another lab's table has no known scale.
inline QString field_unit(bool photon_counts) {
    return photon_counts ? "√Hz" : "a.u.";
}

/// The same four, with only `hint` in the first.
std::vector<PictureLayer> empty_layers(const QString& hint);

QImage to_qimage(const RgbImage& image);

}  // namespace ghostphase::ui
