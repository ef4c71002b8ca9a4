#include "core/analysis/analyst.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/analysis/phase_levels.hpp"
#include "core/base/error.hpp"
#include "core/measurement/objects.hpp"
#include "core/reconstruction/blur.hpp"
#include "core/reconstruction/statistics.hpp"
#include "core/results/result_files.hpp"
#include "core/review/expected_result.hpp"
#include "core/review/sections.hpp"

namespace ghostphase {
namespace {

/// The simulated beam is the standard one, so it has a flat field of its own.
std::shared_ptr<const Result> simulated_blank(const Result& expected, const RealImage& envelope) {
    std::vector<double> ratios(envelope.size());
    std::ranges::transform(amplitude_of(expected.field), envelope, ratios.begin(), std::divides());
    const double brightness = std::max(quantile(std::move(ratios), 0.9), 1e-30);
    return std::make_shared<Result>(Result{
        .field = map_pixels(envelope, [&](double pixel) { return Complex(pixel * brightness); }),
        .has_phase = true});
}

void add_areas(Analysis& analysis, const WorkedPicture& main, const std::vector<CropBox>& boxes) {
    const Reviewed& whole = main.whole;
    if (whole.result.dark_reference) {
        return;
    }
    const auto means =
        measure_areas(whole.result.field, main.draws, boxes, whole.unwrapped_phase_rad);
    for (std::size_t i = 0; i < boxes.size(); ++i) {
        const bool is_faded =
            whole.is_transmission &&
            mean_within(whole.clear_transmission, whole.result.field, boxes[i]) < 0.99;
        if (is_faded) {
            analysis.warnings.push_back(fmt::format(
                "The flat field is too faint in area {} to give its transmission.", i + 1));
        }
        analysis.areas.push_back(
            {boxes[i], whole.result.has_phase ? std::optional(means[i].phase_rad) : std::nullopt,
             means[i].amplitude, whole.is_transmission && !is_faded});
    }
}

void add_terms(Analysis& analysis, const ScanData& data) {
    analysis.terms = three_terms(data, analysis.options.correct_drift && analysis.rates.empty());
    if (data.references.size() > 2) {
        analysis.warnings.emplace_back(
            "An adaptive scan takes each step for only some masks. The three terms are clearest "
            "on the paper's scan.");
    }
}

}  // namespace

void Analyst::hold_main(Analysis& analysis, const std::stop_token& stop) {
    const AnalysisRequest& request = analysis.request;
    FitRequest fit{.sources = {request.main},
                   .records = std::min(request.records, request.main->data.records.size()),
                   .options = chosen_reconstruction(request.choices, request.main->options),
                   .combine_anyway = request.choices.flag("review.fit.combine_anyway")};
    fit.sources.insert(fit.sources.end(), request.more.begin(), request.more.end());
    if (!main_.scan || main_.scan->request != fit) {
        main_.scan = fit_scans(fit, stop);
        object_ = request.main->info ? shown_object(*request.main->info, codecs_) : ComplexImage();
        if (!object_.empty()) {
            object_ = cell_means(object_, {}, main_.scan->placement.width);
        }
        simulated_.reset();
        unshrunk_ = {};
        second_.worked_for = nullptr;  // its draws lie on the main picture's grid
    }
    analysis.counts = main_.scan->counted;
    analysis.options = fit.options;
    analysis.rates = main_.scan->rates;
    analysis.warnings = main_.scan->warnings;
    for (const SharedSource& source : fit.sources) {
        analysis.warnings.insert(analysis.warnings.end(), source->warnings.begin(),
                                 source->warnings.end());
    }
}

void Analyst::hold_other(Held& held, const SharedSource& source, std::string_view role,
                         Analysis& analysis, const std::stop_token& stop) {
    const Placement& own = main_.scan->placement;
    const Placement other = source->placement();
    const auto map = map_between(own, other);
    const std::string named = fmt::format("{} {}", role, to_utf8(source->paths().front()));
    if (!map) {
        throw InputError(fmt::format(
            "{} does not overlap this picture: it was taken with another centre, field size or "
            "region. Choose a scan that covers the same part of the sample.",
            named));
    }
    if (const double share = covered_share(*map, own, other); share < 0.995) {
        analysis.warnings.push_back(
            fmt::format("{} covers only {:.2g} % of this picture. The rest is left blank.", named,
                        100 * share));
    }
    const FitRequest fit{
        .sources = {source},
        .options = chosen_reconstruction(analysis.request.choices, source->options)};
    if (!held.scan || held.scan->request != fit) {
        held.scan = fit_scans(fit, stop);
    }
    held.map = *map;
}

Result Analyst::on_main_grid(const Held& held, Result result) const {
    const ComplexImage& main = main_.scan->result->field;
    if (held.map != PixelMap{} || !result.field.has_shape_of(main)) {
        result.field = regridded(without_corner(result.field), held.map, main.width(),
                                 main.height(), Enlarging::in_blocks);
        result.phase_sigma_rad = {};
        result.estimated_error_rad.reset();
    }
    return result;
}

std::span<const ComplexImage> Analyst::draws_of(Held& held, const WorkedPicture& picture,
                                                ReviewOptions work, Analysis& analysis,
                                                const std::stop_token& stop) {
    work.unwrap = false;
    work.wavelength_nm.reset();
    if (held.work != work || held.worked_for != held.scan->result) {
        held.work = work;
        held.worked_for = held.scan->result;
        held.worked_draws.clear();
    }
    const std::size_t count = held.scan->draws.usual_count();
    if (held.worked_draws.size() < count && !analysis.request.with_uncertainties) {
        analysis.lacks_uncertainties = true;
        return {};
    }
    const std::vector<ComplexImage>& draws = held.scan->draws.draw(count, stop);
    for (std::size_t k = held.worked_draws.size(); k < draws.size(); ++k) {
        throw_if_stopped(stop);
        if (work.flat_field) {
            FieldDraws& blanks = flat_.scan->draws;
            const auto& fields = blanks.draw(std::min(count, blanks.usual_count()), stop);
            const Result& blank = *flat_.scan->result;
            work.flat_field = std::make_shared<Result>(
                Result{.field = fields.empty() ? blank.field : fields[k % fields.size()],
                       .has_phase = blank.has_phase});
        }
        const Result drawn{.field = draws[k], .has_phase = held.scan->result->has_phase};
        held.worked_draws.push_back(aligned_with(
            review(on_main_grid(held, drawn), work).result.field, picture.whole.result.field));
    }
    return held.worked_draws;
}

WorkedPicture Analyst::picture_for_areas(const WorkedPicture& main, const ReviewOptions& whole,
                                         Analysis& analysis, const std::stop_token& stop) {
    const bool is_shrunk = main.whole.result.method == Method::regularised;
    if (is_shrunk && !unshrunk_.scan) {
        FittedScan scan = *main_.scan;
        scan.draws = scan.draws.unshrunk(stop);
        scan.result = scan.draws.result();
        unshrunk_.scan = std::move(scan);
    }
    WorkedPicture picture = main;
    if (is_shrunk) {
        picture.whole.result.field = aligned_with(
            review(*unshrunk_.scan->result, whole).result.field, main.whole.result.field);
    }
    picture.draws = draws_of(is_shrunk ? unshrunk_ : main_, picture, whole, analysis, stop);
    return picture;
}

WorkedPicture Analyst::compare(const WorkedPicture& main, const ReviewOptions& whole,
                               ReviewOptions options, Analysis& analysis,
                               const std::stop_token& stop) {
    const SharedSource& source = analysis.request.second;
    hold_other(second_, source, "The second scan", analysis, stop);
    if (second_.map.scale() < 0.9) {
        analysis.warnings.emplace_back(
            "The second scan has larger pixels, so detail that it cannot show counts as a "
            "difference. Take the coarser scan as the first to avoid that.");
    }
    const Result result = on_main_grid(second_, *second_.scan->result);
    WorkedPicture second{"second", source->name, review(result, whole)};
    options.lit_circle = whole.lit_circle;
    Comparison comparison{review(result, options)};
    if (result.has_phase) {
        const ComplexImage unturned = second.whole.result.field;
        const ComplexImage turned = aligned_with(unturned, main.whole.result.field);
        turn_like(second.whole, unturned, turned);
        turn_like(comparison.second, unturned, turned);
    }
    second.draws = draws_of(second_, second, whole, analysis, stop);
    add_differences(comparison, main, second, main_.scan->result->field, analysis.shown);
    analysis.comparison = std::move(comparison);
    return second;
}

WorkedPicture Analyst::simulate(const ComplexImage& object, const WorkedPicture& main,
                                ReviewOptions whole, const std::stop_token& stop) {
    const FittedScan& scan = *main_.scan;
    const RealImage envelope = standard_envelope(object.width(), scan.placement.region);
    if (!simulated_) {
        // expected_result lights the object with the whole beam, of which a region gets a part.
        const RealImage whole_beam = standard_envelope(object.width());
        ComplexImage lit = object;
        for (std::size_t i = 0; i < lit.size(); ++i) {
            lit[i] *= envelope[i] / whole_beam[i];
        }
        simulated_ = expected_result(*scan.fitted, lit, scan.request.options, stop);
    }
    if (whole.flat_field) {
        whole.flat_field = simulated_blank(*simulated_, envelope);
        whole.flat_field_map.reset();
    }
    WorkedPicture picture{"simulated", "simulated, no noise", review(*simulated_, whole)};
    const ComplexImage unturned = picture.whole.result.field;
    turn_like(picture.whole, unturned, aligned_with(unturned, main.whole.result.field));
    return picture;
}

Analysis Analyst::work_out(const AnalysisRequest& request, const std::stop_token& stop) {
    Analysis analysis{request};
    const Settings& choices = request.choices;
    ReviewOptions options = chosen_review(choices);
    const std::vector<CropBox> areas = chosen_areas(choices);
    hold_main(analysis, stop);
    const Result& result = *main_.scan->result;
    check_areas(areas, result.field.width(), result.field.height());
    analysis.scale = scale_of(request, result.field.width());
    if (const PhaseLevel level = level_of(choices, analysis.scale); level.is_unwrapped) {
        options.unwrap = true;
        if (level.unit == "nm") {
            options.wavelength_nm = analysis.scale.wavelength_nm;
        }
        analysis.level = result.has_phase ? level : PhaseLevel();
    }
    if (request.flat) {
        hold_other(flat_, request.flat, "The flat field", analysis, stop);
        options.flat_field = flat_.scan->result;
        options.flat_field_map = flat_.map;
    }
    analysis.main = review(result, options);
    analysis.shown =
        options.crop.value_or(CropBox{0, 0, result.field.width(), result.field.height()});

    ReviewOptions whole = options;
    whole.crop.reset();
    whole.contrast_percent = 0;
    std::vector<WorkedPicture> pictures = {
        {"measured", request.main->name, whole == options ? analysis.main : review(result, whole)}};
    whole.lit_circle = pictures[0].whole.lit_circle;
    const std::vector<SectionPath> paths = chosen_sections(choices, analysis.shown);
    if (!paths.empty() || request.second) {
        pictures[0].draws = draws_of(main_, pictures[0], whole, analysis, stop);
    }
    if (!areas.empty()) {
        add_areas(analysis, picture_for_areas(pictures[0], whole, analysis, stop), areas);
    }
    if (request.second) {
        pictures.push_back(compare(pictures[0], whole, options, analysis, stop));
    }
    if (!paths.empty() && !object_.empty() && choices.flag("review.section.simulated")) {
        pictures.push_back(simulate(object_, pictures[0], whole, stop));
    }

    const Reviewed& uncropped = pictures[0].whole;
    const double zero_rad =
        areas.empty() || !options.wavelength_nm || !result.has_phase
            ? 0
            : mean_within(uncropped.unwrapped_phase_rad, uncropped.result.field, areas[0]);
    share_turns(analysis.main, uncropped, analysis.shown);
    add_lengths(analysis.main, analysis.scale, zero_rad);
    add_height(analysis);
    if (analysis.comparison) {
        level_like(analysis.comparison->second, analysis.main);
        add_lengths(analysis.comparison->second, analysis.scale, zero_rad);
    }
    for (const SectionPath& path : paths) {
        analysis.profiles.push_back(take_profile(path, pictures, zero_rad));
    }
    if (choices.text("review.view") == "three terms") {
        add_terms(analysis, *main_.scan->fitted);
    }
    if (!object_.empty()) {
        const ReviewOptions comparable{.flat_field = options.flat_field,
                                       .denoise_px = options.denoise_px,
                                       .flat_field_map = options.flat_field_map};
        analysis.phase_error_rad =
            known_phase_error_rad(review(result, comparable).result, object_);
    }
    return analysis;
}

}  // namespace ghostphase
