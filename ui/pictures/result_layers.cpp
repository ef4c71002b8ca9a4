#include "ui/pictures/result_layers.hpp"

#include <cmath>

#include "core/results/result_pictures.hpp"
#include "core/review/placement.hpp"
#include "ui/qt_text.hpp"
#include "ui/theme.hpp"

namespace ghostphase::ui {
namespace {

QStringList tick_labels(ColourRange range) {
    if (range == phase_range) {
        return {"−π", "−π/2", "0", "π/2", "π"};
    }
    const auto label = [](double value) { return rounded_number(value, 2); };
    return {label(range.low), label((range.low + range.high) / 2), label(range.high)};
}

}  // namespace

std::optional<double> pixel_size_m(const Settings& settings) {
    const auto pixel_um = pixel_size_um(settings);
    return pixel_um ? std::optional(*pixel_um * 1e-6) : std::nullopt;
}

QImage to_qimage(const RgbImage& image) {
    return QImage(reinterpret_cast<const uchar*>(image.data()), image.width(), image.height(),
                  QImage::Format_RGB32)
        .copy();
}

PictureLayer make_layer(const QString& title, const QString& unit, RealImage values, ColourMap map,
                        ColourRange range, std::optional<double> pixel_size_m) {
    const RgbImage pixels = colourise(values, map, range, colours::canvas);
    return {.title = title,
            .unit = unit,
            .values = std::move(values),
            .image = to_qimage(pixels),
            .colour_bar = to_qimage(colour_bar(map)),
            .ticks = tick_labels(range),
            .pixel_size_m = pixel_size_m,
            .origin_px = QPointF(pixels.width(), pixels.height()) / 2};
}

PictureLayer phase_layer(const QString& title, const ComplexImage& field,
                         std::optional<double> pixel_size_m) {
    // Where there is no light at all, as outside the lit circle, there is no phase.
    const auto phase = [](Complex value) { return value == 0.0 ? NAN : std::arg(value); };
    return make_layer(title, "rad", map_pixels(field, phase), ColourMap::phase, phase_range,
                      pixel_size_m);
}

std::vector<PictureLayer> empty_layers(const QString& hint) {
    return {{.title = "Phase", .placeholder = hint},
            {.title = "Amplitude"},
            {.title = "Cosine"},
            {.title = "Sine"}};
}

std::vector<PictureLayer> result_layers(const Result& result, std::optional<double> pixel_size_m,
                                        bool photon_counts) {
    const QString unit = field_unit(photon_counts);
    if (result.dark_reference) {
        return empty_layers("The reference is dark, so these counts make no picture.");
    }
    std::vector<PictureLayer> layers = empty_layers("No phase without a sine step");
    const RealImage amplitude =
        map_pixels(result.field, [](Complex value) { return std::sqrt(std::norm(value)); });
    layers[1] = make_layer("Amplitude", unit, amplitude, ColourMap::ember,
                           range_from_zero(amplitude), pixel_size_m);

    const ColourRange partial = partial_image_range(result);
    if (result.has_phase) {
        layers[0] = phase_layer("Phase", result.field, pixel_size_m);
        layers[0].sigma = result.phase_sigma_rad;
        layers[3] =
            make_layer("Sine", unit, result.sin, ColourMap::diverging, partial, pixel_size_m);
    }
    layers[2] = make_layer("Cosine", unit, result.cos, ColourMap::diverging, partial, pixel_size_m);
    return layers;
}

}  // namespace ghostphase::ui
