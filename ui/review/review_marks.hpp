#pragma once

#include <QObject>
#include <optional>

#include "core/base/region.hpp"
#include "core/review/shapes.hpp"

namespace ghostphase::ui {

class PictureGrid;
class ReviewController;
struct Mark;

/// What is drawn over the reviewed pictures. Dragging it changes the choices.
class ReviewMarks : public QObject {
    Q_OBJECT
public:
    ReviewMarks(ReviewController& controller, PictureGrid& pictures);

    void draw_area();
    /// A square to scan next.
    void draw_region();
    /// Makes the part that is zoomed in on the crop.
    void crop_to_view();

signals:
    /// In shares of the whole field.
    void region_drawn(const ghostphase::Region& region);

private:
    void show_marks();
    void follow(const Mark& mark);
    void finish_dragging();

    ReviewController& controller_;
    PictureGrid& pictures_;
    std::optional<CropBox> square_;
    bool has_square_moved_ = false;
};

}  // namespace ghostphase::ui
