#include "core/reconstruction/response_errors.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/measurement/response_span.hpp"

namespace ghostphase {
namespace {

/// Less contrast in the finest stripes than this shows in a picture.
constexpr double sharp_transfer = 0.8;

/// The mean square of the phase steps to a pixel's neighbours, summed over both axes.
double squared_steps_rad2(const ComplexImage& field, int row, int column) {
    double sum = 0;
    for (const auto& [down, right] : {std::pair{0, 1}, {0, -1}, {1, 0}, {-1, 0}}) {
        const Complex neighbour = field(std::clamp(row + down, 0, field.height() - 1),
                                        std::clamp(column + right, 0, field.width() - 1));
        sum += std::pow(std::arg(neighbour * std::conj(field(row, column))), 2) / 2;
    }
    return sum;
}

}  // namespace

void add_response_errors(const ScanData& data, Result& result) {
    double unexplained_rad = 0;
    double doubt_cells = 0;
    double transfer = 1;
    for (const auto& span : data.responses) {
        unexplained_rad = std::max(unexplained_rad, span->response.unexplained_rad);
        doubt_cells =
            std::max(doubt_cells, span->response.blur_uncertainty_px / span->grating.cell_px);
        for (const AxisBlur& blur : span->response.blur_px) {
            transfer = std::min(transfer, blur.in_cells(span->grating.cell_px).finest_transfer());
        }
    }
    if (result.method != Method::regularised && transfer < sharp_transfer) {
        result.warnings.push_back(
            fmt::format("This bench leaves lines of one pixel {:.0f} % of their contrast. Only the "
                        "method regularised undoes that "
                        "and the panels' flaws; this picture and its error bars do not.",
                        100 * std::max(transfer, 0.0)));
    }
    if (data.responses.empty() || !result.phase_sigma_rad.has_shape_of(result.field)) {
        return;
    }
    double added = 0;
    double power = 1e-300;
    for (int row = 0; row < result.field.height(); ++row) {
        for (int column = 0; column < result.field.width(); ++column) {
            // A wrong blur or shift moves each step of the phase by so much of a pixel.
            const double variance = unexplained_rad * unexplained_rad +
                                    std::pow(std::min(doubt_cells, 1.0), 2) *
                                        squared_steps_rad2(result.field, row, column);
            double& sigma_rad = result.phase_sigma_rad(row, column);
            sigma_rad = std::sqrt(sigma_rad * sigma_rad + variance);
            added += std::norm(result.field(row, column)) * variance;
            power += std::norm(result.field(row, column));
        }
    }
    if (result.estimated_error_rad) {
        result.estimated_error_rad =
            std::hypot(*result.estimated_error_rad, std::sqrt(added / power));
    }
}

}  // namespace ghostphase
