#include "core/session/session_json.hpp"

#include <fmt/core.h>

#include <array>
#include <nlohmann/json.hpp>

#include "core/base/error.hpp"
#include "core/session/layout.hpp"
#include "core/settings/json_text.hpp"
#include "core/settings/settings_file.hpp"

namespace ghostphase {
namespace {

using Json = nlohmann::ordered_json;

constexpr std::array<std::string_view, 4> outcome_names = {"running", "completed", "stopped",
                                                           "failed"};

void apply_known(Settings& settings, const std::string& key, const Json& json, const Path& folder) {
    if (settings.schema().find(key) != nullptr) {
        apply_json(settings, key, json, folder);
    } else if (json.is_object()) {
        for (const auto& entry : json.items()) {
            apply_known(settings, key + '.' + entry.key(), entry.value(), folder);
        }
    }
}

SessionInfo read_members(const Json& json, const Path& folder,
                         const std::shared_ptr<const Schema>& schema) {
    if (json.at("format_version").get<double>() > session_format_version) {
        throw InputError(fmt::format(
            "its format version is {}, and this program reads up to {}. Update ghostphase.",
            json.at("format_version").dump(), session_format_version));
    }
    SessionInfo info{.settings = Settings(schema)};
    apply_known(info.settings, "scan", json.at("scan"), folder);
    apply_known(info.settings, "bench", json.value("bench", Json()), folder);
    info.program_version = json.value("program_version", "");
    info.start_time = json.value("start_time", "");
    info.devices = json.value("devices", info.devices);
    info.simulated = json.value("simulated", false);
    info.notes = json.value("notes", "");
    const std::string outcome = json.value("outcome", "");
    for (std::size_t i = 0; i < outcome_names.size(); ++i) {
        if (outcome == outcome_names[i]) {
            info.outcome = static_cast<Outcome>(i);
        }
    }
    info.outcome_reason = json.value("outcome_reason", "");
    info.derived_settings = json.value("derived_settings", info.derived_settings);
    info.by_hand.add({RowSet::parse(json.value("left_out_by_hand", ""), "left_out_by_hand"),
                      RowSet::parse(json.value("restored_by_hand", ""), "restored_by_hand")});
    return info;
}

}  // namespace

std::string outcome_name(Outcome outcome) {
    return std::string(outcome_names.at(static_cast<std::size_t>(outcome)));
}

Json session_to_json(const SessionInfo& info, const Path& folder) {
    Json json = {{"format_version", session_format_version},
                 {"program_version", info.program_version},
                 {"start_time", info.start_time},
                 {"outcome", outcome_name(info.outcome)},
                 {"outcome_reason", info.outcome_reason},
                 {"notes", info.notes},
                 {"simulated", info.simulated},
                 {"devices", info.devices},
                 {"scan", section_to_json(info.settings, "scan", folder)},
                 {"bench", section_to_json(info.settings, "bench", folder)},
                 {"derived_settings", info.derived_settings}};
    set_hand_choices(json, info.by_hand);
    return json;
}

void set_hand_choices(Json& json, const HandChoices& choices) {
    for (const auto& [key, rows] : {std::pair{"left_out_by_hand", &choices.left_out},
                                    {"restored_by_hand", &choices.restored}}) {
        if (rows->empty()) {
            json.erase(key);
        } else {
            json[key] = rows->text();
        }
    }
}

std::size_t rows_written(const Json& json) {
    const auto rows = json.find("rows");
    return rows != json.end() && rows->is_number_unsigned() ? rows->get<std::uint32_t>() : 0;
}

std::string format_session_json(const Json& json, const Path& folder) {
    std::string text = format_json(json);
    if (text.size() > largest_json_bytes) {
        throw InputError(fmt::format("{}: it would pass the limit of {} MiB. Shorten the notes.",
                                     to_utf8(info_file(folder)), largest_json_bytes >> 20));
    }
    return text;
}

SessionInfo session_from_json(const Json& json, const Path& folder,
                              const std::shared_ptr<const Schema>& schema) {
    try {
        return read_members(json, folder, schema);
    } catch (const InputError& error) {
        throw InputError(fmt::format("{}: {}", to_utf8(info_file(folder)), error.what()));
    } catch (const Json::exception& error) {
        const std::string_view reason = error.what();
        throw InputError(fmt::format(
            "{}: {}. Restore the file, or reconstruct from a copy of counts.csv on its own.",
            to_utf8(info_file(folder)), reason.substr(reason.find("] ") + 2)));
    }
}

}  // namespace ghostphase
