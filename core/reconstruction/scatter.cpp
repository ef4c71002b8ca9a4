#include "core/reconstruction/scatter.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numeric>

#include "core/masks/walsh_transform.hpp"
#include "core/model/panel_gates.hpp"
#include "core/reconstruction/statistics.hpp"

namespace ghostphase {
namespace {

constexpr std::string_view scatter_words = "The counts scatter";

/// The variance of normal deviates, from their squares. Outliers hardly move it.
double robust_variance(std::vector<double> squares) {
    constexpr double median_of_squared_normal = 0.455;
    return median(std::move(squares)) / median_of_squared_normal;
}

/// The same from the lower nine tenths, which makes more of a few values.
double trimmed_variance(std::vector<double> squares) {
    constexpr double trimmed_mean_of_squared_normal = 0.623;
    std::ranges::sort(squares);
    squares.resize(squares.size() - (squares.size() + 5) / 10);
    return std::accumulate(squares.begin(), squares.end(), 0.0) /
           (trimmed_mean_of_squared_normal * static_cast<double>(squares.size()));
}

/// By four standard errors. The cube root of an estimated variance is nearly normal.
bool is_clearly_above_1(double variance, double relative_error) {
    return std::cbrt(variance) > 1 + 4 * relative_error / 3;
}

/// Each repeat is held against the line through those on either side, so that drift drops out.
double variance_from_repeats(std::span<const Record> records, double known_scatter) {
    std::map<std::pair<int, Step>, std::vector<const Record*>> series;
    std::vector<double> others;
    for (const Record& record : records) {
        if (record.measurement.mask == 0 && record.counts.coincidences > 0) {
            series[{record.measurement.reference, record.measurement.step}].push_back(&record);
        } else if (others.size() < 10'000) {
            others.push_back(record.counts.coincidences);
        }
    }
    std::vector<double> squares;
    std::vector<double> counts;
    for (const auto& [key, repeats] : series) {
        for (std::size_t k = 1; k + 1 < repeats.size(); ++k) {
            const double share = (repeats[k]->time_s - repeats[k - 1]->time_s) /
                                 (repeats[k + 1]->time_s - repeats[k - 1]->time_s);
            const std::array weights = {share - 1, 1.0, -share};
            double miss_hz = 0;
            double variance = 0;
            for (std::size_t place = 0; place < 3; ++place) {
                const Counts& gate = repeats[k - 1 + place]->counts;
                const double weight =
                    weights[place] / (gate.dwell_s * repeats[k - 1 + place]->gain.pairs);
                miss_hz += weight * gate.coincidences;
                variance += weight * weight *
                            (gate.coincidences + std::pow(known_scatter * gate.coincidences, 2));
            }
            if (share >= 0 && share <= 1 && std::isfinite(variance)) {
                squares.push_back(miss_hz * miss_hz / variance);
                counts.push_back(repeats[k]->counts.coincidences);
            }
        }
    }
    constexpr std::size_t fewest_repeats = 6;
    const double variance = trimmed_variance(squares);
    if (squares.size() < fewest_repeats ||
        !is_clearly_above_1(variance, 2.1 / std::sqrt(squares.size()))) {
        return 1;
    }
    // Jitter is a share of the rate, so it weighs less in the dimmer gates of the other masks.
    return 1 + (variance - 1) * std::min(1.0, median(others) / median(counts));
}

/// From the steps beyond the two that fix a coefficient. An error of the reference's power adds to
/// it, so it is an upper bound; but no object does.
double variance_from_spare_steps(const Tally& tally, const Spectrum& main) {
    double squares = 0;
    double spare = 0;
    for (std::size_t k = 1; k < main.masks.size(); ++k) {
        const std::span<const Reading> readings = tally.readings_of(main.masks[k]);
        if (readings.size() <= 2) {
            continue;
        }
        spare += static_cast<double>(readings.size() - 2);
        for (const Reading& reading : readings) {
            const double rate_hz =
                reading.step.rate_for(main.a, main.coefficients[k].value / main.turn);
            squares +=
                std::pow(reading.rate_hz() - rate_hz, 2) / rate_variance(reading, tally.noise);
        }
    }
    if (spare < 100) {
        return HUGE_VAL;
    }
    return is_clearly_above_1(squares / spare, std::sqrt(2 / spare)) ? squares / spare : 1;
}

struct NoisyPicture {
    ComplexImage field;
    Symmetric noise;  ///< of a pixel, from shot noise
};

/// On the finest grid whose masks are all measured in full, so that its noise is white.
std::optional<NoisyPicture> white_picture(const ScanData& data, const Spectrum& spectrum) {
    constexpr int coarsest_useful_grid = 16;
    for (int grid = data.masks.size; grid >= coarsest_useful_grid; grid /= 2) {
        if (spectrum.masks.size() < static_cast<std::size_t>(grid) * grid) {
            continue;
        }
        NoisyPicture picture{ComplexImage(grid, grid)};
        std::size_t whole = 0;
        for (std::size_t k = 0; k < spectrum.masks.size(); ++k) {
            const int slot = coarser_mask(spectrum.masks[k].mask, data.masks.size, grid);
            const Coefficient& coefficient = spectrum.coefficients[k];
            if (slot >= 0 && coefficient.covariance.is_full()) {
                picture.field[slot] = coefficient.value;
                picture.noise += coefficient.covariance;
                ++whole;
            }
        }
        if (whole == picture.field.size()) {
            walsh_transform(std::span(picture.field.data(), picture.field.size()));
            return picture;
        }
    }
    return std::nullopt;
}

/// How rough 3 × 3 pixels are, in units of their shot noise.
struct Grain {
    double power = 0;
    double modulus = 0;  ///< an object that only shifts phase adds nothing to this
    double across = 0;   ///< at right angles to the field; one that only absorbs adds nothing
};

Grain grain_at(const NoisyPicture& picture, int row, int column) {
    constexpr std::array<double, 3> bend = {1, -2, 1};
    Complex sum;
    Complex rough;
    double rough_modulus = 0;
    double radial_noise = 0;
    Grain grain;
    for (int k = 0; k < 9; ++k) {
        const Complex pixel = picture.field(row - 1 + k / 3, column - 1 + k % 3);
        const double weight = bend[k / 3] * bend[k % 3];
        const double power = std::norm(pixel) + 1e-300;
        sum += pixel;
        rough += weight * pixel;
        rough_modulus += weight * std::sqrt(power);
        radial_noise += weight * weight * dot(pixel, picture.noise * pixel) / power;
        grain.power += power / 9;
    }
    // The modulus of a faint pixel varies less than its parts do: 0.43 times as much in the dark.
    const double signal = std::max(grain.power / picture.noise.trace() - 1, 0.0);
    grain.modulus = rough_modulus * rough_modulus / (radial_noise * (1 - 0.57 / (1 + signal)));
    const Complex tangent(-sum.imag(), sum.real());
    grain.across =
        std::pow(dot(tangent, rough), 2) / (36 * dot(tangent, picture.noise * tangent) + 1e-300);
    return grain;
}

/// Noise roughens modulus and phase alike, and the dim parts of the beam as much as the bright
/// ones. An object that does both cannot be told from noise.
double variance_from_grain(const NoisyPicture& picture) {
    const int side = picture.field.width();
    const int stride = std::max(1, side / 64);
    std::vector<Grain> grains;
    // From the third row and column on: errors that all masks share lie in the first.
    for (int row = 2; row + 1 < side; row += stride) {
        for (int column = 2; column + 1 < side; column += stride) {
            grains.push_back(grain_at(picture, row, column));
        }
    }
    std::ranges::sort(grains, {}, &Grain::power);
    const auto variance_of = [](std::span<const Grain> part, double Grain::* kind) {
        std::vector<double> squares(part.size());
        std::ranges::transform(part, squares.begin(), kind);
        return robust_variance(std::move(squares));
    };
    const auto kind = std::ranges::min({&Grain::modulus, &Grain::across}, {},
                                       [&](auto each) { return variance_of(grains, each); });
    const double variance = variance_of(grains, kind);
    const std::size_t third = grains.size() / 3;
    const bool follows_light = variance_of(std::span(grains).last(third), kind) >
                               4 * variance_of(std::span(grains).first(third), kind);
    const double independent = static_cast<double>(grains.size()) / (stride == 1 ? 2 : 1);
    return !follows_light && is_clearly_above_1(variance, 2.33 / std::sqrt(independent)) ? variance
                                                                                         : 1;
}

}  // namespace

double excess_variance(const ScanData& data, const Tally& tally, const Spectrum& main,
                       bool uses_response) {
    if (tally.noise != Noise::poisson || main.dark || data.explicit_masks) {
        return 1;
    }
    const auto picture = data.has_hadamard_masks() ? white_picture(data, main) : std::nullopt;
    const ResponseSpan* span = uses_response ? response_at(data) : nullptr;
    const double of_repeats =
        span != nullptr ? variance_from_repeats(levelled_records(data, {}), span->response.scatter)
                        : variance_from_repeats(data.records, 0);
    const double of_grain = picture ? variance_from_grain(*picture) : 1;
    return std::max(of_repeats,
                    of_grain > 1 ? std::min(of_grain, variance_from_spare_steps(tally, main)) : 1);
}

std::string scatter_warning(double variance_ratio) {
    return fmt::format(
        "{} {:.2f} times as far as shot noise explains. The error bars are widened "
        "for that, but fine detail may be false. Check the stability of the laser and the fibres, "
        "and run calibrate response.",
        scatter_words, std::sqrt(variance_ratio));
}

bool is_scatter_warning(std::string_view warning) {
    return warning.starts_with(scatter_words);
}

}  // namespace ghostphase
