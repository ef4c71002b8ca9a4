#include <fmt/core.h>

#include <QImage>
#include <QPainter>
#include <QPainterPath>

#include "ui/figures/drawing.hpp"
#include "ui/pictures/result_layers.hpp"

namespace ghostphase::ui {

ColourMap colour_map_of(Quantity quantity) {
    switch (quantity) {
        case Quantity::phase:
            return ColourMap::phase;
        case Quantity::signed_value:
            return ColourMap::diverging;
        case Quantity::magnitude:
            return ColourMap::ember;
        case Quantity::level:
            break;
    }
    return ColourMap::ocean;
}

ColourRange default_range(const RealImage& values, Quantity quantity) {
    switch (quantity) {
        case Quantity::phase:
            return phase_range;
        case Quantity::signed_value:
            return symmetric_range(values);
        case Quantity::magnitude:
            return range_from_zero(values);
        case Quantity::level:
            break;
    }
    return robust_range(values);
}

namespace drawing {
namespace {

constexpr double picture_side = 256;
constexpr double colour_bar_room = 84;
constexpr double widest_tick = 40;
constexpr double shortest_colour_bar = 70;
constexpr double scale_bar_room = 24;
constexpr double inset_gap = 8;
constexpr double inset_side = (picture_side - inset_gap) / 2;
constexpr double inset_title_room = 20;
constexpr QRgb unlit = 0xFF303236;

/// The picture's place within a square, at the top left.
QRectF fitted(QPointF corner, double side, const RealImage& values) {
    const double pixel = side / std::max(values.width(), values.height());
    return {corner, QSizeF(values.width() * pixel, values.height() * pixel)};
}

void draw_pixels(QPainter& painter, const QRectF& place, const RgbImage& colours) {
    // PDF viewers smooth a small image, which would hide the true resolution.
    const RgbImage large =
        enlarge(colours, std::max(1, 1024 / std::max(colours.width(), colours.height())));
    painter.drawImage(place, to_qimage(large));
}

/// Light on dark, so that it shows on any colour.
void draw_outlined(QPainter& painter, const QPainterPath& path, Qt::PenStyle style) {
    painter.strokePath(path, QPen(QColor(0, 0, 0, 150), 2.6));
    painter.strokePath(path, QPen(Qt::white, 1.3, style));
}

/// The parts of a curve that lie in `place`. Qt's SVG has no clipping.
template <typename Curve>
QPainterPath within(const QRectF& place, Curve point_at) {
    constexpr int steps = 360;
    QPainterPath path;
    bool was_inside = false;
    for (int step = 0; step <= steps; ++step) {
        const QPointF point = point_at(1.0 * step / steps);
        const bool is_inside = place.contains(point);
        if (is_inside && was_inside) {
            path.lineTo(point);
        } else if (is_inside) {
            path.moveTo(point);
        }
        was_inside = is_inside;
    }
    return path;
}

void draw_overlays(QPainter& painter, const QRectF& place, const PicturePanel& panel) {
    const double pixel = place.width() / panel.values.width();
    const auto at = [&](PicturePoint point) {
        return place.topLeft() + QPointF(point.column + 0.5, point.row + 0.5) * pixel;
    };
    const auto path_of = [&](const Circle& circle) {
        return within(place, [&](double share) {
            return at(circle.centre) +
                   circle.radius_px * pixel *
                       QPointF(std::cos(two_pi * share), std::sin(two_pi * share));
        });
    };
    if (panel.lit_circle) {
        draw_outlined(painter, path_of(*panel.lit_circle), Qt::DashLine);
    }
    if (panel.section_circle) {
        draw_outlined(painter, path_of(*panel.section_circle), Qt::SolidLine);
    }
    if (panel.section_line) {
        const QLineF line(at(panel.section_line->first), at(panel.section_line->second));
        draw_outlined(painter, within(place, [&](double share) { return line.pointAt(share); }),
                      Qt::SolidLine);
    }
    for (std::size_t i = 0; i < panel.areas.size(); ++i) {
        const CropBox& area = panel.areas[i];
        const QRectF box =
            QRectF(at({area.left - 0.5, area.top - 0.5}), QSizeF(area.width, area.height) * pixel) &
            place;
        if (box.isEmpty()) {
            continue;
        }
        QPainterPath path;
        path.addRect(box);
        draw_outlined(painter, path, Qt::SolidLine);
        const QRectF tag(box.left(), std::max(box.top() - 15, place.top()), i < 9 ? 11 : 18, 14);
        painter.fillRect(tag, Qt::white);
        draw_label(painter, tag, Qt::AlignCenter, std::to_string(i + 1));
    }
}

/// Unlit pixels become NaN, so that they have no say in the colour range.
RealImage lit_values(RealImage values, const std::optional<Circle>& circle) {
    for (int row = 0; circle && row < values.height(); ++row) {
        for (int column = 0; column < values.width(); ++column) {
            values(row, column) = circle->contains(row, column) ? values(row, column) : NAN;
        }
    }
    return values;
}

void draw_colour_bar(QPainter& painter, const QRectF& place, const PicturePanel& panel,
                     ColourRange range) {
    const QRectF bar(place.topRight() + QPointF(8, 0),
                     QSizeF(10, std::max(place.height(), shortest_colour_bar)));
    painter.drawImage(bar, to_qimage(colour_bar(colour_map_of(panel.quantity))));
    painter.setPen(QPen(QColor(ink), 0.6));
    painter.drawRect(bar);
    double widest = 0;
    const auto ticks_of =
        panel.quantity == Quantity::phase && range == phase_range ? angle_ticks : linear_ticks;
    for (const Tick& tick : ticks_of(range.low, range.high)) {
        const double y = bar.bottom() - range.position_of(tick.value) * bar.height();
        painter.drawLine(QPointF(bar.right(), y), QPointF(bar.right() + 3, y));
        draw_label(painter, {bar.right() + 5, y - 8, widest_tick, 16}, Qt::AlignVCenter,
                   tick.label);
        widest = std::max(
            widest,
            QFontMetricsF(painter.font()).horizontalAdvance(QString::fromStdString(tick.label)));
    }
    draw_upright_label(
        painter,
        {bar.right() + 8 + std::min(widest, widest_tick), bar.top() - 12, 16, bar.height() + 24},
        panel.colour_label);
}

void draw_scale_bar(QPainter& painter, const QRectF& place, const PicturePanel& panel) {
    const double pixel = panel.pixel_um.value_or(1);
    const double length = round_down(std::max(panel.values.width() / 3.0, 1.0) * pixel);
    const QRectF bar(place.left(), place.bottom() + 10,
                     length / pixel * place.width() / panel.values.width(), 3);
    painter.fillRect(bar, QColor(ink));
    const bool in_mm = panel.pixel_um && length >= 1000;
    const char* unit = in_mm ? "mm" : (panel.pixel_um ? "µm" : "px");
    draw_label(painter, {bar.right() + 6, bar.top() - 7, 120, 16}, Qt::AlignVCenter,
               fmt::format("{:g} {}", in_mm ? length / 1000 : length, unit));
}

void draw_insets(QPainter& painter, QPointF corner, const PicturePanel& panel) {
    const double side =
        std::min(inset_side,
                 (picture_side + inset_gap) / static_cast<double>(panel.insets.size()) - inset_gap);
    double reach = 0;
    for (const auto& [title, raw] : panel.insets) {
        reach = std::max(reach, symmetric_range(lit_values(raw, panel.lit_circle)).high);
    }
    for (const auto& [title, raw] : panel.insets) {
        const RealImage values = lit_values(raw, panel.lit_circle);
        draw_label(painter, {corner, QSizeF(side, inset_title_room)}, Qt::AlignVCenter, title);
        draw_pixels(painter, fitted(corner + QPointF(0, inset_title_room), side, values),
                    colourise(values, ColourMap::diverging, {-reach, reach}, unlit));
        corner.rx() += side + inset_gap;
    }
}

}  // namespace

QSizeF size_of(const PicturePanel& panel) {
    return {
        picture_side + colour_bar_room,
        picture_side + scale_bar_room + (panel.insets.empty() ? 0 : inset_title_room + inset_side)};
}

double height_for(const PicturePanel& panel, double width) {
    const double height = fitted({}, width - colour_bar_room, panel.values).height();
    return std::max(height + scale_bar_room, shortest_colour_bar + 8);
}

void draw(QPainter& painter, const QRectF& box, const PicturePanel& panel) {
    if (panel.values.empty()) {
        return;
    }
    const RealImage values = lit_values(panel.values, panel.lit_circle);
    const ColourRange range = panel.range && panel.range->first < panel.range->second
                                  ? ColourRange{panel.range->first, panel.range->second}
                                  : default_range(values, panel.quantity);
    const double tallest = box.height() - scale_bar_room;
    const double side = std::min(box.width() - colour_bar_room,
                                 tallest * std::max(1.0 * values.width() / values.height(), 1.0));
    const QRectF place = fitted(box.topLeft(), panel.insets.empty() ? side : picture_side, values);
    draw_pixels(painter, place, colourise(values, colour_map_of(panel.quantity), range, unlit));
    draw_overlays(painter, place, panel);
    draw_colour_bar(painter, place, panel, range);
    draw_scale_bar(painter, place, panel);
    if (!panel.insets.empty()) {
        draw_insets(painter, box.topLeft() + QPointF(0, picture_side + scale_bar_room), panel);
    }
}

}  // namespace drawing
}  // namespace ghostphase::ui
