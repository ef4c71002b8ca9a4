#include "ui/pictures/picture_view.hpp"

#include <QMouseEvent>
#include <QPainter>
#include <cmath>

#include "ui/figures/drawing.hpp"
#include "ui/pictures/view_link.hpp"
#include "ui/qt_text.hpp"
#include "ui/theme.hpp"

namespace ghostphase::ui {
namespace {

constexpr double zoom_step = 1.25;
constexpr auto help_text =
    "Wheel, + or −: zoom. Drag: pan. 0: show all.\nArrow keys: move the cursor.\nDouble-click or "
    "Enter: enlarge.";

/// Light on dark, so that it shows on any colour.
template <typename Draw>
void draw_outlined(QPainter& painter, bool dashed, Draw draw) {
    const double width = std::max(1.2, em(1) / 10.0);
    painter.setPen(QPen(QColor(0, 0, 0, 150), 2.4 * width));
    draw();
    painter.setPen(QPen(Qt::white, width, dashed ? Qt::DashLine : Qt::SolidLine));
    draw();
}

}  // namespace

PictureView::PictureView(ViewLink& link) : link_(link) {
    setMouseTracking(true);
    setFocusPolicy(Qt::StrongFocus);
    setToolTip(plain_tooltip(help_text));
    connect(&link, &ViewLink::changed, this, qOverload<>(&QWidget::update));
}

void PictureView::set_layer(PictureLayer layer) {
    layer_ = std::move(layer);
    setAccessibleName(layer_.title);
    update();
}

void PictureView::set_marks(std::vector<Mark> marks) {
    if (!held_) {
        marks_ = std::move(marks);
        update();
    }
}

void PictureView::await_drawing(std::optional<Mark> mark) {
    awaited_ = std::move(mark);
    setCursor(awaited_ ? Qt::CrossCursor : Qt::ArrowCursor);
}

QSize PictureView::frame_size() {
    return {em(5.4), em(1.8)};
}

QRectF PictureView::picture_area() const {
    const QSize room = (size() - frame_size()).expandedTo({1, 1});
    const QSize shape = layer_.image.isNull() ? QSize(1, 1) : layer_.image.size();
    const QSize fitted = shape.scaled(room, Qt::KeepAspectRatio).expandedTo({1, 1});
    const QSize spare = (room - fitted) / 2;
    return QRect(QPoint(spare.width(), spare.height() + frame_size().height()), fitted);
}

QPointF PictureView::to_screen(QPointF place) const {
    const QRectF area = picture_area();
    const QPointF share = (place - link_.visible().topLeft()) / link_.visible().width();
    return area.topLeft() + QPointF(share.x() * area.width(), share.y() * area.height());
}

QPointF PictureView::to_place(QPointF position) const {
    const QRectF area = picture_area();
    const QPointF offset = position - area.topLeft();
    return link_.visible().topLeft() +
           QPointF(offset.x() / area.width(), offset.y() / area.height()) * link_.visible().width();
}

void PictureView::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    const QRectF area = picture_area();
    const QRectF heading(area.left(), area.top() - frame_size().height(), width() - area.left(),
                         frame_size().height());
    const QString title = layer_.title + (layer_.unit.isEmpty() ? "" : " (" + layer_.unit + ")");
    painter.setPen(hasFocus() ? colours::blue : colours::text);
    painter.drawText(heading, Qt::AlignVCenter,
                     fontMetrics().elidedText(title, Qt::ElideMiddle, heading.toRect().width()));
    if (layer_.image.isNull()) {
        painter.fillRect(area, colours::canvas);
        painter.setPen(colours::muted);
        painter.drawText(area - QMarginsF(em(1), 0, em(1), 0), Qt::AlignCenter | Qt::TextWordWrap,
                         layer_.placeholder);
        return;
    }
    draw_colour_bar(painter);
    painter.setClipRect(area);
    draw_picture(painter);
    painter.setRenderHint(QPainter::Antialiasing);
    draw_marks(painter);
    draw_scale_bar(painter);
}

