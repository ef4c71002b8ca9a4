#include "core/review/review.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/error.hpp"
#include "core/base/geometry.hpp"
#include "core/reconstruction/blur.hpp"
#include "core/reconstruction/statistics.hpp"
#include "core/review/flat_field.hpp"
#include "core/review/lit_circle.hpp"
#include "core/review/phase_tools.hpp"
#include "core/review/placement.hpp"

namespace ghostphase {
namespace {

void check(const Result& result, const ReviewOptions& options) {
    const int width = result.field.width();
    const int height = result.field.height();
    if (const auto& box = options.crop;
        box && (box->left < 0 || box->top < 0 || box->width < 1 || box->height < 1 ||
                box->width > width - box->left || box->height > height - box->top)) {
        throw InputError(
            fmt::format("A crop of {} × {} pixels from column {}, row {} does not fit in the {} × "
                        "{} picture. Columns and rows count from 0.",
                        box->width, box->height, box->left, box->top, width, height));
    }
    if (const auto& circle = options.lit_circle; circle && options.suppress_outside) {
        const auto row =
            static_cast<int>(std::lround(std::clamp(circle->centre.row, 0.0, height - 1.0)));
        const auto column =
            static_cast<int>(std::lround(std::clamp(circle->centre.column, 0.0, width - 1.0)));
        if (!circle->contains(row, column)) {
            throw InputError(
                fmt::format("The lit circle holds no pixel of the {} × {} picture. Give its "
                            "column, row and radius in pixels.",
                            width, height));
        }
    }
}

template <typename Pixel>
void fill_outside(Image<Pixel>& image, const std::optional<Circle>& circle, Pixel value) {
    for (int row = 0; circle && row < image.height(); ++row) {
        for (int column = 0; column < image.width(); ++column) {
            image(row, column) = circle->contains(row, column) ? image(row, column) : value;
        }
    }
}

template <typename Pixel>
void crop_to(Image<Pixel>& image, const CropBox& box) {
    if (image.empty()) {
        return;
    }
    Image<Pixel> part(box.width, box.height);
    for (int row = 0; row < box.height; ++row) {
        std::ranges::copy(image.row(box.top + row).subspan(box.left, box.width),
                          part.row(row).begin());
    }
    image = std::move(part);
}

/// Suppressed pixels have no say in the limit.
template <typename Pixel>
void saturate(Image<Pixel>& image, double percent) {
    std::vector<double> sizes;
    for (const Pixel& pixel : without_corner(image)) {
        if (pixel != 0.0) {
            sizes.push_back(std::abs(pixel));
        }
    }
    const double limit = quantile(std::move(sizes), 1 - percent / 100);
    for (Pixel& pixel : image) {
        pixel *= std::abs(pixel) > limit ? limit / std::abs(pixel) : 1;
    }
}

ComplexImage beam_of(const Result& result, const ReviewOptions& options) {
    if (!options.flat_field) {
        return result.field;
    }
    return regridded(options.flat_field->field, options.flat_field_map.value_or(PixelMap()),
                     result.field.width(), result.field.height(), Enlarging::smoothly);
}

void level(Reviewed& reviewed) {
    ComplexImage lit = reviewed.result.field;
    fill_outside(lit, reviewed.lit_circle, Complex());
    const Tilt tilt = find_tilt(lit);
    reviewed.result.field = without_tilt(reviewed.result.field, tilt);
    reviewed.steps.push_back(
        fmt::format("tilt of {:.4f} rad per column and {:.4f} rad per row removed",
                    tilt.per_column_rad, tilt.per_row_rad));
}

void denoise(Reviewed& reviewed, double sigma_px) {
    Result& result = reviewed.result;
    result.field = blurred(without_corner(result.field), sigma_px);
    // A blur trades noise for a bias that nobody knows.
    result.phase_sigma_rad = {};
    result.estimated_error_rad.reset();
    reviewed.steps.push_back(
        fmt::format("complex field denoised by a Gaussian of {:g} px", sigma_px));
}

void suppress_outside(Reviewed& reviewed) {
    const Circle& circle = *reviewed.lit_circle;
    fill_outside(reviewed.result.field, reviewed.lit_circle, Complex());
    fill_outside(reviewed.result.phase_sigma_rad, reviewed.lit_circle, pi);
    reviewed.steps.push_back(
        fmt::format("blanked outside a circle of radius {:.1f} px about column {:.1f}, row {:.1f}",
                    circle.radius_px, circle.centre.column, circle.centre.row));
}

void crop(Reviewed& reviewed, const CropBox& box) {
    crop_to(reviewed.result.field, box);
    crop_to(reviewed.result.phase_sigma_rad, box);
    if (reviewed.lit_circle) {
        reviewed.lit_circle->centre.column -= box.left;
        reviewed.lit_circle->centre.row -= box.top;
    }
    reviewed.steps.push_back(fmt::format("cropped to {} × {} px from column {}, row {}", box.width,
                                         box.height, box.left, box.top));
}

void unwrap(Reviewed& reviewed, std::optional<double> wavelength_nm) {
    reviewed.unwrapped_phase_rad = unwrapped_phase_rad(reviewed.result.field);
    reviewed.steps.emplace_back("phase unwrapped");
    if (wavelength_nm) {
        reviewed.optical_path_nm = map_pixels(reviewed.unwrapped_phase_rad, [&](double phase_rad) {
            return phase_rad * *wavelength_nm / two_pi;
        });
        reviewed.steps.push_back(fmt::format("optical path at {:g} nm", *wavelength_nm));
    }
}

}  // namespace

Reviewed review(const Result& result, const ReviewOptions& options) {
    Reviewed reviewed{result};
    if (options == ReviewOptions{} || result.field.empty()) {
        return reviewed;
    }
    check(result, options);
    Result& picture = reviewed.result;
    if (options.flat_field) {
        if (options.flat_field_map) {
            reviewed.clear_transmission =
                divide_by_blank(picture, *options.flat_field, *options.flat_field_map);
        } else {
            divide_by_blank(picture, *options.flat_field);
        }
        reviewed.is_transmission = true;
        reviewed.steps.emplace_back("divided by a flat field");
    }
    if (options.suppress_outside) {
        reviewed.lit_circle =
            options.lit_circle ? *options.lit_circle : find_lit_circle(beam_of(result, options));
    }
    if (options.remove_tilt && picture.has_phase) {
        level(reviewed);
    }
    if (options.denoise_px > 0) {
        denoise(reviewed, options.denoise_px);
    }
    if (reviewed.lit_circle) {
        suppress_outside(reviewed);
    }
    if (options.crop) {
        crop(reviewed, *options.crop);
    }
    const bool wants_unwrapping = options.unwrap || options.wavelength_nm;
    if (wants_unwrapping && picture.has_phase) {
        unwrap(reviewed, options.wavelength_nm);
    }
    if ((wants_unwrapping || options.remove_tilt) && !picture.has_phase) {
        picture.warnings.emplace_back(
            "These counts give no phase, so it was neither unwrapped nor levelled.");
    }
    picture.cos = map_pixels(picture.field, [](Complex pixel) { return pixel.real(); });
    picture.sin = map_pixels(picture.field, [](Complex pixel) { return pixel.imag(); });
    if (options.contrast_percent > 0) {
        saturate(picture.field, options.contrast_percent);
        saturate(picture.cos, options.contrast_percent);
        saturate(picture.sin, options.contrast_percent);
        reviewed.steps.push_back(
            fmt::format("the strongest {:g} % of pixels saturated", options.contrast_percent));
    }
    return reviewed;
}

}  // namespace ghostphase
