#include "core/analysis/analysis_files.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "core/analysis/saved_analysis.hpp"
#include "core/analysis/wording.hpp"
#include "core/base/text.hpp"
#include "core/formats/matrix_file.hpp"
#include "core/settings/settings_file.hpp"

namespace ghostphase {
namespace {

using Json = nlohmann::ordered_json;

Json or_null(const std::optional<double>& number) {
    return number ? Json(*number) : Json();
}

Json source_to_json(const SharedSource& source) {
    return source ? Json{{"name", source->name}, {"input", to_utf8(source->paths().front())}}
                  : Json();
}

Json findings_to_json(const Analysis& analysis) {
    const AnalysisRequest& request = analysis.request;
    Json json = {{"name", request.main->name},
                 {"pixel_um", or_null(analysis.scale.pixel_um)},
                 {"flat_field", source_to_json(request.flat)},
                 {"areas", areas_to_json(analysis)}};
    for (std::size_t i = 0; i < analysis.rates.size(); ++i) {
        Json part = source_to_json(i == 0 ? request.main : request.more[i - 1]);
        part["relative_rate"] = analysis.rates[i];
        json["combined"].push_back(part);
    }
    if (const auto& comparison = analysis.comparison) {
        json["comparison"] = source_to_json(request.second);
        json["comparison"]["rms_difference_rad"] = or_null(comparison->rms_rad);
        json["comparison"]["noise_rms_rad"] = or_null(comparison->noise_rms_rad);
    }
    return json;
}

bool goes_beyond_method(const AnalysisRequest& request) {
    const auto work_of = [](const Settings& choices) {
        Json json = section_to_json(choices, "review");
        json.erase("method");
        json.erase("fit");
        return json;
    };
    return request.flat || request.second || !request.more.empty() ||
           work_of(request.choices) != work_of(default_review_choices());
}

struct NamedColumn {
    std::string name;
    std::vector<double> values;
    double factor = 1;
};

/// The columns that release 0.1.0 wrote come first.
std::vector<NamedColumn> profile_columns(const Analysis& analysis, const Profile& profile) {
    const bool has_phase = analysis.main.result.has_phase;
    std::vector<NamedColumn> columns = {
        {profile.path.circle ? "angle_rad" : "distance_px", profile.positions}};
    for (const ProfileCurve& curve : profile.curves) {
        if (has_phase) {
            columns.push_back({curve.name + "_phase_rad", curve.phase_rad});
        }
        columns.push_back({curve.name + "_amplitude", curve.amplitude});
    }
    const SampleScale& scale = analysis.scale;
    if (scale.pixel_um && !profile.path.circle) {
        columns.push_back({"distance_um", profile.positions, *scale.pixel_um});
    }
    for (const ProfileCurve& curve : profile.curves) {
        const auto add_length = [&](const std::string& name, double per_rad) {
            columns.push_back({curve.name + name + "_nm", curve.level_rad, per_rad});
            columns.push_back(
                {curve.name + name + "_sigma_nm", curve.phase_sigma_rad, std::abs(per_rad)});
        };
        if (has_phase) {
            columns.push_back({curve.name + "_phase_sigma_rad", curve.phase_sigma_rad});
        }
        columns.push_back({curve.name + "_amplitude_sigma", curve.amplitude_sigma});
        if (analysis.level.is_unwrapped) {
            columns.push_back({curve.name + "_unwrapped_phase_rad", curve.level_rad});
        }
        if (analysis.level.unit == "nm") {
            add_length("_optical_path", scale.path_nm_per_rad());
        }
        if (has_phase && scale.index_step) {
            add_length("_height", scale.height_nm_per_rad());
        }
    }
    std::erase_if(columns, [](const NamedColumn& column) { return column.values.empty(); });
    return columns;
}

std::string columns_csv(const std::vector<NamedColumn>& columns) {
    std::string text;
    for (const NamedColumn& column : columns) {
        text += (text.empty() ? "" : ",") + column.name;
    }
    for (std::size_t row = 0; row < columns[0].values.size(); ++row) {
        for (const NamedColumn& column : columns) {
            const double value = column.values[row] * column.factor;
            text += &column == columns.data() ? '\n' : ',';
            text += std::isfinite(value) ? format_number(value) : "nan";
        }
    }
    return text + '\n';
}

std::string areas_csv(const Json& areas) {
    std::vector<NamedColumn> columns;
    for (const auto& entry : areas.front().items()) {
        NamedColumn& column = columns.emplace_back(NamedColumn{entry.key(), {}});
        for (const Json& area : areas) {
            const Json& value = area.at(entry.key());
            column.values.push_back(value.is_number() ? value.get<double>() : NAN);
        }
    }
    return columns_csv(columns);
}

}  // namespace

Json areas_to_json(const Analysis& analysis) {
    Json areas = Json::array();
    for (const Area& area : analysis.areas) {
        Json json = {{"left", area.box.left},
                     {"top", area.box.top},
                     {"width", area.box.width},
                     {"height", area.box.height}};
        const auto add = [&](const char* name, const char* sigma_name,
                             const std::optional<Uncertain>& measured, double factor) {
            json[name] = measured ? Json((*measured * factor).value + 0.0) : Json();
            json[sigma_name] = measured ? or_null((*measured * factor).sigma) : Json();
        };
        add("phase_rad", "sigma_rad", area.phase_rad, 1);
        if (analysis.level.unit == "nm") {
            add("optical_path_nm", "optical_path_sigma_nm", area.phase_rad,
                analysis.scale.path_nm_per_rad());
        }
        if (analysis.scale.index_step) {
            add("height_nm", "height_sigma_nm", area.phase_rad, analysis.scale.height_nm_per_rad());
        }
        if (analysis.main.is_transmission) {
            add("transmission", "transmission_sigma",
                area.is_transmission ? std::optional(area.amplitude) : std::nullopt, 1);
        } else {
            add("amplitude", "amplitude_sigma", area.amplitude, 1);
        }
        areas.push_back(json);
    }
    return areas;
}

ResultBundle analysis_bundle(const Analysis& analysis) {
    const AnalysisRequest& request = analysis.request;
    const Source& main = *request.main;
    ResultBundle bundle{.result = analysis.main.result,
                        .data = *analysis.counts,
                        .options = analysis.options,
                        .session = main.info ? &*main.info : nullptr,
                        .phase_error_rad = analysis.phase_error_rad,
                        .inputs = main.paths(),
                        .import_settings = main.import_settings,
                        .processing = analysis.main.steps,
                        .input_warnings = analysis.warnings,
                        .is_transmission = analysis.main.is_transmission};
    std::vector<SharedSource> others = request.more;
    others.insert(others.end(), {request.flat, request.second});
    for (const SharedSource& other : others) {
        if (other) {
            bundle.inputs.push_back(other->paths().front());
        }
    }
    bundle.findings = std::make_shared<const Json>(findings_to_json(analysis));
    const Settings& choices = request.choices;
    if (choices.has_value("review.sample.pixel_um") ||
        choices.has_value("review.sample.magnification") ||
        (main.info && main.info->settings.number("bench.magnification") != 1)) {
        bundle.axis_pixel_um = analysis.scale.pixel_um;
    }
    return bundle;
}

std::vector<std::string> write_analysis_files(const Path& folder, const Analysis& analysis,
                                              const FileCodecs& codecs) {
    const ResultBundle bundle = analysis_bundle(analysis);
    check_result_folder(folder, bundle.inputs);
    make_folder(folder);
    std::vector<std::string> names;
    const auto file = [&](const std::string& name) { return folder / names.emplace_back(name); };
    const auto add_matrix = [&](const std::string& name, const RealImage& values) {
        if (!values.empty()) {
            write_matrix_csv(file(name + ".csv"), map_pixels(values, [](double value) {
                                 return std::isfinite(value) ? value : 0;
                             }));
        }
    };
    add_matrix("unwrapped_phase", analysis.main.unwrapped_phase_rad);
    add_matrix("optical_path_nm", analysis.main.optical_path_nm);
    add_matrix("height_nm", analysis.height_nm);
    if (analysis.comparison) {
        add_matrix("phase_difference", analysis.comparison->phase_difference_rad);
        add_matrix("amplitude_difference", analysis.comparison->amplitude_difference);
    }
    for (std::size_t k = 0; k < analysis.terms.size(); ++k) {
        const std::string prefix = fmt::format("step{}_", k);
        add_matrix(prefix + "correlation", analysis.terms[k].correlation);
        add_matrix(prefix + "partial_image", analysis.terms[k].partial_image);
        add_matrix(prefix + "artefact", analysis.terms[k].artefact);
        add_matrix(prefix + "spike", analysis.terms[k].spike);
    }
    for (const Profile& profile : analysis.profiles) {
        replace_file(file(profile.path.name() + ".csv"),
                     columns_csv(profile_columns(analysis, profile)));
    }
    if (!analysis.areas.empty()) {
        replace_file(file("areas.csv"), areas_csv(areas_to_json(analysis)));
    }
    // A plain result keeps to its usual files, but none from an earlier one may outlast it.
    if (std::error_code error;
        goes_beyond_method(analysis.request) || exists(folder / "methods.txt", error)) {
        replace_file(folder / "methods.txt", methods_paragraph(analysis) + '\n');
        // In a session's own folder, that name is taken by what the user has saved.
        if (!is_session(folder)) {
            save_analysis(analysis_file(folder), saved_form(analysis.request));
        }
    }
    write_result_files(folder, bundle, codecs);
    return names;
}

}  // namespace ghostphase
