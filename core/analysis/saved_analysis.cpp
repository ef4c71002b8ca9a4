#include "core/analysis/saved_analysis.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "core/base/error.hpp"
#include "core/settings/json_text.hpp"
#include "core/settings/settings_file.hpp"

namespace ghostphase {
namespace {

constexpr int analysis_format_version = 1;

Path folder_of(const Path& file) {
    return std::filesystem::weakly_canonical(std::filesystem::absolute(file).parent_path());
}

SavedAnalysis analysis_from_json(const nlohmann::ordered_json& json, const Path& folder) {
    if (json.value("format_version", 1.0) > analysis_format_version) {
        throw InputError("a later version of ghostphase wrote it. Update this one.");
    }
    SavedAnalysis analysis;
    apply_json(analysis.choices, "review", json.at("review"), folder);
    const auto found = [&](const std::string& name) {
        return name.empty() ? Path() : (folder / to_path(name)).lexically_normal();
    };
    analysis.flat = found(json.value("flat_field", ""));
    analysis.second = found(json.value("compare", ""));
    for (const std::string& name : json.value("combine", std::vector<std::string>())) {
        analysis.more.push_back(found(name));
    }
    return analysis;
}

}  // namespace

SavedAnalysis saved_form(const AnalysisRequest& request) {
    const auto path = [](const SharedSource& source) {
        return source ? source->paths().front() : Path();
    };
    SavedAnalysis saved{request.choices, path(request.flat), path(request.second)};
    for (const SharedSource& source : request.more) {
        saved.more.push_back(path(source));
    }
    return saved;
}

void save_analysis(const Path& file, const SavedAnalysis& analysis) {
    const Path folder = folder_of(file);
    const auto named = [&](const Path& path) {
        const Path whole = std::filesystem::weakly_canonical(std::filesystem::absolute(path));
        const Path relative = whole.lexically_relative(folder);
        return to_utf8(
            (is_session(folder) && !relative.empty() ? relative : whole).generic_u8string());
    };
    nlohmann::ordered_json json = {{"format_version", analysis_format_version},
                                   {"review", section_to_json(analysis.choices, "review")}};
    if (!analysis.flat.empty()) {
        json["flat_field"] = named(analysis.flat);
    }
    if (!analysis.second.empty()) {
        json["compare"] = named(analysis.second);
    }
    for (const Path& path : analysis.more) {
        json["combine"].push_back(named(path));
    }
    replace_file(file, format_json(json));
}

SavedAnalysis read_analysis(const Path& file) {
    const nlohmann::ordered_json json = read_json_file(file);
    try {
        return analysis_from_json(json, folder_of(file));
    } catch (const InputError& error) {
        throw InputError(fmt::format("{}: {}", to_utf8(file), error.what()));
    } catch (const nlohmann::ordered_json::exception&) {
        throw InputError(fmt::format(
            "{}: this is no analysis. Name the analysis.json of a session or of a result.",
            to_utf8(file)));
    }
}

}  // namespace ghostphase
