#include "ui/widgets/curve_plot.hpp"

#include <qcustomplot.h>

#include <algorithm>
#include <cmath>

#include "core/base/text.hpp"
#include "ui/qt_text.hpp"
#include "ui/theme.hpp"
#include "ui/widgets/controls.hpp"

namespace ghostphase::ui {
namespace {

void style_graph(QCPGraph& graph, const Trace& curve) {
    using Style = Trace::Style;
    const QColor colour(curve.colour);
    graph.setName(curve.name);
    // Wide lines are slow to draw, so they are kept for large screens.
    graph.setPen(QPen(colour, std::max(1, em(0.1)),
                      curve.style == Style::dashed ? Qt::DashLine : Qt::SolidLine));
    if (curve.style == Style::points) {
        graph.setLineStyle(QCPGraph::lsNone);
        graph.setScatterStyle(QCPScatterStyle(QCPScatterStyle::ssDisc, colour, em(0.35)));
    } else if (curve.style == Style::steps) {
        graph.setLineStyle(QCPGraph::lsStepCenter);
    }
}

void add_error_band(QCustomPlot& plot, const Trace& curve) {
    const auto add_edge = [&](double sign) {
        QCPGraph* edge = plot.addGraph();
        edge->setPen(Qt::NoPen);
        edge->removeFromLegend();
        for (std::size_t i = 0; i < curve.x.size(); ++i) {
            edge->addData(curve.x[i], curve.y[i] + sign * curve.sigma[i]);
        }
        return edge;
    };
    QCPGraph* upper = add_edge(1);
    QColor fill(curve.colour);
    fill.setAlpha(60);
    upper->setBrush(fill);
    upper->setChannelFillGraph(add_edge(-1));
}

}  // namespace

CurvePlot::CurvePlot(const QString& name, const QString& hint)
    : plot_(new QCustomPlot),
      band_item_(new QCPItemRect(plot_)),
      hint_(make_paragraph(hint, "muted")) {
    setObjectName(name);
    setAccessibleName(name);
    setToolTip(plain_tooltip(name + ". Right-click, or press the menu key, to save it as CSV."));
    setMinimumSize(em(12), em(8));
    setFocusPolicy(Qt::StrongFocus);
    setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
    plot_->setFocusPolicy(Qt::NoFocus);
    plot_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    hint_->setAlignment(Qt::AlignCenter);
    hint_->setAutoFillBackground(true);
    hint_->setBackgroundRole(QPalette::Base);
    hint_->setMargin(em(1));
    hint_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    setLayout(make_column({plot_, hint_}));
    style_axes();

    setContextMenuPolicy(Qt::ActionsContextMenu);
    connect(addAction("Save as CSV…"), &QAction::triggered, this, &CurvePlot::export_csv);
    connect(plot_, &QCustomPlot::mousePress, this, [this](const QMouseEvent* event) {
        const double x_px = event->position().x();
        grip_ = event->button() == Qt::LeftButton ? grip_at(x_px) : Grip::none;
        grip_offset_ = band_ ? band_->centre - plot_->xAxis->pixelToCoord(x_px) : 0;
    });
    connect(plot_, &QCustomPlot::mouseMove, this,
            [this](const QMouseEvent* event) { follow_mouse(event->position().x()); });
    connect(plot_, &QCustomPlot::mouseWheel, this, [this](const QWheelEvent* event) {
        emit zoom_asked(std::pow(1.5, event->angleDelta().y() / 120.0));
    });
    connect(plot_, &QCustomPlot::mouseRelease, this, [this] {
        if (std::exchange(grip_, Grip::none) != Grip::none && band_) {
            emit band_dragged(band_->centre, band_->width);
        }
    });
    set_content({});
    draw_band();
}

void CurvePlot::style_axes() {
    plot_->setBackground(QColor(colours::canvas));
    plot_->axisRect()->setMinimumMargins(QMargins() + em(0.9));
    for (QCPAxis* axis : {plot_->xAxis, plot_->yAxis}) {
        axis->setBasePen(QColor(colours::line));
        axis->setTickPen(QColor(colours::line));
        axis->setSubTicks(false);
        axis->setTickLabelColor(colours::muted);
        axis->setTickLabelFont(font());
        axis->setLabelColor(colours::muted);
        axis->setLabelFont(font());
        axis->setNumberPrecision(7);
        axis->grid()->setPen(QColor(colours::window).lighter(130));
        axis->grid()->setZeroLinePen(QColor(colours::line));
    }
    plot_->yAxis->ticker()->setTickCount(4);

    // Above the axes, where it hides no data.
    QCPLegend* legend = plot_->legend;
    legend->setFont(font());
    legend->setTextColor(colours::text);
    legend->setBrush(Qt::NoBrush);
    legend->setBorderPen(Qt::NoPen);
    legend->setIconSize(em(1.4), em(1.3));
    legend->setFillOrder(QCPLegend::foColumnsFirst);
    legend->setMargins({em(4), em(0.3), 0, 0});
    auto* heading = new QCPLayoutGrid;
    plot_->plotLayout()->insertRow(0);
    plot_->plotLayout()->addElement(0, 0, heading);
    heading->addElement(0, 0, legend);
    heading->addElement(0, 1, new QCPLayoutElement(plot_));  // takes the rest of the width
    heading->setColumnStretchFactor(0, 0.001);
    plot_->plotLayout()->setRowStretchFactor(0, 0.001);
    plot_->plotLayout()->setRowSpacing(0);

    QColor fill(colours::amber);
    band_item_->setPen(fill);
    fill.setAlpha(40);
    band_item_->setBrush(fill);
    band_item_->topLeft->setTypeY(QCPItemPosition::ptAxisRectRatio);
    band_item_->bottomRight->setTypeY(QCPItemPosition::ptAxisRectRatio);
}

void CurvePlot::set_content(PlotContent content) {
    content_ = std::move(content);
    plot_->clearGraphs();
    for (const Trace& curve : content_.curves) {
        if (!curve.sigma.empty()) {
            add_error_band(*plot_, curve);
        }
        QCPGraph* graph = plot_->addGraph();
        style_graph(*graph, curve);
        graph->setData({curve.x.begin(), curve.x.end()}, {curve.y.begin(), curve.y.end()});
        if (content_.curves.size() == 1) {
            graph->removeFromLegend();
        }
    }
    plot_->legend->setVisible(content_.curves.size() > 1);
    plot_->xAxis->setLabel(content_.x_label);
    plot_->yAxis->setLabel(content_.y_label);
    plot_->rescaleAxes();
    plot_->yAxis->scaleRange(1.12);
    if (content_.x_range) {
        plot_->xAxis->setRange(content_.x_range->first, content_.x_range->second);
    }
    if (content_.from_zero) {
        double highest = 1;
        for (const Trace& curve : content_.curves) {
            for (const double y : curve.y) {
                highest = std::fmax(highest, y);
            }
        }
        plot_->yAxis->setRange(0, 1.1 * highest);
    }
    plot_->setVisible(!content_.curves.empty());
    hint_->setVisible(content_.curves.empty());
    plot_->replot(QCustomPlot::rpQueuedReplot);
}

void CurvePlot::set_hint(const QString& hint) {
    hint_->setText(hint);
}

void CurvePlot::set_band(std::optional<Band> band) {
    if (grip_ == Grip::none) {
        band_ = band;
        draw_band();
    }
}

QPoint CurvePlot::position_of(double x) const {
    return plot_->mapToParent(
        QPointF(plot_->xAxis->coordToPixel(x), plot_->axisRect()->center().y()).toPoint());
}

void CurvePlot::draw_band() {
    band_item_->setVisible(band_.has_value());
    if (band_) {
        band_item_->topLeft->setCoords(band_->centre - band_->width / 2, 0);
        band_item_->bottomRight->setCoords(band_->centre + band_->width / 2, 1);
    }
    plot_->replot(QCustomPlot::rpQueuedReplot);
}

CurvePlot::Grip CurvePlot::grip_at(double x_px) const {
    if (!band_) {
        return Grip::none;
    }
    const double centre_px = plot_->xAxis->coordToPixel(band_->centre);
    const double half_px = plot_->xAxis->coordToPixel(band_->centre + band_->width / 2) - centre_px;
    const double distance_px = std::abs(x_px - centre_px);
    // Even a very narrow band keeps a middle to hold.
    const double middle_px = std::max(half_px - em(0.3), em(0.3) * 1.0);
    if (distance_px <= middle_px) {
        return Grip::middle;
    }
    return distance_px <= middle_px + em(0.8) ? Grip::edge : Grip::none;
}

void CurvePlot::follow_mouse(double x_px) {
    if (grip_ == Grip::none) {
        const Grip grip = grip_at(x_px);
        const auto over_band = grip == Grip::edge ? Qt::SplitHCursor : Qt::OpenHandCursor;
        plot_->setCursor(grip == Grip::none ? Qt::ArrowCursor : over_band);
        return;
    }
    const double x = plot_->xAxis->pixelToCoord(x_px);
    if (grip_ == Grip::middle) {
        band_->centre = x + grip_offset_;
    } else {
        band_->width = 2 * std::abs(x - band_->centre);
    }
    draw_band();
}

void CurvePlot::export_csv() {
    const PlotContent shown = content_;  // live plots move on while the dialog is open
    const QString file =
        ask_file_to_save(this, "Save the plot", objectName() + ".csv", "CSV (*.csv)");
    try {
        if (!file.isEmpty()) {
            write_plot_csv(path_of(file), shown);
        }
    } catch (const std::exception& error) {
        emit failed(error.what());
    }
}

}  // namespace ghostphase::ui
