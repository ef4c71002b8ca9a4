#include "ui/review/review_marks.hpp"

#include <QLineF>
#include <cmath>

#include "ui/pictures/picture_grid.hpp"
#include "ui/review/review_controller.hpp"

namespace ghostphase::ui {
namespace {

// A mark is named by the choice that it sets.
constexpr auto lit_circle_key = "review.picture.circle";
constexpr auto areas_key = "review.areas";

QPointF place_of(PicturePoint point, const CropBox& shown) {
    return {(point.column - shown.left + 0.5) / shown.width,
            (point.row - shown.top + 0.5) / shown.height};
}

QPointF pixel_of(QPointF place, const CropBox& shown) {
    return {place.x() * shown.width + shown.left - 0.5, place.y() * shown.height + shown.top - 0.5};
}

Mark circle_mark(const char* key, const Circle& circle, const CropBox& shown) {
    // On the diagonal, the rim's handle stays on the picture even for a large circle.
    const double reach = circle.radius_px / std::sqrt(2.0);
    return {.name = key,
            .shape = Mark::Shape::circle,
            .first = place_of(circle.centre, shown),
            .second = place_of({circle.centre.column + reach, circle.centre.row - reach}, shown),
            .dashed = key == std::string_view(lit_circle_key),
            .movable = true};
}

Mark area_mark(std::size_t index) {
    return {.name = areas_key,
            .shape = Mark::Shape::box,
            .movable = true,
            .label = QString::number(index + 1)};
}

Mark region_mark() {
    return {.shape = Mark::Shape::square, .dashed = true, .movable = true, .label = "next scan"};
}

Mark around(Mark mark, const CropBox& box, const CropBox& shown) {
    mark.first = place_of({box.left - 0.5, box.top - 0.5}, shown);
    mark.second = place_of({box.left + box.width - 0.5, box.top + box.height - 0.5}, shown);
    return mark;
}

/// In whole pixels, and pushed back into the picture.
CropBox box_of(const Mark& mark, const CropBox& shown) {
    const QRectF drawn =
        QRectF(pixel_of(mark.first, shown), pixel_of(mark.second, shown)).normalized();
    CropBox box{.width = std::clamp(qRound(drawn.width()), 1, shown.width),
                .height = std::clamp(qRound(drawn.height()), 1, shown.height)};
    if (mark.shape == Mark::Shape::square) {
        box.width = box.height = std::min(box.width, box.height);
    }
    box.left =
        std::clamp(qRound(drawn.left() + 0.5), shown.left, shown.left + shown.width - box.width);
    box.top =
        std::clamp(qRound(drawn.top() + 0.5), shown.top, shown.top + shown.height - box.height);
    return box;
}

std::vector<double> numbers_of(const CropBox& box) {
    return {1.0 * box.left, 1.0 * box.top, 1.0 * box.width, 1.0 * box.height};
}

}  // namespace

ReviewMarks::ReviewMarks(ReviewController& controller, PictureGrid& pictures)
    : QObject(&pictures), controller_(controller), pictures_(pictures) {
    connect(&controller, &ReviewController::outcome_changed, this, &ReviewMarks::show_marks);
    connect(&controller, &ReviewController::opened, this, [this] {
        square_.reset();
        pictures_.await_drawing({});
    });
    connect(&pictures, &PictureGrid::mark_moved, this, &ReviewMarks::follow);
    connect(&pictures, &PictureGrid::mark_released, this, &ReviewMarks::finish_dragging);
}

void ReviewMarks::draw_area() {
    pictures_.await_drawing(
        area_mark(controller_.choices().settings().number_list(areas_key).size() / 4));
}

void ReviewMarks::draw_region() {
    square_.reset();
    show_marks();
    pictures_.await_drawing(region_mark());
}

void ReviewMarks::show_marks() {
    const auto analysis = controller_.outcome();
    std::vector<Mark> marks;
    if (!analysis || !analysis->terms.empty()) {
        pictures_.set_marks(marks);
        return;
    }
    const CropBox& shown = analysis->shown;
    for (const Profile& profile : analysis->profiles) {
        const SectionPath& path = profile.path;
        marks.push_back(path.circle ? circle_mark("review.section.circle", *path.circle, shown)
                                    : Mark{.name = "review.section.line",
                                           .first = place_of(path.from, shown),
                                           .second = place_of(path.to, shown),
                                           .movable = true});
    }
    if (const auto& circle = analysis->main.lit_circle) {
        marks.push_back(circle_mark(lit_circle_key, *circle, {0, 0, shown.width, shown.height}));
    }
    // From the choices, so that an area that was refused can be dragged to a better place.
    const Settings& choices = controller_.choices().settings();
    if (choices.number_list(areas_key).size() % 4 == 0) {
        const std::vector<CropBox> areas = chosen_areas(choices);
        for (std::size_t i = 0; i < areas.size(); ++i) {
            marks.push_back(around(area_mark(i), areas[i], shown));
        }
    }
    if (square_) {
        marks.push_back(around(region_mark(), *square_, shown));
    }
    pictures_.set_marks(marks);
}

void ReviewMarks::follow(const Mark& mark) {
    const auto analysis = controller_.outcome();
    if (!analysis) {
        return;
    }
    const CropBox& shown = analysis->shown;
    if (mark.shape == Mark::Shape::square) {
        square_ = box_of(mark, shown);
        has_square_moved_ = true;
        return;
    }
    const QLineF line(pixel_of(mark.first, shown), pixel_of(mark.second, shown));
    std::vector<double> numbers = {line.x1(), line.y1(), line.x2(), line.y2()};
    if (mark.shape == Mark::Shape::circle) {
        numbers = {line.x1(), line.y1(), std::max(1.0, line.length())};
    } else if (mark.shape == Mark::Shape::box) {
        const int first = 4 * (mark.label.toInt() - 1);
        numbers = controller_.choices().settings().number_list(areas_key);
        numbers.resize(std::max<std::size_t>(numbers.size(), first + 4));
        std::ranges::copy(numbers_of(box_of(mark, shown)), numbers.begin() + first);
    }
    for (double& number : numbers) {
        number = std::round(number * 10) / 10;
    }
    controller_.choices().set(mark.name.toStdString(), numbers);
}

void ReviewMarks::finish_dragging() {
    show_marks();
    const auto analysis = controller_.outcome();
    if (std::exchange(has_square_moved_, false) && analysis && square_) {
        const Region own = analysis->request.main->placement().region;
        const double pixel = own.side / analysis->counts->width();
        emit region_drawn({own.left + square_->left * pixel, own.top + square_->top * pixel,
                           square_->width * pixel});
    }
}

void ReviewMarks::crop_to_view() {
    const auto analysis = controller_.outcome();
    if (!analysis) {
        return;
    }
    const CropBox& shown = analysis->shown;
    const QRectF part = pictures_.link().visible();
    const QRect box = QRectF(part.x() * shown.width, part.y() * shown.height,
                             part.width() * shown.width, part.height() * shown.height)
                          .toAlignedRect() &
                      QRect(0, 0, shown.width, shown.height);
    const CropBox crop{shown.left + box.x(), shown.top + box.y(), box.width(), box.height()};
    controller_.choices().set("review.picture.crop",
                              part.width() == 1 ? SettingValue() : numbers_of(crop));
    pictures_.link().show_all();
}

}  // namespace ghostphase::ui
