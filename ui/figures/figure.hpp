#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "core/base/files.hpp"
#include "core/base/image.hpp"
#include "core/pictures/colour_map.hpp"
#include "core/review/shapes.hpp"

class QImage;

namespace ghostphase::ui {

/// Decides the colour map and its range.
enum class Quantity {
    phase,         ///< cyclic, -π to π
    signed_value,  ///< diverging, about 0
    magnitude,     ///< from 0
    level,         ///< from lowest to highest, as for an optical path
};

ColourMap colour_map_of(Quantity quantity);
/// One that a hot pixel cannot throw.
ColourRange default_range(const RealImage& values, Quantity quantity);

/// A picture with a colour bar and a scale bar. All text is plain.
struct PicturePanel {
    std::string title;
    RealImage values;
    Quantity quantity = Quantity::magnitude;
    std::string colour_label;                        ///< "phase (rad)"
    std::optional<std::pair<double, double>> range;  ///< else `default_range`
    std::optional<double> pixel_um;                  ///< without it, the scale bar is in pixels
    /// Drawn dashed; what lies outside is left blank.
    std::optional<Circle> lit_circle;
    /// The paths of cross-sections, drawn over the picture.
    std::optional<std::pair<PicturePoint, PicturePoint>> section_line;
    std::optional<Circle> section_circle;
    /// Small pictures beneath this one, each with its title and on a scale of its own about 0.
    std::vector<std::pair<std::string, RealImage>> insets;
    std::vector<CropBox> areas{};  ///< outlined, and numbered from 1
};

struct PlotCurve {
    std::string name;
    std::vector<double> x;
    std::vector<double> y;
    bool as_points = false;       ///< else a line
    std::vector<double> sigma{};  ///< half the height of a band about `y`; may be empty
};

struct PlotPanel {
    std::string title;
    std::string x_label;
    std::string y_label;
    std::vector<PlotCurve> curves;
    bool logarithmic_x = false;
    bool logarithmic_y = false;
    bool y_from_zero = false;
    std::optional<std::pair<double, double>> y_range{};
};

using FigurePanel = std::variant<PicturePanel, PlotPanel>;

/// Panels fill the grid row by row.
struct Figure {
    std::string title;
    std::string caption;  ///< name the method here, and say so if the counts are simulated
    int columns = 1;      ///< with a width, 0 chooses them so that the rows are full
    std::vector<FigurePanel> panels;
    bool is_lettered = true;  ///< if there are several panels
    /// The panels then grow or shrink to fill it, and the labels keep their size. Without it, the
    /// panels have their natural size.
    std::optional<double> width_mm{};
    double font_pt = 8;
};

/// As PNG, PDF or SVG, by the file's extension. It needs a QGuiApplication, for the fonts, but no
/// screen, and may run on any thread. Throws InputError for another extension, or Fault(disk).
void save_figure(const Figure& figure, const Path& file);
/// Throws the InputError that saving would, if the panels do not fit the width.
void check_figure(const Figure& figure);
/// As it would be saved, at most so large.
QImage preview_figure(const Figure& figure, int width_px, int height_px);

}  // namespace ghostphase::ui
