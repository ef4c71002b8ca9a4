#include "ui/night/night_view.hpp"

#include <qcustomplot.h>

#include <array>

#include "core/results/night_file.hpp"
#include "ui/qt_text.hpp"
#include "ui/theme.hpp"
#include "ui/widgets/controls.hpp"

namespace ghostphase::ui {
namespace {

/// A night changes slowly, and the picture needs the window's time more.
constexpr int night_redraw_ms = 1000;

void style_night_axis(QCPAxis& axis, const QFont& font) {
    axis.setBasePen(QColor(colours::line));
    axis.setTickPen(QColor(colours::line));
    axis.setSubTicks(false);
    axis.setTickLabelColor(colours::muted);
    axis.setTickLabelFont(font);
    axis.setLabelColor(colours::muted);
    axis.setLabelFont(font);
    axis.setLabelPadding(0);
    axis.setNumberFormat("gb");
    axis.setNumberPrecision(5);
    axis.grid()->setVisible(false);
}

void anchor(QCPItemPosition& position, QCPAxisRect& rect, double time, double height_share) {
    position.setAxes(rect.axis(QCPAxis::atBottom), rect.axis(QCPAxis::atLeft));
    position.setAxisRect(&rect);
    position.setTypeY(QCPItemPosition::ptAxisRectRatio);
    position.setCoords(time, height_share);
}

void draw_marks(QCustomPlot& plot, QCPAxisRect& rect, const Night& night, double time_unit_s) {
    QColor shade(colours::red);
    shade.setAlpha(80);
    for (const auto& [begin_s, end_s] : night.left_out) {
        auto* band = new QCPItemRect(&plot);
        band->setClipAxisRect(&rect);
        band->setPen(QPen(shade, em(0.15)));
        band->setBrush(shade);
        anchor(*band->topLeft, rect, begin_s / time_unit_s, 0);
        anchor(*band->bottomRight, rect, end_s / time_unit_s, 1);
    }
    for (const Night::Pause& pause : night.pauses) {
        auto* line = new QCPItemLine(&plot);
        line->setClipAxisRect(&rect);
        line->setPen(QPen(QColor(colours::amber), 1, Qt::DashLine));
        anchor(*line->start, rect, pause.time_s / time_unit_s, 0);
        anchor(*line->end, rect, pause.time_s / time_unit_s, 1);
    }
}

void draw_curves(QCustomPlot& plot, QCPAxisRect& rect, const NightPlot::Panel& panel,
                 const QList<double>& times) {
    constexpr std::array line_colours = {colours::blue, colours::green};
    // In the right margin, where they hide no data.
    auto* corner = new QCPItemTracer(&plot);
    corner->setVisible(false);
    corner->position->setAxisRect(&rect);
    corner->position->setType(QCPItemPosition::ptAxisRectRatio);
    corner->position->setCoords(1, 0);
    const auto add_text = [&](const std::string& text, QRgb colour, double left_em, double top_em) {
        auto* label = new QCPItemText(&plot);
        label->setClipToAxisRect(false);
        label->setText(qt(text));
        label->setFont(plot.font());
        label->setColor(colour);
        label->setPositionAlignment(Qt::AlignLeft | Qt::AlignTop);
        label->position->setType(QCPItemPosition::ptAbsolute);
        label->position->setParentAnchor(corner->position);
        label->position->setCoords(em(left_em), em(top_em));
    };
    add_text(panel.label, colours::text, 0.6, 0);
    for (std::size_t k = 0; k < panel.lines.size(); ++k) {
        const std::vector<double>& values = *panel.lines[k].values;
        QCPGraph* graph = plot.addGraph(rect.axis(QCPAxis::atBottom), rect.axis(QCPAxis::atLeft));
        graph->setPen(QColor(line_colours.at(k)));
        graph->setData(times, {values.begin(), values.end()}, true);
        add_text(panel.lines[k].name, line_colours.at(k), 0.6 + 4 * static_cast<double>(k), 1.3);
    }
}

}  // namespace

NightView::NightView(const QString& name, QWidget* action)
    : verdict_(make_read_out()),
      fold_(make_check_box("Trace", "Show the rates and the drift against time",
                           [this](bool) { draw(); })),
      plot_(new QCustomPlot) {
    verdict_->setObjectName(name + " verdict");
    fold_->setChecked(true);
    plot_->setObjectName(name + " trace");
    plot_->setAccessibleName("Rates and drift against time");
    plot_->setToolTip("Gates that are left out are shaded red, and pauses are dashed.");
    plot_->setBackground(QColor(colours::canvas));
    plot_->setFixedHeight(em(14));
    plot_->setFocusPolicy(Qt::NoFocus);
    QBoxLayout* heading = make_row({Growing{verdict_}, fold_});
    if (action != nullptr) {
        heading->addWidget(action);
    }
    setLayout(make_column({heading, plot_}));
    redraw_.setSingleShot(true);
    connect(&redraw_, &QTimer::timeout, this, &NightView::draw);
    hide();
}

void NightView::show_result(const Result* result) {
    const Verdict* verdict = result != nullptr ? result->verdict.get() : nullptr;
    setVisible(verdict != nullptr);
    if (verdict == nullptr) {
        return;
    }
    if (const QString line = qt(verdict->line); line != verdict_->text()) {
        verdict_->setText(line);
        verdict_->setToolTip(plain_tooltip(line));
    }
    if (std::exchange(night_, result->night) != result->night && !redraw_.isActive()) {
        const qint64 waited_ms = since_drawn_.isValid() ? since_drawn_.elapsed() : night_redraw_ms;
        redraw_.start(static_cast<int>(std::max<qint64>(night_redraw_ms - waited_ms, 0)));
    }
    fold_->setVisible(night_ != nullptr);
    plot_->setVisible(night_ && fold_->isChecked());
}

void NightView::draw() {
    since_drawn_.start();
    plot_->setVisible(night_ && fold_->isChecked());
    if (plot_->isHidden()) {
        return;
    }
    plot_->clearGraphs();
    plot_->clearItems();
    plot_->plotLayout()->clear();
    plot_->plotLayout()->setRowSpacing(0);
    const NightPlot layout(*night_);
    QList<double> times;
    for (const double time_s : night_->time_s) {
        times << time_s / layout.time_unit_s;
    }
    for (const NightPlot::Panel& panel : layout.panels) {
        const bool is_last = &panel == &layout.panels.back();
        auto* rect = new QCPAxisRect(plot_);
        plot_->plotLayout()->addElement(static_cast<int>(&panel - layout.panels.data()), 0, rect);
        rect->setAutoMargins(QCP::msNone);
        rect->setMargins({em(5), em(0.6), em(10), is_last ? em(2.9) : em(0.5)});
        rect->setMinimumSize(0, 0);
        plot_->plotLayout()->setRowStretchFactor(plot_->plotLayout()->rowCount() - 1,
                                                 is_last ? 1.7 : 1);
        QCPAxis& time = *rect->axis(QCPAxis::atBottom);
        QCPAxis& value = *rect->axis(QCPAxis::atLeft);
        style_night_axis(time, font());
        style_night_axis(value, font());
        time.setRange(0, layout.end_s / layout.time_unit_s);
        time.setTickLabels(is_last);
        time.setLabel(is_last ? qt(layout.time_label) : QString());
        value.setRange(panel.low, panel.high);
        value.ticker()->setTickCount(2);
        draw_marks(*plot_, *rect, *night_, layout.time_unit_s);
        draw_curves(*plot_, *rect, panel, times);
    }
    plot_->replot(QCustomPlot::rpQueuedReplot);
}

}  // namespace ghostphase::ui
