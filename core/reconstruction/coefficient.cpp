#include "core/reconstruction/coefficient.hpp"

#include <algorithm>
#include <cmath>

// Each reading says  rate - α²a² = a·dot(fringe, c) + β²|c|².  For a given s = |c|², least squares
// makes c = linear - s·bend, and |c|² = s is then a quadratic. With two steps, its roots are the
// crossings of two circles. With balanced steps, the bend vanishes.

namespace ghostphase {
namespace {

/// The roots are 1 apart when c = 0, and meet at the border.
constexpr double safe_separation = 0.25;

double square(double value) {
    return value * value;
}

/// Weights do not depend on the reading's own count, which would bias them.
double weight_of(const Reading& reading, double a) {
    const double expected_hz = square(a) * (square(reading.step.alpha) + 1e-6) +
                               std::abs(reading.background) / reading.exposure_s;
    return reading.exposure_s / expected_hz;
}

double balanced_weight(const Reading& reading) {
    return 1 / (square(reading.step.alpha) + 1e-6);
}

double misfit(std::span<const Reading> readings, double a, Noise noise, Complex c) {
    double sum = 0;
    for (const Reading& reading : readings) {
        sum +=
            square(reading.rate_hz() - reading.step.rate_for(a, c)) / rate_variance(reading, noise);
    }
    return sum;
}

bool has_even_exposures(std::span<const Reading> readings) {
    const auto [shortest, longest] = std::ranges::minmax(readings, {}, &Reading::exposure_s);
    return longest.exposure_s < 2.5 * shortest.exposure_s;
}

/// The covariance after the map v -> v + stretch·dot(c, v) is undone.
Symmetric unbent(const Symmetric& covariance, Complex c, Complex stretch, double separation) {
    const Complex shift = -stretch / std::max(separation, safe_separation);
    const Complex along = covariance * c;
    Symmetric result = covariance;
    result += Symmetric::outer(shift) * dot(c, along);
    result +=
        {2 * shift.real() * along.real(), shift.real() * along.imag() + shift.imag() * along.real(),
         2 * shift.imag() * along.imag()};
    return result;
}

/// The weighted least-squares fit of the fringes alone to `rate - α²a²`, and to β².
struct FringeFit {
    Complex linear;
    Complex bend;
    Symmetric covariance;  ///< of `linear`
    Symmetric normal;
};

template <typename Weight>
FringeFit fit_fringes(std::span<const Reading> readings, double a, Noise noise, Weight weight) {
    FringeFit fit;
    Symmetric scatter;
    for (const Reading& reading : readings) {
        const Complex fringe = fringe_of(reading.step);
        const double w = weight(reading);
        fit.normal += Symmetric::outer(fringe) * w;
        scatter += Symmetric::outer(fringe) * (w * w * rate_variance(reading, noise));
        fit.linear += w * fringe * (reading.rate_hz() - square(reading.step.alpha * a));
        fit.bend += w * fringe * square(reading.step.beta);
    }
    const Symmetric inverse = fit.normal.inverse();
    fit.linear = inverse * fit.linear;
    fit.bend = inverse * fit.bend;
    const Complex first(inverse.xx, inverse.xy);
    const Complex second(inverse.xy, inverse.yy);
    fit.covariance = {dot(first, scatter * first), dot(first, scatter * second),
                      dot(second, scatter * second)};
    return fit;
}

}  // namespace

Complex fringe_of(const Step& step) {
    const Complex turn = step.phi_rad == 0 ? 1 : std::polar(1.0, -step.phi_rad);
    // sin π and cos π/2 must not count as a second quadrature.
    const auto cleaned = [](double part) { return std::abs(part) < 1e-12 ? 0 : part; };
    return 2 * step.alpha * step.beta * Complex(cleaned(turn.real()), cleaned(turn.imag()));
}

double rate_variance(const Reading& reading, Noise noise) {
    return (noise == Noise::unknown ? reading.exposure_s : std::max(reading.counts, 1.0)) /
           square(reading.exposure_s);
}

bool is_balanced(std::span<const Reading> readings) {
    Complex constant;
    Complex reference;
    Complex artefact;
    double scale = 0;
    for (const Reading& reading : readings) {
        const Complex fringe = balanced_weight(reading) * fringe_of(reading.step);
        constant += fringe;
        reference += fringe * square(reading.step.alpha);
        artefact += fringe * square(reading.step.beta);
        scale += std::norm(fringe);
    }
    // Loose enough for steps that were written down with six digits.
    return std::norm(constant) + std::norm(reference) + std::norm(artefact) < 1e-10 * scale;
}

Coefficient solve_balanced(std::span<const Reading> readings, Noise noise) {
    const FringeFit fit = fit_fringes(readings, 0, noise, balanced_weight);
    return {fit.linear, fit.covariance};
}

Coefficient solve_coefficient(std::span<const Reading> readings, double a, Noise noise,
                              Complex guess) {
    const bool balanced = is_balanced(readings) && has_even_exposures(readings);
    const FringeFit fit =
        fit_fringes(readings, balanced ? 0 : a, noise, [&](const Reading& reading) {
            return balanced ? balanced_weight(reading) : weight_of(reading, a);
        });
    const Complex unmeasured =
        fit.normal.is_full() ? 0 : guess - fit.normal.inverse() * (fit.normal * guess);
    const Complex linear = fit.linear / a + unmeasured;
    const Symmetric covariance = fit.covariance * (1 / square(a));
    if (balanced) {
        return {linear, covariance};
    }

    const Complex bend = fit.bend / a;
    const double middle = 1 + 2 * dot(linear, bend);
    const double discriminant = square(middle) - 4 * std::norm(bend) * std::norm(linear);
    const double separation = std::sqrt(std::max(discriminant, 0.0));
    // Where noise keeps the circles apart, take the point at which they come closest.
    const double power = discriminant > 0 && middle > 0
                             ? 2 * std::norm(linear) / (middle + separation)
                             : std::max(middle, 0.0) / (2 * std::norm(bend));
    Coefficient found{linear - power * bend, {}, separation < safe_separation};
    if (fit.normal.is_full() && std::norm(bend) * square(a) > 1e-12) {
        found.to_other_root = -bend * (separation / std::norm(bend));
    }
    if (readings.size() > 2 && found.to_other_root != 0.0) {
        const Complex far = found.value + found.to_other_root;
        const double gain =
            misfit(readings, a, noise, found.value) - misfit(readings, a, noise, far);
        if (std::abs(gain) > (noise == Noise::none ? 1e-9 : 16)) {
            found = {gain > 0 ? far : found.value};
        }
    }
    found.covariance = unbent(covariance, found.value, 2.0 * bend, separation);
    return found;
}

}  // namespace ghostphase
