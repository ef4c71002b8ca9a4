#include "core/planning/mask_outlook.hpp"

#include <cmath>

#include "core/masks/orders.hpp"
#include "core/planning/sketch.hpp"

namespace ghostphase {
namespace {

constexpr int draws = 10;
constexpr float shift_radius_px = 2.5F;
constexpr float ripple_radius_px = 2.0F;
/// Beside a shift of the edges by one pixel.
constexpr float phase_ripple = 0.12F;
constexpr float modulus_ripple = 0.15F;
constexpr float sequency_blur = 0.7F;

Planes coefficients_of(const Planes& field, const Planes& pattern) {
    Planes product = field;
    for (int i = 0; i < field.size(); ++i) {
        product.set(i, field.at(i) * pattern.at(i));
    }
    walsh_transform(product);
    return product;
}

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

MaskOutlook mask_outlook(const Planes& field, const Planes& pattern, bool phase_only) {
    MaskOutlook outlook{coefficients_of(field, pattern), Planes(field.width(), field.height())};
    const Complex turn = std::polar(1.0, -std::arg(outlook.expected.at(0)));
    for (int j = 0; j < field.size(); ++j) {
        outlook.expected.set(j, outlook.expected.at(j) * turn / static_cast<double>(field.size()));
    }
    const Gradient gradient(field);
    SplitMix64 random(1);
    for (int draw = 0; draw < draws; ++draw) {
        const Planes changes =
            coefficients_of(draw_change(field, gradient, phase_only, random), pattern);
        for (int j = 0; j < field.size(); ++j) {
            const Complex change = turn * changes.at(j);
            outlook.doubt.re[j] += static_cast<float>(change.real() * change.real());
            outlook.doubt.im[j] += static_cast<float>(change.imag() * change.imag());
        }
    }
    smooth_over_sequency(outlook.doubt.re);
    smooth_over_sequency(outlook.doubt.im);
    return outlook;
}

}  // namespace ghostphase
