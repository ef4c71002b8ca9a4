#include "core/calibration/phase_fit.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/geometry.hpp"

namespace ghostphase {
namespace {

constexpr std::size_t most_bends = 6;
/// Of χ², for each further parameter.
constexpr double worthwhile_gain = 10;
constexpr int phase_steps = 128;

/// The logarithm of the slope is a Chebyshev series, so the phase cannot turn back, which the
/// power alone would allow at every multiple of π.
enum ResponseParameter { stripe_floor, stripe_power, log_slope, first_bend };

/// At even steps from the first grey to the last.
std::vector<double> phases_rad(std::span<const double> parameters) {
    std::vector<double> phases{0};
    for (int step = 0; step < phase_steps; ++step) {
        const double x = (2.0 * step + 1) / phase_steps - 1;
        double sum = 0;
        double previous = x;
        double term = 1;
        for (const double weight : parameters.subspan(log_slope)) {
            sum += weight * term;
            previous = std::exchange(term, 2 * x * term - previous);
        }
        phases.push_back(phases.back() + std::exp(sum) / phase_steps);
    }
    return phases;
}

double phase_at(const std::vector<double>& phases, double grey, int levels) {
    const double place = grey / (levels - 1) * phase_steps;
    const int below = std::min(static_cast<int>(place), phase_steps - 1);
    return std::lerp(phases[below], phases[below + 1], place - below);
}

double grey_for_2pi(const std::vector<double>& phases, int levels) {
    int above = std::ranges::lower_bound(phases, two_pi) - phases.begin();
    int below = above - 1;
    if (above > phase_steps) {
        above = phase_steps;
        below = phase_steps * 3 / 4;
    }
    const double share = (two_pi - phases[below]) / (phases[above] - phases[below]);
    return std::lerp(below, above, share) / phase_steps * (levels - 1);
}

class ResponseFitter {
public:
    ResponseFitter(std::span<const RatePoint> points, int levels)
        : points_(points), levels_(levels) {}

    /// Each start gives the parameters from `log_slope` on.
    RateFit fit(const std::vector<std::vector<double>>& shapes) const {
        const auto [low_hz, high_hz] = rate_range_hz(points_);
        std::vector<std::vector<FitParameter>> starts;
        for (const std::vector<double>& shape : shapes) {
            std::vector<FitParameter> start{{low_hz, 0, high_hz},
                                            {high_hz - low_hz, 0, 10 * high_hz},
                                            {shape[0], std::log(0.1), std::log(10 * pi)}};
            for (std::size_t i = 1; i < shape.size(); ++i) {
                start.push_back({shape[i], -3, 3});
            }
            starts.push_back(start);
        }
        return fit_rates(
            points_, [this](std::span<const double> parameters) { return model(parameters); },
            starts);
    }

private:
    std::vector<double> model(std::span<const double> parameters) const {
        const std::vector<double> phases = phases_rad(parameters);
        std::vector<double> rates_hz;
        for (const RatePoint& point : points_) {
            const double amplitude = std::sin(phase_at(phases, point.x, levels_) / 2);
            rates_hz.push_back(parameters[stripe_floor] +
                               parameters[stripe_power] * amplitude * amplitude);
        }
        return rates_hz;
    }

    std::span<const RatePoint> points_;
    int levels_;
};

/// Strokes from 1π to 8π. Bent ones rise early, late, or in the middle as raw liquid crystal does.
std::vector<std::vector<double>> starting_shapes(bool are_bent) {
    std::vector<std::vector<double>> shapes;
    for (int half_turns = 1; half_turns <= 8; ++half_turns) {
        const double slope = std::log(half_turns * pi);
        if (are_bent) {
            shapes.insert(shapes.end(),
                          {{slope, 0.7, 0}, {slope, -0.7, 0}, {slope - 0.4, 0, -0.8}});
        } else {
            shapes.insert(shapes.end(), {{slope}, {std::log((half_turns + 0.5) * pi)}});
        }
    }
    return shapes;
}

RateFit simplest_fit(const ResponseFitter& fitter) {
    RateFit best = fitter.fit(starting_shapes(false));
    RateFit richer = fitter.fit(starting_shapes(true));
    while (true) {
        const double added = richer.parameters.size() - best.parameters.size();
        if (best.chi_square - richer.chi_square > worthwhile_gain * added * richer.excess_scatter) {
            best = richer;
        }
        if (richer.parameters.size() == first_bend + most_bends) {
            return best;
        }
        std::vector<double> shape(richer.parameters.begin() + log_slope, richer.parameters.end());
        shape.push_back(0);
        richer = fitter.fit({shape});
    }
}

bool is_bright_when_flat(std::span<const RatePoint> points) {
    const RatePoint flat = std::ranges::min(points, {}, &RatePoint::x);
    const auto [low_hz, high_hz] = rate_range_hz(points);
    const double noise_hz = std::sqrt(flat.counts + 1) / flat.exposure_s;
    return flat.rate_hz() - low_hz >
           std::max({(high_hz - low_hz) / 2, 10 * noise_hz, 0.1 * low_hz});
}

}  // namespace

PhaseResponse fit_phase_response(std::span<const RatePoint> points, int levels) {
    PhaseResponse response{.fit = simplest_fit(ResponseFitter(points, levels)),
                           .is_inverted = is_bright_when_flat(points)};
    const std::vector<double> phases = phases_rad(response.fit.parameters);
    for (int grey = 0; grey < levels; ++grey) {
        response.phase_by_grey_rad.push_back(phase_at(phases, grey, levels));
    }
    response.grey_2pi = response.fit.derive([levels](std::span<const double> parameters) {
        return grey_for_2pi(phases_rad(parameters), levels);
    });
    response.stroke_rad = response.fit.derive(
        [](std::span<const double> parameters) { return phases_rad(parameters).back(); });
    return response;
}

}  // namespace ghostphase
