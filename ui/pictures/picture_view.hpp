#pragma once

#include <QWidget>
#include <optional>
#include <vector>

#include "ui/pictures/picture_layer.hpp"

namespace ghostphase::ui {

class ViewLink;

/// Something drawn over a picture. Its places are those of ViewLink.
struct Mark {
    enum class Shape { line, circle, box, square };

    QString name;
    Shape shape = Shape::line;
    QPointF first;   ///< one end or corner, or the centre
    QPointF second;  ///< the other end or corner, or a point on the rim
    bool dashed = false;
    bool movable = false;
    QString label{};
};

/// One picture with its title, colour bar and scale bar. The wheel and + and - zoom, dragging
/// pans, the arrow keys move the cursor, and 0 shows it all.
class PictureView : public QWidget {
    Q_OBJECT
public:
    explicit PictureView(ViewLink& link);

    void set_layer(PictureLayer layer);
    const PictureLayer& layer() const { return layer_; }
    void set_marks(std::vector<Mark> marks);
    /// The next drag draws this mark, unless Esc comes first.
    void await_drawing(std::optional<Mark> mark);
    /// Where the picture itself is drawn.
    QRectF picture_area() const;
    /// The room that the title and the colour bar take.
    static QSize frame_size();

signals:
    void chosen();
    /// No mark is awaited any more.
    void drawing_ended();
    void mark_released();
    void mark_moved(const ghostphase::ui::Mark& mark);

protected:
    void paintEvent(QPaintEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void leaveEvent(QEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;

private:
    struct Handle {
        std::size_t mark = 0;
        bool is_first = false;
    };

    QPointF to_screen(QPointF place) const;
    QPointF to_place(QPointF position) const;
    std::optional<Handle> handle_at(QPointF position) const;
    void drag_handle(QPointF place);
    void step_cursor(int columns, int rows);

    void draw_picture(QPainter& painter) const;
    void draw_marks(QPainter& painter) const;
    void draw_scale_bar(QPainter& painter) const;
    void draw_colour_bar(QPainter& painter) const;

    ViewLink& link_;
    PictureLayer layer_;
    std::vector<Mark> marks_;
    std::optional<Handle> held_;
    std::optional<Mark> awaited_;
    QPointF last_position_;
};

}  // namespace ghostphase::ui
