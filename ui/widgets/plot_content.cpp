#include "ui/widgets/plot_content.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/text.hpp"
#include "core/formats/csv_cell.hpp"

namespace ghostphase::ui {

namespace {

std::string csv_text(const QString& text) {
    return csv_text_cell(text.toStdString());
}

}  // namespace

void write_plot_csv(const Path& file, const PlotContent& content) {
    const bool has_sigma = std::ranges::any_of(
        content.curves, [](const Trace& curve) { return !curve.sigma.empty(); });
    std::string text = "curve," + csv_text(content.x_label) + ',' + csv_text(content.y_label) +
                       (has_sigma ? ",sigma\n" : "\n");
    const auto cell = [](const std::vector<double>& values, std::size_t i) {
        return ',' +
               (i < values.size() && std::isfinite(values[i]) ? format_number(values[i]) : "");
    };
    for (const Trace& curve : content.curves) {
        const std::string name = csv_text(curve.name);
        for (std::size_t i = 0; i < curve.x.size(); ++i) {
            text += name + cell(curve.x, i) + cell(curve.y, i);
            text += (has_sigma ? cell(curve.sigma, i) : "") + '\n';
        }
    }
    replace_file(file, text);
}

}  // namespace ghostphase::ui
