#pragma once

#include "app/command.hpp"
#include "core/results/result_files.hpp"
#include "core/review/review.hpp"

namespace ghostphase {

/// `options` followed by --flat-field, --lit-circle, --denoise-px and the rest.
std::vector<Option> with_review_options(std::vector<Option> options);

/// The scans that --flat-field and --compare name.
std::vector<Path> review_inputs(const Arguments& arguments);

/// The picture work that `reconstruct` was asked for.
class ReviewJob {
public:
    /// Turns the value of --flat-field or --compare into a picture, just as for the main input.
    using Reconstructor = std::function<Result(const Path& input)>;

    /// Throws InputError, so make it before any long work.
    ReviewJob(const Arguments& arguments, const Reconstructor& reconstruct_input);

    /// Its `result` is what goes into the result folder. Throws InputError.
    Reviewed apply(const Result& result) const;

    /// With the flat field and the denoising alone, which the object shown can be held against.
    Result comparable(const Result& result) const;

    /// Adds what goes beyond the usual files to `folder`: the unwrapped phase, the optical path,
    /// the three terms, sections and figures. `source` holds the result as it was before `apply`;
    /// `object` is empty unless the scan showed a known one. Returns the names of the files.
    /// Call it without a Runtime: it makes one if it draws.
    std::vector<std::string> write_extras(const Path& folder, const ResultBundle& source,
                                          const ComplexImage& object) const;

private:
    /// The fields to cut through, by name, processed alike but not cropped.
    std::vector<std::pair<std::string, ComplexImage>> section_fields(
        const ResultBundle& source, const ComplexImage& object) const;

    ReviewOptions options_;
    std::shared_ptr<const Result> second_scan_;
    std::optional<std::pair<PicturePoint, PicturePoint>> section_line_;
    std::optional<Circle> section_circle_;
    bool three_terms_ = false;
    std::optional<std::string> figure_format_;
    std::optional<double> pixel_um_;
};

}  // namespace ghostphase