void PictureView::draw_picture(QPainter& painter) const {
    const QRectF& part = link_.visible();
    const QSizeF pixels = layer_.image.size();
    const QRectF source(QPointF(part.x() * pixels.width(), part.y() * pixels.height()),
                        pixels * part.width());
    // Enlarged pixels stay square: smoothing would claim a resolution that was not measured.
    painter.setRenderHint(QPainter::SmoothPixmapTransform, source.width() > picture_area().width());
    painter.drawImage(picture_area(), layer_.image, source);
}

void PictureView::draw_marks(QPainter& painter) const {
    for (const Mark& mark : marks_) {
        const QLineF line(to_screen(mark.first), to_screen(mark.second));
        draw_outlined(painter, mark.dashed, [&] {
            if (mark.shape == Mark::Shape::line) {
                painter.drawLine(line);
            } else if (mark.shape == Mark::Shape::circle) {
                painter.drawEllipse(line.p1(), line.length(), line.length());
            } else {
                painter.drawRect(QRectF(line.p1(), line.p2()));
            }
            if (mark.movable) {
                painter.drawEllipse(line.p1(), em(0.3), em(0.3));
                painter.drawEllipse(line.p2(), em(0.3), em(0.3));
            }
        });
        if (!mark.label.isEmpty()) {
            const QRectF tag(
                QRectF(line.p1(), line.p2()).normalized().topLeft() + QPointF(em(0.4), em(0.2)),
                QSizeF(fontMetrics().horizontalAdvance(mark.label) + em(0.4), em(1.3)));
            painter.fillRect(tag, QColor(0, 0, 0, 150));
            painter.drawText(tag, Qt::AlignCenter, mark.label);
        }
    }
    if (link_.cursor()) {
        const QPointF centre = to_screen(*link_.cursor());
        draw_outlined(painter, false, [&] {
            for (const QPointF way :
                 {QPointF(1, 0), QPointF(-1, 0), QPointF(0, 1), QPointF(0, -1)}) {
                painter.drawLine(centre + way * em(0.3), centre + way * em(0.8));
            }
        });
    }
}

void PictureView::draw_scale_bar(QPainter& painter) const {
    const QRectF area = picture_area();
    if (!layer_.pixel_size_m || area.width() < em(18)) {
        return;
    }
    const double across_m = *layer_.pixel_size_m * layer_.image.width() * link_.visible().width();
    const double length_m = drawing::round_down(across_m / 4);
    const QString label = length_text(length_m);
    const double bar_px = area.width() * length_m / across_m;
    const double box_px = std::max<double>(bar_px, fontMetrics().horizontalAdvance(label)) + em(1);
    const QRectF box(area.left() + em(0.5), area.bottom() - em(2.8), box_px, em(2.3));
    painter.fillRect(box, QColor(0, 0, 0, 150));
    painter.fillRect(
        QRectF(box.center().x() - bar_px / 2, box.bottom() - em(0.6), bar_px, em(0.25)), Qt::white);
    painter.setPen(Qt::white);
    painter.drawText(box.adjusted(0, 0, 0, -em(0.6)), Qt::AlignCenter, label);
}

void PictureView::draw_colour_bar(QPainter& painter) const {
    const QRectF area = picture_area();
    const QRectF bar(area.right() + em(0.45), area.top(), em(0.7), area.height());
    painter.drawImage(bar, layer_.colour_bar);
    painter.setPen(colours::muted);
    const double line_px = fontMetrics().height();
    const auto count = layer_.ticks.size();
    // A small picture keeps the two ends and the middle.
    const auto stride = bar.height() < 3 * line_px * count ? std::max<qsizetype>(1, count / 2) : 1;
    for (qsizetype i = 0; i < count; i += stride) {
        const double y = bar.bottom() - bar.height() * i / (count - 1);
        const double top = std::max(bar.top(), std::min(y - line_px / 2, bar.bottom() - line_px));
        painter.drawText(QRectF(bar.right() + em(0.3), top, em(5), line_px), Qt::AlignVCenter,
                         layer_.ticks[i]);
    }
}

void PictureView::wheelEvent(QWheelEvent* event) {
    constexpr double degrees_per_notch = 120;
    link_.zoom(std::pow(zoom_step, event->angleDelta().y() / degrees_per_notch),
               to_place(event->position()));
}

