#pragma once

#include <QWidget>
#include <vector>

#include "ui/pictures/picture_view.hpp"
#include "ui/pictures/view_link.hpp"

class QLabel;

namespace ghostphase::ui {

/// Pictures that share their zoom and their cursor, above a line that reads the cursor out.
class PictureGrid : public QWidget {
    Q_OBJECT
public:
    PictureGrid();

    /// With `columns`, all are of one size. Without, one is large.
    void set_layers(std::vector<PictureLayer> layers, int columns = 0);
    void set_marks(const std::vector<Mark>& marks);
    /// The next drag on any picture draws this mark.
    void await_drawing(const std::optional<Mark>& mark);

    int count() const { return count_; }
    PictureView* view(int index) const { return views_.at(index); }
    /// The large picture: the one last chosen, else the first that shows something.
    const PictureLayer& main_layer() const { return view(main_index())->layer(); }
    ViewLink& link() { return link_; }
    QString read_out() const;

signals:
    void mark_moved(const ghostphase::ui::Mark& mark);
    void mark_released();

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    void add_view();
    int main_index() const;
    void arrange();
    void arrange_around_main(const QRect& room);
    void arrange_equally(const QRect& room);

    ViewLink link_;
    std::vector<PictureView*> views_;
    QLabel* read_out_;
    int count_ = 0;
    int chosen_ = -1;
    int columns_ = 0;
};

}  // namespace ghostphase::ui
