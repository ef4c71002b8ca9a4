#include "core/calibration/response/wavefront.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/holograms/cell_grating.hpp"
#include "core/holograms/zernike.hpp"

namespace ghostphase {
namespace {

constexpr int wavefront_cells = 32;
/// RMS under the beam. The rate is then about half, and tells most.
constexpr double probe_depth_rad = 0.75;
constexpr double clear_sigmas = 2.5;
constexpr double judged_radius = 0.8;

enum WavefrontParameter {
    beam_x = zernike_term_count,
    beam_y,
    beam_radius_x,
    beam_radius_y,
    slope_loss
};

using Matrix = std::vector<std::vector<double>>;

std::vector<RealImage> zernike_images(const SlmProfile& profile) {
    std::vector<RealImage> images;
    for (int term = 0; term < zernike_term_count; ++term) {
        std::vector<double> weights(term + 1);
        weights[term] = 1;
        images.push_back(sample_field(wavefront_cells, [&](FieldPoint point) {
            return zernike_phase_rad(weights, place_on_panel(profile, point));
        }));
    }
    return images;
}

double covariance_under(const RealImage& weights, const RealImage& first, const RealImage& second) {
    double product = 0;
    double mean_first = 0;
    double mean_second = 0;
    for (std::size_t i = 0; i < weights.size(); ++i) {
        product += weights[i] * first[i] * second[i];
        mean_first += weights[i] * first[i];
        mean_second += weights[i] * second[i];
    }
    return product - mean_first * mean_second;
}

/// The terms made independent under the standard beam, which reaches past their circle.
std::vector<RealImage> probe_modes(std::vector<RealImage> modes) {
    const RealImage weights = Envelope().weights(wavefront_cells);
    for (auto mode = modes.begin(); mode != modes.end(); ++mode) {
        for (auto earlier = modes.begin(); earlier != mode; ++earlier) {
            const double overlap = covariance_under(weights, *mode, *earlier);
            std::ranges::transform(*mode, *earlier, mode->begin(),
                                   [&](double own, double other) { return own - overlap * other; });
        }
        const double rms = std::sqrt(covariance_under(weights, *mode, *mode));
        *mode = map_pixels(*mode, [&](double value) { return value / rms; });
    }
    return modes;
}

/// The mean jump between cells under the beam. A panel loses light in proportion.
double mean_jump(const ComplexImage& cells) {
    const RealImage weights = Envelope().weights(cells.width());
    double sum = 0;
    for (int row = 1; row < cells.height(); ++row) {
        for (int column = 1; column < cells.width(); ++column) {
            sum += weights(row, column) * (std::abs(cells(row, column) - cells(row - 1, column)) +
                                           std::abs(cells(row, column) - cells(row, column - 1)));
        }
    }
    return sum;
}

Envelope envelope_of(std::span<const double> values) {
    return {{values[beam_x], values[beam_y]}, values[beam_radius_x], values[beam_radius_y]};
}

std::vector<double> wavefront_powers(std::span<const double> values,
                                     const std::vector<RealImage>& terms,
                                     const std::vector<Cells>& shown,
                                     const std::vector<double>& jumps) {
    const RealImage weights = envelope_of(values).weights(wavefront_cells);
    std::vector<Complex> field(weights.size());
    for (std::size_t i = 0; i < field.size(); ++i) {
        double phase_rad = 0;
        for (int term = 0; term < zernike_term_count; ++term) {
            phase_rad += values[term] * terms[term][i];
        }
        field[i] = std::polar(weights[i], phase_rad);
    }
    std::vector<double> powers;
    for (std::size_t probe = 0; probe < shown.size(); ++probe) {
        double real = 0;
        double imag = 0;
        for (std::size_t i = 0; i < field.size(); ++i) {
            const Complex cell = (*shown[probe])[i];
            real += field[i].real() * cell.real() - field[i].imag() * cell.imag();
            imag += field[i].real() * cell.imag() + field[i].imag() * cell.real();
        }
        powers.push_back((real * real + imag * imag) *
                         std::exp(-values[slope_loss] * jumps[probe]));
    }
    return powers;
}

/// Sets the terms that could be noise to 0, one by one, and lets the others make up for each.
std::vector<double> clear_terms(std::vector<double> terms, Matrix covariance) {
    std::vector<int> open(terms.size());
    std::iota(open.begin(), open.end(), 0);
    const auto sigmas = [&](int term) {
        return std::abs(terms[term]) / std::sqrt(covariance[term][term]);
    };
    while (!open.empty()) {
        const int weakest = std::ranges::min(open, {}, sigmas);
        if (sigmas(weakest) > clear_sigmas) {
            break;
        }
        std::erase(open, weakest);
        for (const int term : open) {
            const double slope = covariance[term][weakest] / covariance[weakest][weakest];
            terms[term] -= slope * terms[weakest];
            for (const int other : open) {
                covariance[term][other] -= slope * covariance[weakest][other];
            }
        }
        terms[weakest] = 0;
    }
    return terms;
}

void judge_wavefront(const std::vector<RealImage>& terms, Wavefront& found) {
    RealImage disc = sample_field(wavefront_cells, [](FieldPoint point) {
        return point.radius() < judged_radius ? 1.0 : 0.0;
    });
    const double count = std::accumulate(disc.begin(), disc.end(), 0.0);
    disc = map_pixels(disc, [&](double inside) { return inside / count; });
    double own = 0;
    double left = 0;
    for (int i = 0; i < zernike_term_count; ++i) {
        for (int j = 0; j < zernike_term_count; ++j) {
            const double overlap = covariance_under(disc, terms[i], terms[j]);
            own += overlap * found.terms_rad[i].value * found.terms_rad[j].value;
            left += overlap * found.probes.fit.covariance[i][j];
        }
    }
    found.left_rad = std::sqrt(left);
    found.rms_rad = {std::sqrt(std::max(own - left, 0.0)), found.left_rad};
}

}  // namespace

RealImage Envelope::weights(int size) const {
    const RealImage beam = sample_field(size, [&](FieldPoint point) {
        return std::exp(-std::pow((point.x - centre.x) / radius_x, 2) -
                        std::pow((point.y - centre.y) / radius_y, 2));
    });
    const double sum = std::accumulate(beam.begin(), beam.end(), 0.0);
    return map_pixels(beam, [&](double value) { return value / sum; });
}

Wavefront measure_wavefront(Prober& prober, int gates, const ProbeNoise& noise,
                            std::vector<double> given_rad) {
    const std::vector<RealImage> terms = zernike_images(prober.profile(Arm::a));
    const std::vector<RealImage> modes = probe_modes(terms);
    const Cells blank = shared_cells({1, 1, 1});
    std::vector<Cells> shown;
    std::vector<double> jumps;
    std::vector<Probe> probes;
    for (int gate = 0; gate < gates; ++gate) {
        // One in eleven is flat. A constant phase at random evens out where the wraps fall.
        const int mode = gate % (zernike_term_count + 1);
        const double depth_rad = mode == zernike_term_count ? 0
                                 : gate % 2 == 0            ? probe_depth_rad
                                                            : -probe_depth_rad;
        const Complex constant = prober.random_phasor();
        shown.push_back(
            shared_cells(map_pixels(modes[mode % zernike_term_count], [&](double value) {
                return constant * std::polar(1.0, depth_rad * value);
            })));
        jumps.push_back(mean_jump(*shown.back()));
        probes.push_back(prober.take(shown.back(), blank));
    }
    std::vector<FitParameter> start(zernike_term_count, {0, -5, 5, 0.5});
    start.insert(start.end(), {{0, -1, 1, 0.1},
                               {0, -1, 1, 0.1},
                               {0.9, 0.1, 5, 0.4, 0.9},
                               {0.9, 0.1, 5, 0.4, 0.9},
                               {0, -1, 2, 0.2}});
    Wavefront found;
    found.probes = fit_probes(
        probes, noise,
        [&](std::span<const double> values) {
            return wavefront_powers(values, terms, shown, jumps);
        },
        start, "Wavefront");
    const RateFit& fit = found.probes.fit;
    found.envelope = envelope_of(fit.parameters);

    std::vector<double> applied_rad = prober.profile(Arm::a).zernike_rad;
    applied_rad.resize(zernike_term_count);
    given_rad.resize(zernike_term_count);
    std::vector<double> own_rad;
    for (int term = 0; term < zernike_term_count; ++term) {
        own_rad.push_back(fit.parameters[term] - applied_rad[term] + given_rad[term]);
        found.terms_rad.push_back({own_rad.back(), fit.parameter(term).uncertainty});
    }
    own_rad = clear_terms(own_rad, fit.covariance);
    for (int term = 0; term < zernike_term_count; ++term) {
        found.correction_rad.push_back(given_rad[term] - std::round(1e4 * own_rad[term]) / 1e4);
    }
    while (!found.correction_rad.empty() && found.correction_rad.back() == 0) {
        found.correction_rad.pop_back();
    }
    judge_wavefront(terms, found);
    return found;
}

}  // namespace ghostphase
