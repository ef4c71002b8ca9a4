#pragma once

#include "core/base/image.hpp"
#include "core/base/split_mix.hpp"

namespace ghostphase {

using Plane = Image<float>;

/// A complex image with its parts apart and in single precision, so that loops over it vectorise.
struct Planes {
    Planes() = default;
    Planes(int width, int height) : re(width, height), im(width, height) {}
    /// `image` times `factor`.
    Planes(const ComplexImage& image, double factor);

    int width() const { return re.width(); }
    int height() const { return re.height(); }
    int size() const { return static_cast<int>(re.size()); }
    Complex at(int pixel) const { return {re[pixel], im[pixel]}; }
    void set(int pixel, Complex value) {
        re[pixel] = static_cast<float>(value.real());
        im[pixel] = static_cast<float>(value.imag());
    }
    ComplexImage to_image(double factor) const;

    Plane re;
    Plane im;
};

/// Re Σ conj(a)·b
double dot(const Planes& a, const Planes& b);
/// target += factor · source
void add_scaled(Planes& target, float factor, const Planes& source);
Plane modulus(const Planes& field);

/// Of both parts, in place.
void walsh_transform(Planes& field);

/// A Gaussian blur that takes everything beyond the border for 0. The fit's inner loops need its
/// speed, and its constants are tuned to its short reach; pictures for people use `blurred`.
Plane blur(const Plane& plane, float sigma_px);
Planes blur(const Planes& field, float sigma_px);
/// A Gaussian blur that leaves out what is beyond the border.
Plane mean_around(const Plane& plane, float sigma_px);

/// A square field on a grid that is coarser or finer by a power of two: block means one way,
/// cubic interpolation the other.
Planes resample(const Planes& field, int size);

/// ±1 at random: white noise of variance 1.
Plane random_signs(int width, int height, SplitMix64& random);

}  // namespace ghostphase
