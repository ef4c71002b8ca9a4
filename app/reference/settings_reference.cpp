#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "app/reference/reference.hpp"
#include "core/base/text.hpp"
#include "core/settings/json_text.hpp"
#include "core/settings/settings_file.hpp"

namespace ghostphase {
namespace {

using Json = nlohmann::ordered_json;

constexpr std::string_view introduction = R"(# Settings

A **bench** file describes the hardware and stays with the computer. A **scan** file is a recipe
to share: nothing in it can load a library or start a command. Both are JSON, may hold comments
and trailing commas, and may leave any key out. Paths are relative to the file.

Dots mean nesting, and a file leaves out its own first word. These two are the same:

    --set scan.size=32 --set scan.masks.order=sequency
    --scan FILE, which holds {"size": 32, "masks": {"order": "sequency"}}

`--set` wins over the files, and the value `null` goes back to the default. `config/scans` and
`config/benches` hold examples, and `config/schemas` the JSON Schemas for an editor. Keys below
`slm_a` are the same below `slm_b`.

Case and the blanks around a name do not count. A number may stand in quotes and end in the
setting's own unit, and `yes`, `no`, `on` and `off` serve for true and false.
)";

/// The heading that a key stands under: "scan", "bench" or a part of the bench.
std::string group_of(const std::string& key) {
    const std::size_t second_dot = key.find('.', key.find('.') + 1);
    return key.substr(0, key.starts_with("bench") && second_dot != std::string::npos
                             ? second_dot
                             : key.find('.'));
}

std::string table_row(const SettingSpec& spec) {
    const bool is_rare =
        !spec.drivers.empty() && spec.driver_ranges.empty() && spec.drivers.size() < 8;
    const std::string drivers = is_rare ? " For " + join(spec.drivers) + "." : "";
    return fmt::format(
        "| `{}` | {} | {} | {} |\n", spec.key,
        spec.default_value.index() == 0 ? "" : '`' + describe_value(spec.default_value) + '`',
        markdown_cell(describe_allowed(spec)), markdown_cell(spec.help + drivers));
}

/// A row for each counter driver, and a column for each setting in which they differ.
std::string driver_table(const Schema& schema) {
    std::vector<SettingSpec> shared = schema.specs();
    std::erase_if(shared, [](const SettingSpec& spec) { return spec.driver_ranges.empty(); });
    std::string table =
        "\nEach driver has its own range and, in brackets, default:\n\n| `driver` |";
    std::string rule = "\n|---|";
    for (const SettingSpec& spec : shared) {
        table += fmt::format(" `{}` |", spec.key.substr(spec.key.rfind('.') + 1));
        rule += "---|";
    }
    table += rule;
    for (const std::string& driver : schema.at("bench.counter.driver").choices) {
        std::string row;
        for (const SettingSpec& spec : shared) {
            const SettingSpec own = for_driver(spec, driver);
            if (std::ranges::count(spec.drivers, driver) > 0) {
                row += own.minimum == own.maximum
                           ? fmt::format(" {:g}", own.minimum)
                           : fmt::format(" {:g} to {:g}", own.minimum, own.maximum);
                if (own.default_value.index() != 0 && own.minimum != own.maximum) {
                    row += " (" + describe_value(own.default_value) + ")";
                }
            }
            row += " |";
        }
        if (row.find_first_not_of(" |") != std::string::npos) {
            table += fmt::format("\n| `{}` |{}", driver, row);
        }
    }
    return table + '\n';
}

Json number_schema(const SettingSpec& spec, const char* type) {
    Json json = {{"type", type}};
    if (std::isfinite(spec.minimum)) {
        json["minimum"] = value_to_json(spec.minimum);
    }
    if (std::isfinite(spec.maximum)) {
        json["maximum"] = value_to_json(spec.maximum);
    }
    return json;
}

Json type_schema(const SettingSpec& spec) {
    switch (spec.type) {
        case SettingType::flag:
            return {{"type", "boolean"}};
        case SettingType::integer:
            return number_schema(spec, "integer");
        case SettingType::number:
            return number_schema(spec, "number");
        case SettingType::text:
            return {{"type", "string"}};
        case SettingType::path:
            return {{"type", "string"}, {"examples", spec.choices}};
        case SettingType::choice:
            return {{"enum", spec.choices}};
        case SettingType::integer_pair:
            return {{"type", "array"},
                    {"items", number_schema(spec, "integer")},
                    {"minItems", 2},
                    {"maxItems", 2}};
        case SettingType::number_list:
            return {{"type", "array"}, {"items", number_schema(spec, "number")}};
        case SettingType::text_list:
            return {{"type", "array"}, {"items", {{"type", "string"}}}};
    }
    return {};
}

Json section_schema(const Schema& schema, const std::string& section) {
    Json members = Json::object();
    for (const SettingSpec& spec : schema.specs()) {
        if (!is_below(spec.key, section)) {
            continue;
        }
        const std::string key = spec.key.substr(0, spec.key.find('.', section.size() + 1));
        Json& member = members[key.substr(section.size() + 1)];
        if (key == spec.key) {
            member = type_schema(spec);
            member["description"] = spec.help;
            if (spec.default_value.index() != 0) {
                member["default"] = value_to_json(spec.default_value);
            }
        } else if (member.is_null()) {
            member = section_schema(schema, key);
        }
    }
    return {{"type", "object"}, {"additionalProperties", false}, {"properties", members}};
}

}  // namespace

std::string markdown_cell(std::string_view text) {
    std::string cell;
    for (const char letter : text) {
        if (letter == '|' || letter == '<' || letter == '*') {
            cell += '\\';
        }
        cell += letter;
    }
    return cell;
}

std::string settings_page(const Schema& schema) {
    std::vector<std::string> groups;
    std::map<std::string, std::string> rows;
    for (const SettingSpec& spec : schema.specs()) {
        if (spec.key.find(".slm_b.") == std::string::npos) {
            if (!rows.contains(group_of(spec.key))) {
                groups.push_back(group_of(spec.key));
            }
            rows[group_of(spec.key)] += table_row(spec);
        }
    }
    std::string page = fmt::format("{}{}", generated_note, introduction);
    for (const std::string& group : groups) {
        page += fmt::format("\n## {}\n\n| Key | Default | Value | Meaning |\n|---|---|---|---|\n{}",
                            group, rows[group]);
        if (group == "bench.counter") {
            page += driver_table(schema);
        }
    }
    return page;
}

std::string json_schema(const Schema& schema, const std::string& section) {
    Json json = {{"$schema", "http://json-schema.org/draft-07/schema#"},
                 {"title", "A ghostphase " + section + " file"}};
    json.update(section_schema(schema, section));
    json["properties"]["$schema"] = {{"type", "string"}};
    return format_json(json);
}

}  // namespace ghostphase
