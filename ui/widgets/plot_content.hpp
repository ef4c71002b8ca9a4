#pragma once

#include <QRgb>
#include <QString>
#include <optional>
#include <utility>
#include <vector>

#include "core/base/files.hpp"

namespace ghostphase::ui {

struct Trace {
    enum class Style { line, dashed, points, steps };

    QString name;
    std::vector<double> x{};
    std::vector<double> y{};  ///< NaN leaves a gap
    QRgb colour = 0;
    Style style = Style::line;
    std::vector<double> sigma{};  ///< half the height of a band about `y`; may be empty
};

struct PlotContent {
    QString x_label;
    QString y_label;
    std::vector<Trace> curves{};
    bool from_zero = false;
    std::optional<std::pair<double, double>> x_range{};  ///< else that of the curves
    QString title{};                                     ///< tells several plots apart
};

/// One row for each point: curve, x, y, and the error bar if any curve has one. No label can become
/// a spreadsheet formula.
void write_plot_csv(const Path& file, const PlotContent& content);

}  // namespace ghostphase::ui
