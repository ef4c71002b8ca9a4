#pragma once

#include <QColor>
#include <QRectF>
#include <QString>
#include <string>
#include <vector>

#include "ui/figures/figure.hpp"

class QPainter;

/// What the parts of a figure share. Lengths are in the units of its Layout.
namespace ghostphase::ui::drawing {

inline constexpr QRgb ink = 0xFF202124;
inline constexpr QRgb faint_ink = 0xFFE1E3E6;
inline constexpr int label_size = 12;

void use_font(QPainter& painter, int size, bool bold = false);
/// One line, in smaller letters if it would not fit.
void draw_label(QPainter& painter, const QRectF& box, int alignment, const std::string& text);
/// The same, reading upwards.
void draw_upright_label(QPainter& painter, const QRectF& box, const std::string& text);

struct Tick {
    double value = 0;
    std::string label;
};

/// At round numbers.
std::vector<Tick> linear_ticks(double low, double high);
/// At multiples of π/2, or of a larger multiple of π for a long range.
std::vector<Tick> angle_ticks(double low_rad, double high_rad);
/// Takes and gives base-10 logarithms.
std::vector<Tick> logarithmic_ticks(double low, double high);
/// The largest of 1, 2 or 5 times a power of ten that is at most `value`.
double round_down(double value);

QSizeF size_of(const PicturePanel& panel);
QSizeF size_of(const PlotPanel& panel);
double height_for(const PicturePanel& panel, double width);
double height_for(const PlotPanel& panel, double width);
void draw(QPainter& painter, const QRectF& box, const PicturePanel& panel);
void draw(QPainter& painter, const QRectF& box, const PlotPanel& panel);

}  // namespace ghostphase::ui::drawing
