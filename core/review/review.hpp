#pragma once

#include <memory>
#include <optional>

#include "core/reconstruction/result.hpp"
#include "core/review/shapes.hpp"

namespace ghostphase {

/// What to do to a picture, in the order in which it is done. The default does nothing.
/// Places are those of the uncropped picture.
struct ReviewOptions {
    /// The result of a blank scan, to divide by.
    std::shared_ptr<const Result> flat_field;
    /// Blank everything outside `lit_circle`, which is found from the data if it is not given.
    bool suppress_outside = false;
    std::optional<Circle> lit_circle;
    bool remove_tilt = false;
    /// The standard deviation of a Gaussian blur of the complex field.
    double denoise_px = 0;
    std::optional<CropBox> crop;
    /// The share of pixels at which amplitude, cosine and sine saturate, below 50.
    double contrast_percent = 0;
    bool unwrap = false;
    /// Asks for the optical path, and so for the unwrapped phase.
    std::optional<double> wavelength_nm;
    /// Where the picture's pixels lie in the flat field. Without it, the two must be of one size.
    std::optional<PixelMap> flat_field_map{};

    bool operator==(const ReviewOptions&) const = default;
};

struct Reviewed {
    /// With every picture processed and cropped. Suppressed pixels are 0.
    Result result;
    RealImage unwrapped_phase_rad;  ///< empty unless asked for
    RealImage optical_path_nm;      ///< empty unless asked for
    /// To be drawn dashed, in the places of the cropped picture.
    std::optional<Circle> lit_circle;
    /// What was done, in words, for captions and summaries.
    std::vector<std::string> steps;
    /// A flat field was divided out, so the field has no unit and is 1 where the object is clear.
    bool is_transmission = false;
    /// Uncropped: below 1 where the flat field is too faint, so that the transmission fades.
    RealImage clear_transmission{};
};

/// Throws InputError for a crop, a circle or a flat field that does not fit the picture.
Reviewed review(const Result& result, const ReviewOptions& options);

}  // namespace ghostphase
