#pragma once

#include <QRgb>
#include <QWidget>
#include <optional>
#include <vector>

#include "core/base/files.hpp"
#include "ui/widgets/plot_content.hpp"

class QCustomPlot;
class QCPItemRect;
class QLabel;

namespace ghostphase::ui {

/// Curves on axes that follow them. Its menu saves them as CSV.
class CurvePlot : public QWidget {
    Q_OBJECT
public:
    /// A stretch of the x axis that the user can move and resize.
    struct Band {
        double centre = 0;
        double width = 0;
    };

    /// `hint` is shown while there is nothing to draw.
    CurvePlot(const QString& name, const QString& hint);

    void set_content(PlotContent content);
    const PlotContent& content() const { return content_; }
    void set_hint(const QString& hint);
    void set_band(std::optional<Band> band);
    /// Where `x` is drawn, in this widget's coordinates.
    QPoint position_of(double x) const;
    /// Asks for a file name.
    void export_csv();

signals:
    void band_dragged(double centre, double width);
    /// The wheel was turned over it. Above 1 means closer.
    void zoom_asked(double factor);
    void failed(const QString& message);

private:
    enum class Grip { none, edge, middle };

    void style_axes();
    void draw_band();
    Grip grip_at(double x_px) const;
    void follow_mouse(double x_px);

    QCustomPlot* plot_;
    QCPItemRect* band_item_;
    QLabel* hint_;
    PlotContent content_;
    std::optional<Band> band_;
    Grip grip_ = Grip::none;
    double grip_offset_ = 0;
};

}  // namespace ghostphase::ui
