#pragma once

#include <algorithm>
#include <array>

#include "core/base/image.hpp"

namespace ghostphase {

inline double dot(Complex a, Complex b) {
    return a.real() * b.real() + a.imag() * b.imag();
}

/// A symmetric 2 × 2 matrix on the plane of a complex number: a covariance, or a weight.
struct Symmetric {
    double xx = 0;
    double xy = 0;
    double yy = 0;

    static Symmetric isotropic(double value) { return {value, 0, value}; }
    static Symmetric outer(Complex v) {
        return {v.real() * v.real(), v.real() * v.imag(), v.imag() * v.imag()};
    }

    double trace() const { return xx + yy; }
    double determinant() const { return xx * yy - xy * xy; }
    /// Whether it spans both directions.
    bool is_full() const { return determinant() > 1e-9 * trace() * trace(); }
    /// Within the directions that it spans.
    Symmetric inverse() const {
        if (is_full()) {
            return Symmetric{yy, -xy, xx} * (1 / determinant());
        }
        return trace() > 0 ? *this * (1 / trace()) * (1 / trace()) : Symmetric{};
    }

    /// Two vectors whose outer products add up to this.
    std::array<Complex, 2> square_root() const {
        if (xx <= 1e-12 * yy) {
            return {0, Complex(0, std::sqrt(std::max(yy, 0.0)))};
        }
        const double first = std::sqrt(xx);
        const double rest = is_full() ? std::sqrt(determinant() / xx) : 0;
        return {Complex(first, xy / first), Complex(0, rest)};
    }

    Complex operator*(Complex v) const {
        return {xx * v.real() + xy * v.imag(), xy * v.real() + yy * v.imag()};
    }
    Symmetric operator*(double factor) const { return {xx * factor, xy * factor, yy * factor}; }
    Symmetric& operator+=(const Symmetric& other) {
        xx += other.xx;
        xy += other.xy;
        yy += other.yy;
        return *this;
    }
};

}  // namespace ghostphase
