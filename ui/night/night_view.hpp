#pragma once

#include <QElapsedTimer>
#include <QTimer>
#include <QWidget>
#include <memory>

class QCustomPlot;
class QLabel;
class QCheckBox;

namespace ghostphase {
struct Night;
struct Result;
}  // namespace ghostphase

namespace ghostphase::ui {

/// The verdict on a scan's gates in one line, and under it their course in time.
class NightView : public QWidget {
public:
    /// `name` begins the names of its parts. `action`, if any, stands beside the verdict.
    explicit NightView(const QString& name, QWidget* action = nullptr);

    /// It hides while there is no result.
    void show_result(const Result* result);

private:
    void draw();

    QLabel* verdict_;
    QCheckBox* fold_;
    QCustomPlot* plot_;
    std::shared_ptr<const Night> night_;
    QElapsedTimer since_drawn_;
    QTimer redraw_;
};

}  // namespace ghostphase::ui
