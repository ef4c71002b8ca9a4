#include "ui/review/reviewer.hpp"

#include "core/base/error.hpp"
#include "core/measurement/objects.hpp"
#include "core/results/result_files.hpp"
#include "core/review/expected_result.hpp"
#include "core/review/sections.hpp"
#include "ui/pictures/result_layers.hpp"
#include "ui/qt_text.hpp"
#include "ui/review/review_choices.hpp"

namespace ghostphase::ui {
namespace {

ScanData first_records(ScanData data, std::size_t count) {
    data.records.resize(std::min(count, data.records.size()));
    return data;
}

/// The same part of the field, for a picture with `factor` times as many pixels a side.
ReviewOptions rescaled(ReviewOptions options, double factor) {
    options.flat_field = nullptr;
    options.denoise_px *= factor;
    if (auto& circle = options.lit_circle) {
        *circle = {{(circle->centre.column + 0.5) * factor - 0.5,
                    (circle->centre.row + 0.5) * factor - 0.5},
                   circle->radius_px * factor};
    }
    if (auto& crop = options.crop) {
        const auto scaled = [factor](int pixels) { return static_cast<int>(pixels * factor); };
        *crop = {scaled(crop->left), scaled(crop->top), std::max(1, scaled(crop->width)),
                 std::max(1, scaled(crop->height))};
    }
    return options;
}

Reviewed reviewed_like(const Reviewed& guide, const Result& result, const ReviewOptions& options) {
    Reviewed reviewed = review(result, options);
    ComplexImage& field = reviewed.result.field;
    if (field.has_shape_of(guide.result.field) && reviewed.result.has_phase) {
        field = aligned_with(field, guide.result.field);
    }
    return reviewed;
}

}  // namespace

Path write_reviewed(const ReviewOutcome& outcome, const Path& parent, const FileCodecs& codecs) {
    const ReviewSource& source = *outcome.request.main;
    const std::string name =
        source.name.toStdString() + '_' + method_name(outcome.main.result.method);
    Path folder = parent / to_path(name);
    for (int number = 2; std::filesystem::exists(folder); ++number) {
        folder = parent / to_path(name + '_' + std::to_string(number));
    }
    const ScanData data = first_records(source.data, outcome.request.records);
    ResultBundle bundle{.result = outcome.main.result,
                        .data = data,
                        .options = chosen_reconstruction(outcome.request.choices, source.options),
                        .session = source.info ? &*source.info : nullptr,
                        .inputs = source.info ? std::vector{source.folder} : source.files,
                        .import_settings = source.import_settings,
                        .processing = outcome.main.steps,
                        .input_warnings = source.warnings};
    bundle.is_transmission = outcome.main.is_transmission;
    write_result_files(folder, bundle, codecs);
    return folder;
}

ReviewOutcome Reviewer::work_out(const ReviewRequest& request, const std::stop_token& stop) {
    ReviewOutcome outcome{.request = request, .warnings = request.main->warnings};
    ReviewOptions options = chosen_review(request.choices);
    if (request.flat) {
        options.flat_field = result_for(Role::flat, request, stop);
    }
    const auto result = result_for(Role::main, request, stop);
    outcome.main = review(*result, options);
    const auto& warnings = outcome.main.result.warnings;
    outcome.warnings.insert(outcome.warnings.end(), warnings.begin(), warnings.end());

    if (request.choices.text("review.view") == "three terms") {
        const auto chosen = chosen_reconstruction(request.choices, request.main->options);
        outcome.terms =
            three_terms(first_records(request.main->data, request.records), chosen.correct_drift);
        if (request.main->data.references.size() > 2) {
            outcome.warnings.emplace_back(
                "An adaptive scan takes each step for only some masks. The three terms are "
                "clearest on the paper's scan.");
        }
        return outcome;
    }
    if (request.second) {
        const auto second = result_for(Role::second, request, stop);
        const double factor = 1.0 * second->field.width() / result->field.width();
        outcome.second = reviewed_like(
            outcome.main, *second,
            second->field.has_shape_of(result->field) ? options : rescaled(options, factor));
    }
    if (request.main->info && request.choices.text("review.section.shape") != "none" &&
        request.choices.flag("review.section.simulated")) {
        add_simulated(outcome, options, stop);
    }
    return outcome;
}

void Reviewer::add_simulated(ReviewOutcome& outcome, ReviewOptions options,
                             const std::stop_token& stop) {
    options.flat_field = nullptr;  // the simulated optics are perfect
    try {
        outcome.simulated = review(*result_for(Role::simulated, outcome.request, stop), options);
    } catch (const InputError& error) {
        outcome.warnings.push_back(std::string("There is no simulated curve. ") + error.what());
    }
}

std::shared_ptr<const Result> Reviewer::result_for(Role role, const ReviewRequest& request,
                                                   const std::stop_token& stop) {
    Remembered wanted{request.main, request.records};
    if (role == Role::second || role == Role::flat) {
        wanted.source = role == Role::second ? request.second : request.flat;
        wanted.records = wanted.source->data.records.size();
    }
    wanted.options = chosen_reconstruction(request.choices, wanted.source->options);

    Remembered& known = remembered_[role];
    if (known.source != wanted.source || known.records != wanted.records ||
        known.options != wanted.options) {
        const ScanData data = first_records(wanted.source->data, wanted.records);
        wanted.result = std::make_shared<Result>(
            role == Role::simulated
                ? expected_result(data, load_object(wanted.source->info->settings, codecs_),
                                  wanted.options, stop)
                : reconstruct(data, wanted.options, nullptr, stop));
        known = wanted;
    }
    return known.result;
}

}  // namespace ghostphase::ui
