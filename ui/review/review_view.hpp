#pragma once

#include <QWidget>
#include <array>

class QLabel;
class QSlider;

namespace ghostphase::ui {

class CurvePlot;
class NightView;
class PictureGrid;
class ReviewController;
class ReviewMarks;

/// The middle of the Review page: the pictures, the cross-section and the replay slider.
class ReviewView : public QWidget {
public:
    /// `rows_button` stands beside the verdict on the gates.
    ReviewView(ReviewController& controller, QWidget* rows_button);

    ReviewMarks& marks() { return *marks_; }

private:
    void show_outcome();
    void show_title();

    ReviewController& controller_;
    QLabel* title_;
    QLabel* activity_;
    PictureGrid* pictures_;
    ReviewMarks* marks_ = nullptr;
    std::array<CurvePlot*, 2> sections_;
    QWidget* plots_;
    NightView* night_;
    QLabel* findings_;
    QLabel* warnings_;
    QSlider* replay_;
    QLabel* moment_;
};

}  // namespace ghostphase::ui
