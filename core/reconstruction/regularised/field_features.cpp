#include "core/reconstruction/regularised/field_features.hpp"

#include <algorithm>
#include <cmath>

namespace ghostphase {
namespace {

// See docs/method.md.
constexpr float outline_radius_px = 2.5F;
constexpr float outline_contrast = 0.022F;
constexpr float outline_tolerance = 0.135F;
constexpr float growth_radius_px = 4.5F;

constexpr float least_divisor = 1e-18F;

}  // namespace

Outlines::Outlines(const Planes& field, const Planes& slope_x, const Planes& slope_y)
    : xx(field.width(), field.height()), yy(xx), xy(xx) {
    const int width = field.width();
    const Plane& re = field.re;
    const Plane& im = field.im;
    for (int row = 1; row + 1 < field.height(); ++row) {
        const int end = (row + 1) * width - 1;
#pragma omp simd
        for (int i = row * width + 1; i < end; ++i) {
            const float x_re = (re[i + 1] - re[i - 1]) / 2 + slope_x.im[i] * im[i];
            const float x_im = (im[i + 1] - im[i - 1]) / 2 - slope_x.im[i] * re[i];
            const float y_re = (re[i + width] - re[i - width]) / 2 + slope_y.im[i] * im[i];
            const float y_im = (im[i + width] - im[i - width]) / 2 - slope_y.im[i] * re[i];
            xx[i] = x_re * x_re + x_im * x_im;
            yy[i] = y_re * y_re + y_im * y_im;
            xy[i] = x_re * y_re + x_im * y_im;
        }
    }
    for (Plane* part : {&xx, &yy, &xy}) {
        *part = blur(*part, outline_radius_px);
    }
}

Plane Outlines::alignment(int right, int down, float brightness) const {
    const auto length2 = static_cast<float>(right * right + down * down);
    const float share_xx = static_cast<float>(right * right) / length2;
    const float share_xy = static_cast<float>(2 * right * down) / length2;
    const float faint = outline_contrast * brightness * brightness;
    Plane result(xx.width(), xx.height());
    const int count = static_cast<int>(xx.size());
#pragma omp simd
    for (int i = 0; i < count; ++i) {
        const float total = xx[i] + yy[i];
        const float along = share_xx * xx[i] + (1 - share_xx) * yy[i] + share_xy * xy[i];
        const float miss = along / (outline_tolerance * total + least_divisor);
        result[i] = total / ((total + faint) * (1 + miss * miss) * length2);
    }
    return result;
}

std::array<Plane, 2> envelope_growth(const Planes& field, const Plane& interior) {
    const Plane length = modulus(field);
    const int width = field.width();
    std::array growth = {Plane(width, field.height()), Plane(width, field.height())};
    Plane level = growth[0];
    const int count = interior.empty() ? 0 : field.size() - width;
#pragma omp simd
    for (int i = 0; i < count; ++i) {
        growth[0][i] = interior[i] * (length[i + 1] - length[i]);
        growth[1][i] = interior[i] * (length[i + width] - length[i]);
        level[i] = interior[i] * length[i];
    }
    level = blur(level, growth_radius_px);
    for (Plane& part : growth) {
        part = blur(part, growth_radius_px);
        for (int i = 0; i < field.size(); ++i) {
            part[i] = std::clamp(part[i] / (level[i] + least_divisor), -0.3F, 0.3F);
        }
    }
    return growth;
}

Planes without_lone_pixels(const Planes& field, float allowance) {
    const int width = field.width();
    const auto at = [&](int pixel) { return std::complex(field.re[pixel], field.im[pixel]); };
    Planes cleaned = field;
    for (int row = 0; row < field.height() && std::min(width, field.height()) > 2; ++row) {
        // Mirrored at the border.
        const int up = row > 0 ? -width : width;
        const int down = row + 1 < field.height() ? width : -width;
        for (int column = 0; column < width; ++column) {
            const int i = row * width + column;
            const std::array around = {at(i + up), at(i + down), at(column > 0 ? i - 1 : i + 1),
                                       at(column + 1 < width ? i + 1 : i - 1)};
            const std::complex mean = (around[0] + around[1] + around[2] + around[3]) / 4.0F;
            float spread = 0;
            for (const std::complex<float> neighbour : around) {
                spread += std::norm(neighbour - mean);
            }
            const float oddness = std::norm(at(i) - mean);
            if (oddness > spread && oddness < allowance * allowance) {
                cleaned.set(i, mean);
            }
        }
    }
    return cleaned;
}

}  // namespace ghostphase
