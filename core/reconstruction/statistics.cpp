#include "core/reconstruction/statistics.hpp"

#include <algorithm>
#include <numbers>

namespace ghostphase {

double quantile(std::vector<double> values, double share) {
    if (values.empty()) {
        return 0;
    }
    const auto place = values.begin() + std::lround(share * static_cast<double>(values.size() - 1));
    std::ranges::nth_element(values, place);
    return *place;
}

double noise_power_of(const ComplexImage& field) {
    const auto bend = [&](int row, int column) {
        return field(row, column - 1) - 2.0 * field(row, column) + field(row, column + 1);
    };
    std::vector<double> powers;
    for (int row = 1; row + 1 < field.height(); ++row) {
        for (int column = 1; column + 1 < field.width(); ++column) {
            powers.push_back(
                std::norm(bend(row - 1, column) - 2.0 * bend(row, column) + bend(row + 1, column)));
        }
    }
    // The squares of the nine weights add up to 36, and |noise|² has its median at ln 2 of its
    // mean.
    return median(std::move(powers)) / (36 * std::numbers::ln2);
}

}  // namespace ghostphase
