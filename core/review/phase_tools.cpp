#include "core/review/phase_tools.hpp"

#include <algorithm>
#include <numeric>
#include <queue>

#include "core/base/geometry.hpp"
#include "core/reconstruction/blur.hpp"
#include "core/reconstruction/statistics.hpp"

namespace ghostphase {
namespace {

/// Each pixel times the conjugate of the one before it: its angle is the slope, its size the trust.
std::vector<Complex> neighbour_products(const ComplexImage& field, int down, int across) {
    std::vector<Complex> products;
    for (int row = down; row < field.height(); ++row) {
        for (int column = across; column < field.width(); ++column) {
            products.push_back(field(row, column) * std::conj(field(row - down, column - across)));
        }
    }
    return products;
}

double mean_slope_rad(const std::vector<Complex>& products) {
    return std::arg(std::accumulate(products.begin(), products.end(), Complex()));
}

/// Of (value, weight) pairs.
double weighted_median(std::vector<std::pair<double, double>> values) {
    std::ranges::sort(values);
    double rest = 0;
    for (const auto& [value, weight] : values) {
        rest += weight / 2;
    }
    for (const auto& [value, weight] : values) {
        rest -= weight;
        if (rest < 0) {
            return value;
        }
    }
    return 0;
}

/// Tukey's biweight mean, which gives the object's edges no say.
double typical_slope_rad(const std::vector<Complex>& products) {
    std::vector<std::pair<double, double>> slopes(products.size());
    std::ranges::transform(products, slopes.begin(), [](Complex product) {
        return std::pair(std::arg(product), std::abs(product));
    });
    double centre = weighted_median(slopes);
    std::vector<std::pair<double, double>> distances = slopes;
    for (auto& [distance, weight] : distances) {
        distance = std::abs(distance - centre);
    }
    const double reach = 6 * weighted_median(std::move(distances)) + 1e-12;
    for (int round = 0; round < 20; ++round) {
        double pull = 0;
        double total = 1e-300;
        for (const auto& [slope, weight] : slopes) {
            const double nearness = std::max(1 - std::pow((slope - centre) / reach, 2), 0.0);
            pull += weight * nearness * nearness * (slope - centre);
            total += weight * nearness * nearness;
        }
        centre += pull / total;
    }
    return centre;
}

std::vector<Complex> wave(int length, double slope_rad) {
    std::vector<Complex> values(length);
    for (int i = 0; i < length; ++i) {
        values[i] = std::polar(1.0, -slope_rad * i);
    }
    return values;
}

/// A way to reach a pixel from an unwrapped neighbour.
struct Link {
    double trust = 0;
    int pixel = 0;
    double phase_rad = 0;

    auto operator<=>(const Link&) const = default;
};

}  // namespace

Tilt find_tilt(const ComplexImage& field) {
    const RealImage power = map_pixels(field, [](Complex pixel) { return std::norm(pixel); });
    const double bright = quantile({power.begin(), power.end()}, 0.9) + 1e-300;
    Tilt tilt{mean_slope_rad(neighbour_products(without_corner(field), 0, 1)),
              mean_slope_rad(neighbour_products(without_corner(field), 1, 0))};
    // A blur pulls the slope towards 0 near edges, so it acts on a field that is nearly level.
    for (int round = 0; round < 3; ++round) {
        const ComplexImage level = without_corner(without_tilt(field, tilt));
        const double sigma_px = std::min(6 * std::sqrt(noise_power_of(level) / bright), 2.0);
        const ComplexImage smooth = blurred(level, sigma_px);
        tilt.per_column_rad += typical_slope_rad(neighbour_products(smooth, 0, 1));
        tilt.per_row_rad += typical_slope_rad(neighbour_products(smooth, 1, 0));
    }
    return tilt;
}

ComplexImage without_tilt(const ComplexImage& field, const Tilt& tilt) {
    const std::vector<Complex> along_row = wave(field.width(), tilt.per_column_rad);
    const std::vector<Complex> along_column = wave(field.height(), tilt.per_row_rad);
    ComplexImage level = field;
    for (int row = 0; row < field.height(); ++row) {
        for (int column = 0; column < field.width(); ++column) {
            level(row, column) *= along_row[column] * along_column[row];
        }
    }
    const ComplexImage clean = without_corner(level);
    const Complex turn =
        std::polar(1.0, -std::arg(std::accumulate(clean.begin(), clean.end(), Complex())));
    return map_pixels(level, [&](Complex pixel) { return pixel * turn; });
}

RealImage unwrapped_phase_rad(const ComplexImage& field) {
    const int width = field.width();
    // Averaging a field shrinks it wherever its phase is noisy or turns sharply.
    const RealImage quality = amplitude_of(blurred(without_corner(field), 1));
    RealImage phase(width, field.height());
    std::vector<bool> done(field.size());
    std::vector<double> lit;
    std::priority_queue<Link> links;
    const auto seed = static_cast<int>(std::ranges::max_element(quality) - quality.begin());
    links.push({0, seed, std::arg(field[seed])});
    while (!links.empty()) {
        const Link link = links.top();
        links.pop();
        if (done[link.pixel]) {
            continue;
        }
        done[link.pixel] = true;
        phase[link.pixel] = link.phase_rad;
        if (field[link.pixel] != 0.0) {
            lit.push_back(link.phase_rad);
        }
        const int column = link.pixel % width;
        for (const int next :
             {column > 0 ? link.pixel - 1 : -1, column + 1 < width ? link.pixel + 1 : -1,
              link.pixel - width, link.pixel + width}) {
            if (next >= 0 && next < std::ssize(done) && !done[next]) {
                const double change = wrap_phase(std::arg(field[next]) - link.phase_rad);
                const double trust =
                    field[next] == 0.0
                        ? -1
                        : std::min(quality[next], quality[link.pixel]) * (pi - std::abs(change));
                links.push({trust, next, link.phase_rad + change});
            }
        }
    }
    const double offset_rad = two_pi * std::round(median(std::move(lit)) / two_pi);
    for (std::size_t i = 0; i < phase.size(); ++i) {
        phase[i] = field[i] == 0.0 ? 0 : phase[i] - offset_rad;
    }
    return phase;
}

}  // namespace ghostphase