std::optional<PictureView::Handle> PictureView::handle_at(QPointF position) const {
    for (std::size_t i = 0; i < marks_.size(); ++i) {
        for (const bool is_first : {false, true}) {
            const QPointF handle = to_screen(is_first ? marks_[i].first : marks_[i].second);
            if (marks_[i].movable && QLineF(handle, position).length() < em(0.9)) {
                return Handle{i, is_first};
            }
        }
    }
    return {};
}

void PictureView::drag_handle(QPointF place) {
    Mark& mark = marks_[held_->mark];
    place = {std::clamp(place.x(), 0.0, 1.0), std::clamp(place.y(), 0.0, 1.0)};
    if (held_->is_first && mark.shape != Mark::Shape::line) {
        mark.second += place - mark.first;
    } else if (mark.shape == Mark::Shape::square) {
        const QRectF area = picture_area();
        const QPointF span = place - mark.first;
        const double side_px =
            std::max(std::abs(span.x()) * area.width(), std::abs(span.y()) * area.height());
        place = mark.first + QPointF(std::copysign(side_px / area.width(), span.x()),
                                     std::copysign(side_px / area.height(), span.y()));
    }
    (held_->is_first ? mark.first : mark.second) = place;
    emit mark_moved(mark);
}

void PictureView::mousePressEvent(QMouseEvent* event) {
    last_position_ = event->position();
    held_ = handle_at(last_position_);
    if (awaited_ && picture_area().contains(last_position_)) {
        Mark& mark = marks_.emplace_back(*awaited_);
        mark.first = mark.second = to_place(last_position_);
        held_ = Handle{marks_.size() - 1, false};
        emit drawing_ended();
    }
}

void PictureView::mouseMoveEvent(QMouseEvent* event) {
    const QPointF position = event->position();
    if (held_) {
        drag_handle(to_place(position));
    } else if (event->buttons() != Qt::NoButton) {
        link_.pan(to_place(last_position_) - to_place(position));
    }
    last_position_ = position;
    if (!awaited_) {
        setCursor(held_ || handle_at(position) ? Qt::SizeAllCursor : Qt::ArrowCursor);
    }
    const bool on_picture = picture_area().contains(position);
    // The help shows over the title and the colour bar, where it hides nothing.
    setToolTip(on_picture ? QString() : plain_tooltip(help_text));
    link_.set_cursor(on_picture ? std::optional(to_place(position)) : std::nullopt);
}

void PictureView::mouseReleaseEvent(QMouseEvent* /*event*/) {
    // The mark comes back from its owner, as that has rounded it.
    if (std::exchange(held_, std::nullopt)) {
        emit mark_released();
    }
}

void PictureView::mouseDoubleClickEvent(QMouseEvent* /*event*/) {
    emit chosen();
}

void PictureView::leaveEvent(QEvent* /*event*/) {
    link_.set_cursor({});
}

void PictureView::step_cursor(int columns, int rows) {
    if (layer_.image.isNull()) {
        return;
    }
    const QPoint pixel = layer_.pixel_at(link_.cursor().value_or(link_.visible().center()));
    const QSize size = layer_.image.size();
    const QPointF place((std::clamp(pixel.x() + columns, 0, size.width() - 1) + 0.5) / size.width(),
                        (std::clamp(pixel.y() + rows, 0, size.height() - 1) + 0.5) / size.height());
    if (!link_.visible().contains(place)) {
        link_.pan(place - link_.visible().center());
    }
    link_.set_cursor(place);
}

void PictureView::keyPressEvent(QKeyEvent* event) {
    const QPointF anchor = link_.cursor().value_or(link_.visible().center());
    switch (event->key()) {
        case Qt::Key_Plus:
        case Qt::Key_Equal:
            return link_.zoom(zoom_step, anchor);
        case Qt::Key_Minus:
            return link_.zoom(1 / zoom_step, anchor);
        case Qt::Key_Escape:
            return drawing_ended();
        case Qt::Key_0:
            return link_.show_all();
        case Qt::Key_Left:
            return step_cursor(-1, 0);
        case Qt::Key_Right:
            return step_cursor(1, 0);
        case Qt::Key_Up:
            return step_cursor(0, -1);
        case Qt::Key_Down:
            return step_cursor(0, 1);
        case Qt::Key_Return:
        case Qt::Key_Enter:
            return chosen();
        default:
            QWidget::keyPressEvent(event);
    }
}

}  // namespace ghostphase::ui
