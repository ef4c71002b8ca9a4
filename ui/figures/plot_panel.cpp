#include <QPainter>
#include <QPainterPath>
#include <algorithm>
#include <array>
#include <utility>

#include "ui/figures/drawing.hpp"

namespace ghostphase::ui::drawing {
namespace {

/// Okabe and Ito's colours, which colour-blind readers can tell apart.
constexpr std::array<QRgb, 7> palette = {0xFF0072B2, 0xFFD55E00, 0xFF009E73, 0xFF202124,
                                         0xFFCC79A7, 0xFFE69F00, 0xFF56B4E9};
constexpr double plot_width = 480;
constexpr double plot_height = 292;
constexpr double legend_row_height = 18;

struct Axis {
    double low = 0;
    double high = 1;
    bool logarithmic = false;
    std::vector<Tick> ticks;

    double scaled(double value) const { return logarithmic ? std::log10(value) : value; }
    double share_of(double place) const { return (place - low) / (high - low); }
};

Axis axis_for(const PlotPanel& panel, std::vector<double> PlotCurve::* values, bool logarithmic,
              const std::string& label) {
    Axis axis{values == &PlotCurve::y && panel.y_from_zero ? 0 : HUGE_VAL, -HUGE_VAL, logarithmic};
    for (const PlotCurve& curve : panel.curves) {
        const bool has_band = values == &PlotCurve::y && !curve.sigma.empty();
        for (std::size_t i = 0; i < (curve.*values).size(); ++i) {
            const double reach = has_band ? curve.sigma[i] : 0;
            if (const double place = axis.scaled((curve.*values)[i]); std::isfinite(place)) {
                axis.low = std::min(axis.low, place - reach);
                axis.high = std::max(axis.high, place + reach);
            }
        }
    }
    if (axis.low > axis.high) {
        axis.low = axis.high = 0;
    }
    const double span = axis.high - axis.low;
    const double margin =
        span > 1e-9 * std::abs(axis.high) ? 0.04 * span : std::max(0.5, 0.1 * std::abs(axis.high));
    axis.low -= margin;
    axis.high += margin;
    if (values == &PlotCurve::y && panel.y_range) {
        std::tie(axis.low, axis.high) = *panel.y_range;
    }
    const bool is_angle =
        label.ends_with("(rad)") && (panel.y_range ? axis.high - axis.low : span) > pi;
    axis.ticks = (logarithmic ? logarithmic_ticks : (is_angle ? angle_ticks : linear_ticks))(
        axis.low, axis.high);
    return axis;
}

void draw_axes(QPainter& painter, const QRectF& frame, const Axis& x_axis, const Axis& y_axis,
               const PlotPanel& panel) {
    painter.setPen(QPen(QColor(faint_ink), 0.8));
    for (const Tick& tick : x_axis.ticks) {
        const double x = frame.left() + x_axis.share_of(tick.value) * frame.width();
        painter.drawLine(QPointF(x, frame.top()), QPointF(x, frame.bottom()));
        draw_label(painter, {x - 28, frame.bottom() + 3, 56, 16}, Qt::AlignCenter, tick.label);
    }
    for (const Tick& tick : y_axis.ticks) {
        const double y = frame.bottom() - y_axis.share_of(tick.value) * frame.height();
        painter.drawLine(QPointF(frame.left(), y), QPointF(frame.right(), y));
        draw_label(painter, {frame.left() - 49, y - 8, 44, 16}, Qt::AlignRight | Qt::AlignVCenter,
                   tick.label);
    }
    painter.setPen(QPen(QColor(ink), 0.8));
    painter.drawRect(frame);
    draw_label(painter, {frame.left(), frame.bottom() + 21, frame.width(), 16}, Qt::AlignCenter,
               panel.x_label);
    draw_upright_label(painter, {frame.left() - 66, frame.top(), 16, frame.height()},
                       panel.y_label);
}

/// A line breaks at a point that is not finite.
void draw_series(QPainter& painter, const std::vector<QPointF>& points, bool as_points,
                 std::size_t number) {
    const QColor colour(palette[number % palette.size()]);
    QPainterPath path;
    bool broken = true;
    for (const QPointF& point : points) {
        const bool finite = std::isfinite(point.x()) && std::isfinite(point.y());
        if (finite && as_points) {
            path.addEllipse(point, 2.3, 2.3);
        } else if (finite && broken) {
            path.moveTo(point);
        } else if (finite) {
            path.lineTo(point);
        }
        broken = !finite;
    }
    path.setFillRule(Qt::WindingFill);
    if (as_points) {
        painter.fillPath(path, colour);
    } else {
        painter.strokePath(path,
                           QPen(colour, 1.5, number < palette.size() ? Qt::SolidLine : Qt::DashLine,
                                Qt::FlatCap, Qt::RoundJoin));
    }
}

/// Between `upper` and `lower`, which have the same x. It breaks where a point is not finite.
void draw_band(QPainter& painter, const std::vector<QPointF>& upper,
               const std::vector<QPointF>& lower, std::size_t number) {
    QColor colour(palette[number % palette.size()]);
    colour.setAlpha(60);
    QPainterPath path;
    QPolygonF stretch;
    for (std::size_t i = 0; i <= upper.size(); ++i) {
        if (i < upper.size() && std::isfinite(upper[i].y())) {
            stretch.append(upper[i]);
            stretch.prepend(lower[i]);
        } else {
            path.addPolygon(std::exchange(stretch, {}));
        }
    }
    painter.fillPath(path, colour);
}

double legend_height(const PlotPanel& panel) {
    const auto named = std::ranges::count_if(
        panel.curves, [](const PlotCurve& curve) { return !curve.name.empty(); });
    const auto rows = (named + 1) / 2;
    return 6 + legend_row_height * static_cast<double>(rows);
}

/// Beneath the plot, where it can hide no data.
void draw_legend(QPainter& painter, const QRectF& frame, const PlotPanel& panel) {
    int entry = 0;
    for (std::size_t number = 0; number < panel.curves.size(); ++number) {
        const PlotCurve& curve = panel.curves[number];
        if (curve.name.empty()) {
            continue;
        }
        const int row = entry / 2;
        const QPointF start(frame.left() + (entry % 2) * frame.width() / 2,
                            frame.bottom() + 52 + row * legend_row_height);
        draw_series(painter, {start, start + QPointF(8, 0), start + QPointF(16, 0)},
                    curve.as_points, number);
        draw_label(painter, {start + QPointF(24, -8), QSizeF(frame.width() / 2 - 30, 16)},
                   Qt::AlignVCenter, curve.name);
        ++entry;
    }
}

}  // namespace

QSizeF size_of(const PlotPanel& panel) {
    return {plot_width, plot_height + legend_height(panel)};
}

double height_for(const PlotPanel& panel, double width) {
    return std::clamp(0.3 * width, 160.0, plot_height) + 36 + legend_height(panel);
}

void draw(QPainter& painter, const QRectF& box, const PlotPanel& panel) {
    const QRectF frame(box.left() + 66, box.top(), box.width() - 80,
                       box.height() - 36 - legend_height(panel));
    const Axis x_axis = axis_for(panel, &PlotCurve::x, panel.logarithmic_x, panel.x_label);
    const Axis y_axis = axis_for(panel, &PlotCurve::y, panel.logarithmic_y, panel.y_label);
    draw_axes(painter, frame, x_axis, y_axis, panel);
    for (std::size_t number = 0; number < panel.curves.size(); ++number) {
        const PlotCurve& curve = panel.curves[number];
        std::vector<QPointF> points(std::min(curve.x.size(), curve.y.size()));
        std::vector<QPointF> upper;
        std::vector<QPointF> lower;
        const auto height_of = [&](double value) {
            return frame.bottom() - y_axis.share_of(y_axis.scaled(value)) * frame.height();
        };
        for (std::size_t i = 0; i < points.size(); ++i) {
            const double x =
                frame.left() + x_axis.share_of(x_axis.scaled(curve.x[i])) * frame.width();
            const double y = height_of(curve.y[i]);
            points[i] = {x, y >= frame.top() && y <= frame.bottom() ? y : NAN};
            if (!curve.sigma.empty()) {
                const auto edge = [&](double value) {
                    return QPointF(x, std::clamp(height_of(value), frame.top(), frame.bottom()));
                };
                upper.push_back(edge(curve.y[i] + curve.sigma[i]));
                lower.push_back(edge(curve.y[i] - curve.sigma[i]));
            }
        }
        draw_band(painter, upper, lower, number);
        draw_series(painter, points, curve.as_points, number);
    }
    draw_legend(painter, frame, panel);
}

}  // namespace ghostphase::ui::drawing
