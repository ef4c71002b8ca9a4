#include "ui/pictures/picture_grid.hpp"

#include <QLabel>
#include <cmath>

#include "ui/qt_text.hpp"
#include "ui/theme.hpp"
#include "ui/widgets/controls.hpp"

namespace ghostphase::ui {
namespace {

/// From the middle of the field, with y upwards.
QString place_text(const PictureLayer& layer, QPoint pixel) {
    const QPoint uncropped = pixel + layer.corner_px;
    QString text = QString("column %1, row %2").arg(uncropped.x()).arg(uncropped.y());
    if (layer.pixel_size_m) {
        const QPointF offset = QPointF(pixel) + QPointF(0.5, 0.5) - layer.origin_px;
        text += QString("  ·  x %1, y %2")
                    .arg(length_text(offset.x() * *layer.pixel_size_m),
                         length_text(-offset.y() * *layer.pixel_size_m));
    }
    return text;
}

QString value_text(const PictureLayer& layer, QPoint pixel) {
    const double value = layer.values(pixel.y(), pixel.x());
    if (std::isnan(value)) {
        return layer.title + " –";
    }
    QString text = layer.title + ' ' + rounded_number(value);
    if (layer.sigma.size() == layer.values.size()) {
        text += " ± " + rounded_number(layer.sigma(pixel.y(), pixel.x()), 2);
    }
    return (text + ' ' + layer.unit).trimmed();
}

}  // namespace

PictureGrid::PictureGrid() : read_out_(make_read_out("muted")) {
    read_out_->setParent(this);
    read_out_->setAlignment(Qt::AlignCenter);
    setMinimumSize(em(28), em(18));
    setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
    connect(&link_, &ViewLink::changed, this, [this] { read_out_->setText(read_out()); });
}

void PictureGrid::add_view() {
    auto* view = new PictureView(link_);
    view->setParent(this);
    if (!views_.empty()) {
        setTabOrder(views_.back(), view);
    }
    connect(view, &PictureView::mark_moved, this, &PictureGrid::mark_moved);
    connect(view, &PictureView::mark_released, this, &PictureGrid::mark_released);
    connect(view, &PictureView::drawing_ended, this, [this] { await_drawing({}); });
    connect(view, &PictureView::chosen, this, [this, index = static_cast<int>(views_.size())] {
        chosen_ = index;
        arrange();
    });
    views_.push_back(view);
}

void PictureGrid::set_layers(std::vector<PictureLayer> layers, int columns) {
    count_ = static_cast<int>(layers.size());
    columns_ = columns;
    while (views_.size() < layers.size()) {
        add_view();
    }
    for (std::size_t i = 0; i < views_.size(); ++i) {
        views_[i]->setVisible(i < layers.size());
        views_[i]->set_layer(i < layers.size() ? std::move(layers[i]) : PictureLayer());
    }
    arrange();
    read_out_->setText(read_out());
}

void PictureGrid::set_marks(const std::vector<Mark>& marks) {
    for (PictureView* view : views_) {
        view->set_marks(marks);
    }
}

void PictureGrid::await_drawing(const std::optional<Mark>& mark) {
    for (PictureView* view : views_) {
        view->await_drawing(mark);
    }
    read_out_->setText(mark ? "Drag across a picture. Esc cancels." : read_out());
    if (mark) {
        view(main_index())->setFocus();
    }
}

int PictureGrid::main_index() const {
    if (chosen_ >= 0 && chosen_ < count_) {
        return chosen_;
    }
    for (int i = 0; i < count_; ++i) {
        if (!view(i)->layer().image.isNull()) {
            return i;
        }
    }
    return 0;
}

QString PictureGrid::read_out() const {
    if (count_ == 0 || !link_.cursor() || main_layer().image.isNull()) {
        return {};
    }
    QStringList parts = {place_text(main_layer(), main_layer().pixel_at(*link_.cursor()))};
    for (int i = 0; i < count_; ++i) {
        const PictureLayer& layer = view(i)->layer();
        if (!layer.image.isNull()) {
            parts << value_text(layer, layer.pixel_at(*link_.cursor()));
        }
    }
    return parts.join("  ·  ");
}

void PictureGrid::resizeEvent(QResizeEvent* /*event*/) {
    arrange();
}

void PictureGrid::arrange() {
    const QRect room = rect().adjusted(0, 0, 0, -em(1.9));
    read_out_->setGeometry(0, room.height(), width(), height() - room.height());
    if (columns_ == 0 && count_ > 1) {
        arrange_around_main(room);
    } else {
        arrange_equally(room);
    }
}

void PictureGrid::arrange_around_main(const QRect& room) {
    const QSize frame = PictureView::frame_size();
    const int gap = em(0.4);
    // The side of a picture when its view is so high.
    const auto width_for = [&](int height) { return height - frame.height() + frame.width(); };
    const auto small_height = [&](int height) { return (height + gap) / (count_ - 1) - gap; };

    // The small ones stand in a column beside the large one, or lie in a row below it.
    int height = room.height();
    while (height > em(8) && width_for(height) + width_for(small_height(height)) > room.width()) {
        --height;
    }
    const int row_width = room.width() / (count_ - 1);
    const int row_height =
        std::min(row_width - frame.width() + frame.height(), room.height() * 3 / 10);
    const int height_above = room.height() - row_height - gap;
    const bool below = std::min(width_for(height_above), room.width()) > width_for(height);

    const QSize small = below ? QSize(width_for(row_height), row_height)
                              : QSize(width_for(small_height(height)), small_height(height));
    const QRect large = below ? QRect(0, 0, room.width(), height_above)
                              : QRect((room.width() - width_for(height) - small.width()) / 2,
                                      (room.height() - height) / 2, width_for(height), height);
    QPoint corner =
        below ? QPoint((room.width() - (count_ - 1) * small.width()) / 2, height_above + gap)
              : QPoint(large.right() + 1, large.top());
    for (int i = 0; i < count_; ++i) {
        if (i == main_index()) {
            view(i)->setGeometry(large);
        } else {
            view(i)->setGeometry({corner, small});
            corner += below ? QPoint(small.width(), 0) : QPoint(0, small.height() + gap);
        }
    }
}

void PictureGrid::arrange_equally(const QRect& room) {
    const QSize frame = PictureView::frame_size() + QSize(0, em(0.4));
    const int columns = std::max(1, columns_);
    const int rows = std::max(1, (count_ + columns - 1) / columns);
    const int side =
        std::min(room.width() / columns - frame.width(), room.height() / rows - frame.height());
    const QSize cell = frame + QSize(side, side);
    const QSize spare = (room.size() - QSize(columns * cell.width(), rows * cell.height())) / 2;
    for (int i = 0; i < count_; ++i) {
        view(i)->setGeometry(spare.width() + i % columns * cell.width(),
                             spare.height() + i / columns * cell.height(), cell.width(),
                             cell.height() - em(0.4));
    }
}

}  // namespace ghostphase::ui
