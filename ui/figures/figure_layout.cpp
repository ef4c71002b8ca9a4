#include "ui/figures/figure_layout.hpp"

#include <fmt/core.h>

#include <QImage>
#include <QPainter>
#include <numeric>

#include "core/base/error.hpp"
#include "ui/figures/drawing.hpp"

namespace ghostphase::ui::drawing {
namespace {

constexpr double panel_gap = 14;
constexpr double narrowest_picture = 150;
constexpr double narrowest_plot = 260;

double caption_height(const std::string& caption, double width) {
    QImage scratch(1, 1, QImage::Format_RGB32);
    QPainter painter(&scratch);
    use_font(painter, label_size);
    // A little narrower, since a PDF may break the lines elsewhere.
    const QRectF box(0, 0, 0.97 * width, 1e5);
    return caption.empty()
               ? 0
               : painter.boundingRect(box, caption_flags, QString::fromStdString(caption)).height();
}

std::vector<QRectF> at_natural_size(const Figure& figure) {
    const std::size_t count = figure.panels.size();
    const std::size_t columns =
        std::max<std::size_t>(std::min<std::size_t>(std::max(figure.columns, 1), count), 1);
    std::vector<double> widths(columns, 100);
    std::vector<double> heights((count + columns - 1) / columns);
    for (std::size_t i = 0; i < count; ++i) {
        const QSizeF size =
            std::visit([](const auto& panel) { return size_of(panel); }, figure.panels[i]);
        widths[i % columns] = std::max(widths[i % columns], size.width() + panel_gap);
        heights[i / columns] =
            std::max(heights[i / columns], size.height() + panel_title_room + panel_gap);
    }
    const auto sum = [](const std::vector<double>& lengths, std::size_t first) {
        return std::accumulate(lengths.begin(),
                               lengths.begin() + static_cast<std::ptrdiff_t>(first), 0.0);
    };
    std::vector<QRectF> boxes;
    boxes.reserve(count);
    for (std::size_t i = 0; i < count; ++i) {
        boxes.emplace_back(sum(widths, i % columns), sum(heights, i / columns),
                           widths[i % columns] - panel_gap, heights[i / columns] - panel_gap);
    }
    return boxes;
}

bool is_picture(const FigurePanel& panel) {
    return std::holds_alternative<PicturePanel>(panel);
}

/// As many as leave the pictures a good size, and fill every row if that can be.
int columns_for(const Figure& figure, double width) {
    const auto pictures = static_cast<int>(std::ranges::count_if(figure.panels, is_picture));
    const bool has_plot = pictures < std::ssize(figure.panels);
    const int most =
        std::max(static_cast<int>(width / 230), width >= 2 * narrowest_picture + panel_gap ? 2 : 1);
    if (pictures == 1) {
        return has_plot && most >= 3 ? 3 : 1;
    }
    for (int columns = std::min(most, pictures); columns > 1; --columns) {
        if (pictures % columns == 0) {
            return columns;
        }
    }
    return std::clamp(pictures, 1, most);
}

/// A picture takes a column, and a plot the rest of its row. A short row stands in the middle.
std::vector<QRectF> within_width(const Figure& figure, double width) {
    const int columns = figure.columns > 0 ? figure.columns : columns_for(figure, width);
    const double cell = (width + panel_gap) / columns - panel_gap;
    if (cell < narrowest_picture) {
        throw InputError(fmt::format(
            "At {:g} mm, labels of {:g} pt leave no room for {} picture(s) in a row. Make the "
            "figure wider, or the letters smaller, or the columns fewer.",
            *figure.width_mm, figure.font_pt, columns));
    }
    std::vector<QRectF> boxes;
    std::size_t row_start = 0;
    double left = 0;
    double top = 0;
    const auto end_row = [&] {
        double height = 0;
        for (std::size_t i = row_start; i < boxes.size(); ++i) {
            boxes[i].translate((width + panel_gap - left) / 2, 0);
            height = std::max(height, boxes[i].height() + panel_gap);
        }
        row_start = boxes.size();
        left = 0;
        top += height;
    };
    for (const FigurePanel& panel : figure.panels) {
        if (left > 0 && width - left < (is_picture(panel) ? cell - 1 : narrowest_plot)) {
            end_row();
        }
        const double own = is_picture(panel) ? cell : width - left;
        const double height =
            std::visit([&](const auto& kind) { return height_for(kind, own); }, panel);
        boxes.emplace_back(left, top, own, height + panel_title_room);
        left += own + panel_gap;
    }
    end_row();
    return boxes;
}

}  // namespace

Layout lay_out(const Figure& figure) {
    const double margin = figure.width_mm ? 3 : 20;
    Layout layout;
    double width = 100;
    if (figure.width_mm) {
        layout.points_per_unit = figure.font_pt / label_size;
        width = *figure.width_mm * 72 / 25.4 / layout.points_per_unit - 2 * margin;
    }
    layout.panels = figure.width_mm ? within_width(figure, width) : at_natural_size(figure);
    const double top = margin + (figure.title.empty() ? 0 : title_room);
    double bottom = top;
    for (QRectF& box : layout.panels) {
        width = figure.width_mm ? width : std::max(width, box.right());
        box.translate(margin, top);
        bottom = std::max(bottom, box.bottom());
    }
    layout.title = {margin, margin, width, title_room};
    layout.caption = {margin, bottom + (figure.caption.empty() ? 0 : panel_gap), width,
                      caption_height(figure.caption, width)};
    layout.size = {width + 2 * margin, layout.caption.bottom() + margin};
    return layout;
}

}  // namespace ghostphase::ui::drawing
