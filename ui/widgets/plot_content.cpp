#include "ui/widgets/plot_content.hpp"

#include <cmath>

#include "core/base/text.hpp"

namespace ghostphase::ui {

namespace {

std::string csv_text(QString text) {
    if (!text.isEmpty() && QString("=+-@\t\r").contains(text.front())) {
        text.prepend('\'');
    }
    return '"' + text.replace('"', "\"\"").toStdString() + '"';
}

}  // namespace

void write_plot_csv(const Path& file, const PlotContent& content) {
    std::string text =
        "curve," + csv_text(content.x_label) + ',' + csv_text(content.y_label) + '\n';
    for (const Trace& curve : content.curves) {
        const std::string name = csv_text(curve.name);
        for (std::size_t i = 0; i < curve.x.size(); ++i) {
            text += name + ',' + format_number(curve.x[i]) + ',';
            text += (std::isfinite(curve.y[i]) ? format_number(curve.y[i]) : "") + '\n';
        }
    }
    replace_file(file, text);
}

}  // namespace ghostphase::ui
