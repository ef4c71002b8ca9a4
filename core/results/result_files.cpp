#include "core/results/result_files.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/base/error.hpp"
#include "core/base/version.hpp"
#include "core/formats/matrix_file.hpp"
#include "core/formats/npy.hpp"
#include "core/measurement/objects.hpp"
#include "core/results/nexus.hpp"
#include "core/results/night_file.hpp"
#include "core/results/result_pictures.hpp"
#include "core/settings/json_text.hpp"

namespace ghostphase {
namespace {

constexpr int summary_format_version = 1;
constexpr std::array picture_endings = {".csv", ".png", ".tif", ".npy"};

std::vector<std::string> every_file_name() {
    std::vector<std::string> names = {"field.npy", "result.mat", "result.h5", "summary.json",
                                      night_file_name};
    for (const std::string name : result_picture_names) {
        for (const char* const ending : picture_endings) {
            names.push_back(name + ending);
        }
    }
    return names;
}

void write_picture(const Path& folder, const ResultPicture& picture, bool dark_reference,
                   const FileCodecs& codecs) {
    const auto file = [&](const char* ending) { return folder / (picture.name + ending); };
    write_matrix_csv(file(".csv"), picture.values);
    codecs.write_png(file(".png"), viewable_picture(picture, dark_reference));
    codecs.write_tiff(file(".tif"), picture.values);
    replace_file(file(".npy"), format_npy(to_array(picture.name, picture.values)));
}

/// An earlier result's phase must not stand beside a new result that has none.
void remove_stale_pictures(const Path& folder, const std::vector<ResultPicture>& pictures) {
    std::error_code error;
    if (!std::filesystem::exists(folder / "result.h5", error)) {
        return;
    }
    for (const std::string name : result_picture_names) {
        if (std::ranges::find(pictures, name, &ResultPicture::name) == pictures.end()) {
            for (const char* const ending : picture_endings) {
                std::filesystem::remove(folder / (name + ending), error);
            }
        }
    }
}

nlohmann::ordered_json number_or_null(std::optional<double> number) {
    return number ? nlohmann::ordered_json(*number) : nlohmann::ordered_json();
}

}  // namespace

std::string ResultBundle::field_units() const {
    return is_transmission ? "1" : data.photon_counts ? "Hz^0.5" : "a.u.";
}

std::vector<std::string> ResultBundle::warnings() const {
    std::vector<std::string> all = input_warnings;
    all.insert(all.end(), result.warnings.begin(), result.warnings.end());
    return all;
}

ComplexImage shown_object(const SessionInfo& session, const FileCodecs& codecs) {
    const Settings& settings = session.settings;
    const auto hides = [&](std::string_view key) {
        return settings.schema().find(key) != nullptr && settings.has_value(key);
    };
    const bool holds_sample = session.simulated ? hides("bench.simulator.sample") ||
                                                      hides("bench.simulator.sample_amplitude")
                                                : settings.text("scan.object") == "blank";
    if (holds_sample || settings.text("scan.object") == unknown_object) {
        return {};
    }
    try {
        return cell_means(load_object(settings, codecs), read_region(settings),
                          settings.integer("scan.size"));
    } catch (const InputError&) {
        return {};
    }
}

std::optional<double> known_phase_error_rad(const Result& result, const ComplexImage& object) {
    if (!result.has_phase || result.dark_reference || object.empty() ||
        !object.has_shape_of(result.field)) {
        return std::nullopt;
    }
    return phase_error_rad(result.field, object);
}

ResultBundle session_bundle(const Path& session_folder, const SessionInfo& info,
                            const ScanData& data, const Result& result, const FileCodecs& codecs) {
    return {.result = result,
            .data = data,
            .options = read_reconstruction_options(info.settings),
            .session = &info,
            .phase_error_rad = known_phase_error_rad(result, shown_object(info, codecs)),
            .inputs = {session_folder}};
}

void check_result_folder(const Path& folder, std::span<const Path> inputs) {
    std::error_code error;
    if (std::filesystem::is_regular_file(folder, error)) {
        throw InputError(
            fmt::format("{}: this is a file. Name a folder for the result.", to_utf8(folder)));
    }
    for (const std::string& name : every_file_name()) {
        for (const Path& input : inputs) {
            if (std::filesystem::equivalent(folder / name, input, error)) {
                throw InputError(
                    fmt::format("{}: the result's {} would replace this file. Choose another "
                                "folder for the result.",
                                to_utf8(input), name));
            }
        }
    }
}

void write_result_files(const Path& folder, const ResultBundle& bundle, const FileCodecs& codecs) {
    check_result_folder(folder, bundle.inputs);
    make_folder(folder);
    const auto pictures = result_pictures(bundle.result, bundle.field_units());
    remove_stale_pictures(folder, pictures);
    write_night_file(folder, bundle.result);
    std::vector<NumericArray> arrays = {to_array("field", bundle.result.field)};
    for (const ResultPicture& picture : pictures) {
        write_picture(folder, picture, bundle.result.dark_reference, codecs);
        // Loading variables named cos and sin would hide MATLAB's functions.
        const bool is_partial = picture.name == "cos" || picture.name == "sin";
        arrays.push_back(to_array(picture.name + (is_partial ? "_image" : ""), picture.values));
    }
    replace_file(folder / "field.npy", format_npy(arrays.front()));
    codecs.write_mat(folder / "result.mat", arrays);
    codecs.write_hdf5(folder / "result.h5", nexus_tree(bundle, pictures));
    replace_file(folder / "summary.json", format_json(summarise_result(bundle)));
}

nlohmann::ordered_json summarise_result(const ResultBundle& bundle) {
    const Result& result = bundle.result;
    nlohmann::ordered_json json;
    json["format_version"] = summary_format_version;
    json["program_version"] = program_version();
    json["inputs"] = nlohmann::ordered_json::array();
    for (const Path& input : bundle.inputs) {
        json["inputs"].push_back(to_utf8(input));
    }
    if (bundle.session != nullptr) {
        json["simulated"] = bundle.session->simulated;
        json["protocol"] = bundle.session->settings.text("scan.protocol");
        json["bench_time_s"] = elapsed_s(bundle.data);
    } else if (!bundle.import_settings.empty()) {
        json["import"] = bundle.import_settings;
    }
    json["method"] = method_name(result.method);
    json["assumptions"] = {{"correct_drift", bundle.options.correct_drift},
                           {"phase_only", bundle.options.phase_only},
                           {"reject_outliers", bundle.options.reject_outliers},
                           {"prior_scale", bundle.options.prior_scale}};
    json["width"] = result.field.width();
    json["height"] = result.field.height();
    json["measurements"] = result.measurements;
    summarise_verdict(result, json);
    json["has_phase"] = result.has_phase;
    json["dark_reference"] = result.dark_reference;
    json["estimated_error_rad"] = number_or_null(result.estimated_error_rad);
    json["phase_error_rad"] = number_or_null(bundle.phase_error_rad);
    json["processing"] = bundle.processing;
    for (const ResultPicture& picture : result_pictures(result, bundle.field_units())) {
        json["pictures"][picture.name] = {
            {"units", picture.units},
            {"colour_map", colour_map_name(picture.map)},
            {"colour_range", {picture.range.low, picture.range.high}}};
    }
    json["areas"] = nlohmann::ordered_json::array();
    if (bundle.findings) {
        json.update(*bundle.findings);
    }
    json["warnings"] = bundle.warnings();
    return json;
}

}  // namespace ghostphase
