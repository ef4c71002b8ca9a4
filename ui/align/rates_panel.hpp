#pragma once

#include <QWidget>
#include <deque>
#include <optional>

#include "core/counting/counts.hpp"

namespace ghostphase::ui {

class BigFigure;
class CurvePlot;

inline constexpr double longest_trace_s = 600;

/// The rates in figures that can be read from across the room, each with its peak so far.
/// It also keeps two rolling traces, which the page places.
class RatesPanel : public QWidget {
public:
    RatesPanel();

    void add(double time_s, const Counts& counts);
    /// Forgets the peaks and the traces.
    void reset();
    /// How far the traces reach back, and whether they leave out the way down to 0.
    void set_view(double length_s, bool is_zoomed);
    /// Greys the figures while they are not live.
    void set_live(bool live);

    CurvePlot* coincidence_trace() const { return coincidence_trace_; }
    CurvePlot* singles_trace() const { return singles_trace_; }

private:
    struct Reading {
        double time_s;
        Counts counts;
    };

    Counts recent_counts() const;
    void draw_traces();

    BigFigure* coincidences_;
    BigFigure* singles_a_;
    BigFigure* singles_b_;
    BigFigure* ratio_;
    BigFigure* heralding_a_;
    BigFigure* heralding_b_;
    CurvePlot* coincidence_trace_;
    CurvePlot* singles_trace_;
    std::deque<Reading> readings_;
    double length_s_ = 60;
    bool is_zoomed_ = false;
};

}  // namespace ghostphase::ui
