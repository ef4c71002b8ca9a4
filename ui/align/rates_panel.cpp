#include "ui/align/rates_panel.hpp"

#include <QBoxLayout>
#include <QPainter>
#include <cmath>

#include "core/lab/source_check.hpp"
#include "ui/qt_text.hpp"
#include "ui/theme.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/curve_plot.hpp"

namespace ghostphase::ui {

/// One number, as large as its room allows, over a bar that is full at the peak.
class BigFigure : public QWidget {
public:
    BigFigure(QString title, QRgb colour, const QString& help)
        : title_(std::move(title)), colour_(colour) {
        setAccessibleName(title_);
        setToolTip(plain_tooltip(help));
        setMinimumSize(em(8), em(8));
        setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
    }

    void set_value(std::optional<double> value) {
        value_ = value;
        peak_ = std::max(peak_, value.value_or(0));
        setAccessibleDescription(value ? rounded_number(*value) : "–");
        update();
    }
    void reset() {
        peak_ = 0;
        set_value({});
    }
    double peak() const { return peak_; }

protected:
    void paintEvent(QPaintEvent* /*event*/) override {
        QPainter painter(this);
        painter.fillRect(rect(), colours::canvas);
        const QRect inside = rect() - (QMargins() + em(0.8));
        const QColor colour = isEnabled() ? colour_ : colours::muted;
        painter.setPen(colours::text);
        painter.drawText(inside, Qt::AlignTop, title_);

        const QRect bar(inside.left(), inside.bottom() - em(0.4), inside.width(), em(0.4));
        const QRect above_bar = inside.adjusted(0, 0, 0, -em(0.7));
        painter.fillRect(bar, colours::control);
        if (value_ && peak_ > 0) {
            painter.fillRect(
                QRectF(bar.topLeft(), QSizeF(bar.width() * *value_ / peak_, bar.height())), colour);
            painter.setPen(colours::muted);
            painter.drawText(above_bar, Qt::AlignBottom | Qt::AlignRight,
                             "peak " + rounded_number(peak_));
        }

        // Sized for the peak, so that the digits keep their size while the rate wavers.
        const QRect room = above_bar.adjusted(0, em(1.2), 0, -em(1.2));
        QFont large = font();
        large.setBold(true);
        large.setPixelSize(std::max(1, room.height()));
        const int needed =
            QFontMetrics(large).horizontalAdvance(rounded_number(std::max(peak_, 88888.0)));
        large.setPixelSize(std::max(1, room.height() * std::min(needed, room.width()) / needed));
        painter.setFont(large);
        painter.setPen(colour);
        painter.drawText(room, Qt::AlignRight | Qt::AlignVCenter | Qt::TextDontClip,
                         value_ ? accessibleDescription() : "–");
    }

private:
    QString title_;
    QRgb colour_;
    std::optional<double> value_;
    double peak_ = 0;
};

namespace {

constexpr auto trace_hint = "Press “Start counting” to see the last minute here.";

std::optional<double> rate(std::optional<double> count, const Counts& counts) {
    return count ? std::optional(*count / counts.dwell_s) : std::nullopt;
}

}  // namespace

RatesPanel::RatesPanel()
    : coincidences_(new BigFigure("Coincidences (/s)", colours::amber,
                                  "Pairs of clicks within the window, accidentals included")),
      singles_a_(new BigFigure("Singles A (/s)", colours::blue, "Clicks behind SLM A")),
      singles_b_(new BigFigure("Singles B (/s)", colours::green, "Clicks behind SLM B")),
      ratio_(new BigFigure("Ratio to accidentals", colours::text,
                           "Coincidences over accidentals, in the last two seconds")),
      heralding_a_(new BigFigure("Efficiency A (%)", colours::blue,
                                 "Heralding: of the clicks behind SLM B, the share whose partner "
                                 "arm A caught, in the last two seconds")),
      heralding_b_(new BigFigure("Efficiency B (%)", colours::green,
                                 "Heralding: of the clicks behind SLM A, the share whose partner "
                                 "arm B caught, in the last two seconds")),
      coincidence_trace_(new CurvePlot("Coincidences", trace_hint)),
      singles_trace_(new CurvePlot("Singles", {})) {
    setLayout(make_row({Growing{coincidences_, 6}, Growing{singles_a_, 5}, Growing{singles_b_, 5},
                        Growing{ratio_, 4}, Growing{heralding_a_, 3}, Growing{heralding_b_, 3}}));
    set_live(false);
}

void RatesPanel::add(double time_s, const Counts& counts) {
    readings_.push_back({time_s, counts});
    while (readings_.front().time_s < time_s - longest_trace_s) {
        readings_.pop_front();
    }
    coincidences_->set_value(rate(counts.coincidences, counts));
    singles_a_->set_value(rate(counts.singles_a, counts));
    singles_b_->set_value(rate(counts.singles_b, counts));
    const SourceCheck recent{.open = recent_counts()};
    ratio_->set_value(recent.ratio_to_accidentals());
    const Heralding heralding = heralding_of(recent.open);
    const auto percent = [](std::optional<double> share) {
        return share ? std::optional(std::max(100 * *share, 0.0)) : std::nullopt;
    };
    heralding_a_->set_value(percent(heralding.arm_a));
    heralding_b_->set_value(percent(heralding.arm_b));
    if (isVisible()) {
        draw_traces();
    }
}

void RatesPanel::reset() {
    readings_.clear();
    for (BigFigure* figure :
         {coincidences_, singles_a_, singles_b_, ratio_, heralding_a_, heralding_b_}) {
        figure->reset();
    }
}

void RatesPanel::set_live(bool live) {
    setEnabled(live);
}

void RatesPanel::set_view(double length_s, bool is_zoomed) {
    length_s_ = length_s;
    is_zoomed_ = is_zoomed;
    if (!readings_.empty()) {
        draw_traces();
    }
}

Counts RatesPanel::recent_counts() const {
    // One short gate holds too few accidentals for a steady ratio.
    constexpr double averaged_s = 2;
    Counts sum;
    for (const auto& [time_s, counts] : readings_) {
        if (time_s <= readings_.back().time_s - averaged_s) {
            continue;
        }
        sum.coincidences += counts.coincidences;
        for (const auto member : {&Counts::singles_a, &Counts::singles_b, &Counts::accidentals}) {
            sum.*member = (sum.*member).value_or(0) + (counts.*member).value_or(0);
        }
    }
    return sum;
}

void RatesPanel::draw_traces() {
    const auto trace = [this](const char* name, QRgb colour, auto count) {
        Trace curve{.name = name, .colour = colour};
        for (const Reading& reading : readings_) {
            if (reading.time_s < readings_.back().time_s - length_s_) {
                continue;
            }
            curve.x.push_back(reading.time_s - readings_.back().time_s);
            curve.y.push_back(rate(reading.counts.*count, reading.counts).value_or(NAN));
        }
        return curve;
    };
    const double peak = coincidences_->peak();
    const Trace held{"Peak", {-length_s_, 0}, {peak, peak}, colours::muted, Trace::Style::dashed};
    const std::pair span(-length_s_, 0.0);
    coincidence_trace_->set_content(
        {"time (s)",
         "rate (/s)",
         {trace("Coincidences", colours::amber, &Counts::coincidences), held},
         !is_zoomed_,
         span});
    singles_trace_->set_content({"time (s)",
                                 "rate (/s)",
                                 {trace("Singles A", colours::blue, &Counts::singles_a),
                                  trace("Singles B", colours::green, &Counts::singles_b)},
                                 !is_zoomed_,
                                 span});
}

}  // namespace ghostphase::ui
