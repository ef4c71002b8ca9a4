#include "core/planning/forecast.hpp"

#include <cmath>

#include "core/masks/orders.hpp"
#include "core/planning/interim_fit.hpp"

namespace ghostphase {
namespace {

// See docs/method.md.
constexpr int draws = 16;
constexpr float shift_radius_px = 0.75F;
constexpr float ripple_radius_px = 3.0F;
/// Beside a shift of the edges by one pixel.
constexpr float phase_ripple = 0.14F;
constexpr float modulus_ripple = 0.06F;
constexpr float sequency_blur = 0.8F;

Planes draw_change(const Planes& field, const Gradient& gradient, bool phase_only,
                   SplitMix64& random) {
    const auto smooth_noise = [&](float radius_px) {
        return blur(random_signs(field.width(), field.height(), random), radius_px);
    };
    const Plane right = smooth_noise(shift_radius_px);
    const Plane down = smooth_noise(shift_radius_px);
    const Plane turn = smooth_noise(ripple_radius_px);
    const Plane swell = smooth_noise(ripple_radius_px);
    Planes change = field;
    for (int i = 0; i < field.size(); ++i) {
        const Complex ripple(phase_only ? 0 : modulus_ripple * swell[i], phase_ripple * turn[i]);
        change.set(i, double{right[i]} * gradient.x.at(i) + double{down[i]} * gradient.y.at(i) +
                          ripple * field.at(i));
    }
    return change;
}

/// A few draws give a noisy variance; masks of nearly the same sequencies share theirs.
void smooth_over_sequency(Plane& variances) {
    const int size = variances.width();
    std::vector<int> natural(size);
    for (int sequency = 0; sequency < size; ++sequency) {
        natural[sequency] = natural_index_of({0, sequency}, size);
    }
    Plane ranked(size, size);
    for (int i = 0; i < size * size; ++i) {
        ranked[i] = variances(natural[i / size], natural[i % size]);
    }
    ranked = mean_around(ranked, sequency_blur);
    for (int i = 0; i < size * size; ++i) {
        variances(natural[i / size], natural[i % size]) = ranked[i];
    }
}

}  // namespace

Forecast forecast_coefficients(const CoefficientMap& map, const Planes& field, bool phase_only) {
    Forecast forecast{map.no_coefficients(), map.no_coefficients()};
    map.forward(field, forecast.expected);
    const Complex turn = std::polar(1.0, -std::arg(forecast.expected.at(0)));
    for (int j = 0; j < field.size(); ++j) {
        forecast.expected.set(j,
                              forecast.expected.at(j) * turn / static_cast<double>(field.size()));
    }
    const Gradient gradient(field);
    SplitMix64 random(1);
    Planes changes = map.no_coefficients();
    for (int draw = 0; draw < draws; ++draw) {
        map.forward(draw_change(field, gradient, phase_only, random), changes);
        for (int j = 0; j < field.size(); ++j) {
            const Complex change = turn * changes.at(j);
            forecast.variance.re[j] += static_cast<float>(change.real() * change.real());
            forecast.variance.im[j] += static_cast<float>(change.imag() * change.imag());
        }
    }
    smooth_over_sequency(forecast.variance.re);
    smooth_over_sequency(forecast.variance.im);
    return forecast;
}

}  // namespace ghostphase
