#include "ui/figures/figure.hpp"

#include <fmt/core.h>

#include <QBuffer>
#include <QImage>
#include <QPainter>
#include <QPdfWriter>
#include <QSvgGenerator>

#include "core/base/error.hpp"
#include "ui/figures/drawing.hpp"
#include "ui/figures/figure_layout.hpp"

namespace ghostphase::ui {
namespace {

using drawing::draw_label;
using drawing::Layout;
using drawing::panel_title_room;
using drawing::use_font;

constexpr double mm_per_point = 25.4 / 72;

void paint(QPainter& painter, const Figure& figure, const Layout& layout) {
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setRenderHint(QPainter::LosslessImageRendering);
    painter.fillRect(QRectF({}, layout.size), Qt::white);
    use_font(painter, 17, true);
    draw_label(painter, layout.title, Qt::AlignTop, figure.title);
    for (std::size_t i = 0; i < figure.panels.size(); ++i) {
        const QRectF& box = layout.panels[i];
        const std::string letter = figure.is_lettered && figure.panels.size() > 1
                                       ? fmt::format("({}) ", static_cast<char>('a' + i % 26))
                                       : "";
        std::visit(
            [&](const auto& panel) {
                use_font(painter, 13, true);
                draw_label(painter, {box.topLeft(), QSizeF(box.width(), panel_title_room - 8)},
                           Qt::AlignVCenter, letter + panel.title);
                use_font(painter, drawing::label_size);
                drawing::draw(painter, box.adjusted(0, panel_title_room, 0, 0), panel);
            },
            figure.panels[i]);
    }
    use_font(painter, drawing::label_size);
    painter.setPen(QColor(drawing::ink));
    painter.drawText(layout.caption, drawing::caption_flags,
                     QString::fromStdString(figure.caption));
}

QImage as_image(const Figure& figure, const Layout& layout, double pixels_per_unit) {
    QImage image((layout.size * pixels_per_unit).toSize().expandedTo({1, 1}), QImage::Format_RGB32);
    image.fill(Qt::white);
    QPainter painter(&image);
    painter.scale(pixels_per_unit, pixels_per_unit);
    paint(painter, figure, layout);
    return image;
}

void write_png(QBuffer& buffer, const Figure& figure, const Layout& layout) {
    constexpr double most_pixels = 1e8;
    const double pixels_per_unit =
        std::min((figure.width_mm ? 300 / 72.0 : 2) * layout.points_per_unit,
                 std::sqrt(most_pixels / (layout.size.width() * layout.size.height())));
    QImage image = as_image(figure, layout, pixels_per_unit);
    const int dots_per_m = qRound(pixels_per_unit / layout.points_per_unit / mm_per_point * 1000);
    image.setDotsPerMeterX(dots_per_m);
    image.setDotsPerMeterY(dots_per_m);
    image.setText("Description", QString::fromStdString(figure.caption));
    image.save(&buffer, "PNG");
}

void write_pdf(QBuffer& buffer, const Figure& figure, const Layout& layout) {
    QPdfWriter writer(&buffer);
    writer.setTitle(QString::fromStdString(figure.title));
    writer.setCreator("ghostphase");
    writer.setResolution(72);
    writer.setPageSize(QPageSize(layout.size * layout.points_per_unit, QPageSize::Point, {},
                                 QPageSize::ExactMatch));
    writer.setPageMargins({});
    QPainter painter(&writer);
    painter.scale(layout.points_per_unit, layout.points_per_unit);
    paint(painter, figure, layout);
}

void write_svg(QBuffer& buffer, const Figure& figure, const Layout& layout) {
    // Its size is in whole dots, so those are made a hundredth of a millimetre.
    QSvgGenerator generator;
    generator.setOutputDevice(&buffer);
    generator.setResolution(2540);
    generator.setSize((layout.size * layout.points_per_unit * mm_per_point * 100).toSize());
    generator.setViewBox(QRectF({}, layout.size));
    generator.setTitle("Figure");
    generator.setDescription("Drawn by ghostphase");
    QPainter painter(&generator);
    paint(painter, figure, layout);
}

}  // namespace

void save_figure(const Figure& figure, const Path& file) {
    const QString extension = QString::fromStdString(to_utf8(file.extension())).toLower();
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    if (extension == ".png") {
        write_png(buffer, figure, drawing::lay_out(figure));
    } else if (extension == ".pdf") {
        write_pdf(buffer, figure, drawing::lay_out(figure));
    } else if (extension == ".svg") {
        write_svg(buffer, figure, drawing::lay_out(figure));
    } else {
        throw InputError(
            fmt::format("{}: a figure's name must end in .png, .pdf or .svg.", to_utf8(file)));
    }
    replace_file(file, std::string_view(buffer.data().constData(), buffer.data().size()));
}

void check_figure(const Figure& figure) {
    drawing::lay_out(figure);
}

QImage preview_figure(const Figure& figure, int width_px, int height_px) {
    const Layout layout = drawing::lay_out(figure);
    return as_image(figure, layout,
                    std::min(width_px / layout.size.width(), height_px / layout.size.height()));
}

}  // namespace ghostphase::ui
