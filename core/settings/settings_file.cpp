#include "core/settings/settings_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/base/text_encoding.hpp"
#include "core/settings/json_text.hpp"
#include "core/settings/typed_value.hpp"

namespace ghostphase {
namespace {

using Json = nlohmann::ordered_json;

bool is_list_of(const Json& json, bool (Json::*is_item)() const noexcept) {
    return json.is_array() && std::all_of(json.begin(), json.end(), std::mem_fn(is_item));
}

SettingValue value_from_json(const SettingSpec& spec, const Json& json) {
    if (json.is_null()) {
        return {};
    }
    if (json.is_boolean()) {
        return json.get<bool>();
    }
    if (json.is_number()) {
        return json.get<double>();
    }
    if (json.is_string()) {
        return json.get<std::string>();
    }
    if (spec.type != SettingType::text_list && is_list_of(json, &Json::is_number)) {
        return json.get<std::vector<double>>();
    }
    const auto is_word = [](const Json& item) { return item.is_string() || item.is_number(); };
    if (json.is_array() && std::all_of(json.begin(), json.end(), is_word)) {
        std::vector<std::string> words;
        for (const Json& item : json) {
            words.push_back(item.is_string() ? item.get<std::string>() : item.dump());
        }
        return words;
    }
    throw InputError(fmt::format("{} is {}, but must be {}.", spec.key, excerpt(json.dump()),
                                 describe_allowed(spec)));
}

struct ToJson {
    Json operator()(std::monostate /*unset*/) const { return nullptr; }
    Json operator()(bool flag) const { return flag; }
    Json operator()(const std::string& text) const { return text; }
    Json operator()(double number) const {
        const bool whole = is_whole(number) && std::abs(number) <= 0x1p53;
        return whole ? Json(static_cast<std::int64_t>(number)) : Json(number);
    }
    template <typename Item>
    Json operator()(const std::vector<Item>& list) const {
        Json items = Json::array();
        for (const Item& item : list) {
            items.push_back((*this)(item));
        }
        return items;
    }
};

std::string anchored(const Path& file, const Path& base_folder) {
    return to_utf8(std::filesystem::absolute(base_folder / file));
}

/// Only a word that looks like a file, and is found beside the settings, is taken for one.
void anchor_named_files(SettingValue& value, const Path& base_folder) {
    const auto anchor = [&](std::string& word) {
        std::error_code error;
        if (word.find_first_of("./") != std::string::npos &&
            std::filesystem::is_regular_file(base_folder / to_path(word), error)) {
            word = anchored(to_path(word), base_folder);
        }
    };
    if (auto* word = std::get_if<std::string>(&value)) {
        anchor(*word);
    } else if (auto* words = std::get_if<std::vector<std::string>>(&value)) {
        std::ranges::for_each(*words, anchor);
    }
}

/// A file may wrap its settings in the section's name, as session.json does.
Json section_of_file(const Json& json, const std::string& section) {
    if (!json.is_object()) {
        throw InputError("settings must stand between { and }.");
    }
    if (json.contains(section) && (json.contains("format_version") || json.size() == 1)) {
        return json[section];
    }
    const std::string other = section == "scan" ? "bench" : "scan";
    for (const auto& entry : json.items()) {
        if (const std::string key = as_key(entry.key()); key == other || is_below(key, other)) {
            throw InputError(
                fmt::format("a {0} file cannot hold {1} settings. Move \"{2}\" to a {1} file.",
                            section, other, excerpt(entry.key())));
        }
    }
    return json;
}

/// What a session worked out for itself, such as its number of masks, must follow a changed size.
void forget_derived(Settings& settings, std::string_view section, const Json& session) {
    for (const Json& key : session.value("derived_settings", Json::array())) {
        if (key.is_string() && is_below(key.get<std::string>(), section)) {
            settings.set(key.get<std::string>(), SettingValue());
        }
    }
}

bool concerns_chosen_driver(const Settings& settings, const SettingSpec& spec) {
    return spec.drivers.empty() ||
           std::ranges::count(spec.drivers, settings.text("bench.counter.driver")) > 0;
}

}  // namespace

Json read_json_file(const Path& file) {
    std::string text = decode_text(read_file(file, largest_json_bytes));
    try {
        return parse_json(std::move(text));
    } catch (const InputError& error) {
        throw InputError(fmt::format("{}: {}", to_utf8(file), error.what()));
    }
}

void apply_json(Settings& settings, const std::string& key, const Json& json,
                const Path& base_folder) {
    if (const std::string plain = as_key(key);
        plain != key && settings.schema().find(key) == nullptr) {
        apply_json(settings, plain, json, base_folder);
        return;
    }
    if (settings.schema().find(key) == nullptr && json.is_object() &&
        (!json.empty() || settings.schema().is_section(key))) {
        for (const auto& entry : json.items()) {
            apply_json(settings, key + '.' + entry.key(), entry.value(), base_folder);
        }
        return;
    }
    if (settings.schema().is_section(key)) {
        throw InputError(fmt::format(
            "{0} is a group of settings, not one value. Set its members, as in {0}.NAME.", key));
    }
    const SettingSpec& spec = settings.schema().at(key);
    SettingValue value = value_from_json(spec, json);
    const auto* text = std::get_if<std::string>(&value);
    // A file that is there is meant, even if its name is nearly that of something built in.
    if (std::error_code error;
        spec.type != SettingType::path || text == nullptr ||
        !std::filesystem::is_regular_file(base_folder / to_path(*text), error)) {
        value = as_meant(spec, std::move(value));
    }
    if (spec.may_name_files) {
        anchor_named_files(value, base_folder);
    }
    settings.set(key, std::move(value));
    if (spec.type == SettingType::path && settings.file(key)) {
        settings.set(key, anchored(*settings.file(key), base_folder));
    }
}

void load_settings_file(Settings& settings, std::string_view section, const Path& file) {
    const Json json = read_json_file(file);
    const Path folder = std::filesystem::absolute(file).parent_path();
    const std::string name(section);
    Settings changed = settings;
    try {
        const Json members = section_of_file(json, name);
        if (!members.is_object()) {
            apply_json(changed, name, members, folder);
        }
        for (const auto& entry : members.items()) {
            const std::string key = as_key(entry.key());
            if (key != "$schema") {
                const bool is_full_key = key == name || is_below(key, name);
                apply_json(changed, is_full_key ? key : fmt::format("{}.{}", name, key),
                           entry.value(), folder);
            }
        }
        forget_derived(changed, section, json);
    } catch (const InputError& error) {
        throw InputError(fmt::format("{}: {}", to_utf8(file), error.what()));
    }
    settings = std::move(changed);
}

void apply_assignment(Settings& settings, std::string_view assignment) {
    const std::size_t equals = assignment.find('=');
    if (equals == std::string_view::npos) {
        throw InputError(
            fmt::format("\"{}\" has no value. Write it as key=value, as in scan.size=32.",
                        excerpt(assignment)));
    }
    const std::string key = as_key(assignment.substr(0, equals));
    const std::string text(assignment.substr(equals + 1));
    Json json = text;
    try {
        Json parsed = parse_json(text);
        // A screen or a file may well be called 2.
        const SettingSpec* spec = settings.schema().find(key);
        const bool wants_text = spec != nullptr && (spec->type == SettingType::text ||
                                                    spec->type == SettingType::path ||
                                                    spec->type == SettingType::choice);
        if (!wants_text || !parsed.is_number()) {
            json = std::move(parsed);
        }
    } catch (const InputError&) {
        json = text;
    }
    apply_json(settings, key, json, {});
}

Json value_to_json(const SettingValue& value) {
    return std::visit(ToJson(), value);
}

Json section_to_json(const Settings& settings, std::string_view section, const Path& base_folder) {
    Json json = Json::object();
    for (const SettingSpec& spec : settings.schema().specs()) {
        if (!is_below(spec.key, section) || !settings.has_value(spec.key) ||
            !(settings.is_given(spec.key) || concerns_chosen_driver(settings, spec))) {
            continue;
        }
        Json value = value_to_json(settings.value(spec.key));
        if (spec.type == SettingType::path && settings.file(spec.key) && !base_folder.empty()) {
            const Path file = std::filesystem::absolute(*settings.file(spec.key));
            const Path relative = file.lexically_relative(std::filesystem::absolute(base_folder));
            const bool is_inside = !relative.empty() && *relative.begin() != ".." &&
                                   std::ranges::count(spec.choices, to_utf8(relative)) == 0;
            value = to_utf8(is_inside ? Path(relative.generic_u8string()) : file);
        }
        std::string pointer = spec.key.substr(section.size());
        std::ranges::replace(pointer, '.', '/');
        json[Json::json_pointer(pointer)] = std::move(value);
    }
    return json;
}

void save_settings_file(const Settings& settings, std::string_view section, const Path& file) {
    const Path folder = std::filesystem::absolute(file).parent_path();
    make_folder(folder);
    replace_file(file, format_json(section_to_json(settings, section, folder)));
}

}  // namespace ghostphase
