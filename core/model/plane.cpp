#include "core/model/plane.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/masks/walsh_transform.hpp"

namespace ghostphase {
namespace {

void add_scaled(float* target, float factor, const float* source, int count) {
#pragma omp simd
    for (int i = 0; i < count; ++i) {
        target[i] += factor * source[i];
    }
}

/// target = weight · (first + second) + target
void add_pair(float* target, float weight, const float* first, const float* second, int count) {
#pragma omp simd
    for (int i = 0; i < count; ++i) {
        target[i] += weight * (first[i] + second[i]);
    }
}

/// From the centre outwards.
std::vector<float> gaussian_taps(float sigma_px) {
    std::vector<float> taps(static_cast<std::size_t>(std::ceil(2.5F * sigma_px)) + 1);
    float sum = -1;
    for (std::size_t k = 0; k < taps.size(); ++k) {
        const float distance = static_cast<float>(k) / sigma_px;
        taps[k] = std::exp(-distance * distance / 2);
        sum += 2 * taps[k];
    }
    for (float& tap : taps) {
        tap /= sum;
    }
    return taps;
}

void convolve(const float* centre, int stride, const std::vector<float>& taps, float* target,
              int count) {
    add_scaled(target, taps[0], centre, count);
    for (int k = 1; k < std::ssize(taps); ++k) {
        add_pair(target, taps[k], centre - k * stride, centre + k * stride, count);
    }
}

Plane block_means(const Plane& plane, int size) {
    const int block = plane.width() / size;
    const float share = 1 / static_cast<float>(block * block);
    Plane means(size, size);
    for (int row = 0; row < plane.height(); ++row) {
        for (int column = 0; column < plane.width(); ++column) {
            means(row / block, column / block) += share * plane(row, column);
        }
    }
    return means;
}

/// Catmull-Rom interpolation of each column to `height` pixels. Returns the transpose.
Plane stretch_columns(const Plane& plane, int height) {
    Plane stretched(height, plane.width());
    std::vector<float> line(plane.width());
    for (int row = 0; row < height; ++row) {
        const double place = (row + 0.5) * plane.height() / height - 0.5;
        const int below = static_cast<int>(std::floor(place));
        const double t = place - below;
        const std::array weights = {t * (t * (2 - t) - 1) / 2, (t * t * (3 * t - 5) + 2) / 2,
                                    t * (t * (4 - 3 * t) + 1) / 2, t * t * (t - 1) / 2};
        std::ranges::fill(line, 0.0F);
        for (int k = 0; k < 4; ++k) {
            add_scaled(line.data(), static_cast<float>(weights[k]),
                       plane.row(std::clamp(below - 1 + k, 0, plane.height() - 1)).data(),
                       plane.width());
        }
        for (int column = 0; column < plane.width(); ++column) {
            stretched(column, row) = line[column];
        }
    }
    return stretched;
}

Plane resample(const Plane& plane, int size) {
    return size < plane.width() ? block_means(plane, size)
                                : stretch_columns(stretch_columns(plane, size), size);
}

}  // namespace

Planes::Planes(const ComplexImage& image, double factor) : Planes(image.width(), image.height()) {
    for (int i = 0; i < size(); ++i) {
        set(i, factor * image[i]);
    }
}

ComplexImage Planes::to_image(double factor) const {
    ComplexImage image(width(), height());
    for (int i = 0; i < size(); ++i) {
        image[i] = factor * at(i);
    }
    return image;
}

double dot(const Planes& a, const Planes& b) {
    // Row by row, so that no sum in single precision grows long.
    double total = 0;
    for (int first = 0; first < a.size(); first += a.width()) {
        const int end = first + a.width();
        float sum = 0;
#pragma omp simd reduction(+ : sum)
        for (int i = first; i < end; ++i) {
            sum += a.re[i] * b.re[i] + a.im[i] * b.im[i];
        }
        total += sum;
    }
    return total;
}

void add_scaled(Planes& target, float factor, const Planes& source) {
    add_scaled(target.re.data(), factor, source.re.data(), source.size());
    add_scaled(target.im.data(), factor, source.im.data(), source.size());
}

Plane modulus(const Planes& field) {
    Plane result(field.width(), field.height());
    const int count = field.size();
#pragma omp simd
    for (int i = 0; i < count; ++i) {
        result[i] = std::sqrt(field.re[i] * field.re[i] + field.im[i] * field.im[i]);
    }
    return result;
}

void walsh_transform(Planes& field) {
    walsh_transform(std::span(field.re.data(), field.re.size()));
    walsh_transform(std::span(field.im.data(), field.im.size()));
}

Plane blur(const Plane& plane, float sigma_px) {
    const std::vector<float> taps = gaussian_taps(sigma_px);
    const int reach = static_cast<int>(taps.size()) - 1;
    const int width = plane.width();
    std::vector<float> line(width + 2 * reach);
    Plane across(width, plane.height() + 2 * reach);
    for (int row = 0; row < plane.height(); ++row) {
        std::ranges::copy(plane.row(row), line.begin() + reach);
        convolve(line.data() + reach, 1, taps, across.row(row + reach).data(), width);
    }
    Plane blurred(width, plane.height());
    for (int row = 0; row < plane.height(); ++row) {
        convolve(across.row(row + reach).data(), width, taps, blurred.row(row).data(), width);
    }
    return blurred;
}

Planes blur(const Planes& field, float sigma_px) {
    Planes blurred;
    blurred.re = blur(field.re, sigma_px);
    blurred.im = blur(field.im, sigma_px);
    return blurred;
}

Plane mean_around(const Plane& plane, float sigma_px) {
    Plane means = blur(plane, sigma_px);
    const Plane inside = blur(Plane(plane.width(), plane.height(), 1), sigma_px);
    std::ranges::transform(means, inside, means.begin(), std::divides());
    return means;
}

Planes resample(const Planes& field, int size) {
    if (size == field.width()) {
        return field;
    }
    Planes resampled;
    resampled.re = resample(field.re, size);
    resampled.im = resample(field.im, size);
    return resampled;
}

Plane random_signs(int width, int height, SplitMix64& random) {
    Plane signs(width, height);
    std::uint64_t bits = 0;
    for (std::size_t i = 0; i < signs.size(); ++i) {
        bits = i % 64 == 0 ? random() : bits >> 1U;
        signs[i] = static_cast<float>(bits & 1U) * 2 - 1;
    }
    return signs;
}

}  // namespace ghostphase
