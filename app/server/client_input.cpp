#include "app/server/client_input.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "app/server/route.hpp"
#include "core/base/text.hpp"
#include "core/settings/settings_file.hpp"

namespace ghostphase {
namespace {

using Json = nlohmann::ordered_json;

std::string rows_as_csv(const std::string& key, const Json& rows) {
    std::string text;
    for (const Json& row : rows) {
        if (!row.is_array() || row.empty() || row.size() != rows.front().size() ||
            !std::ranges::all_of(row, &Json::is_number)) {
            throw InputError(key +
                             " must be a file, or rows of numbers that are all of one length.");
        }
        for (const Json& value : row) {
            text += format_number(value.get<double>()) + ',';
        }
        text.back() = '\n';
    }
    return text;
}

/// The file stays, since a queued scan needs it later. One array always gives the same file.
Path store_rows(const std::string& key, const Json& rows, const Path& data_folder) {
    const std::string text = rows_as_csv(key, rows);
    const Path folder = server_folder(data_folder) / "arrays" /
                        fmt::format("{:016x}", std::hash<std::string>()(text));
    Path file = folder / (key.substr(key.rfind('.') + 1) + ".csv");
    make_folder(folder);
    replace_file(file, text);
    return file;
}

void apply_change(Settings& settings, const std::string& key, const Json& value,
                  const Path& data_folder) {
    const SettingSpec* spec = settings.schema().find(key);
    if (spec == nullptr && value.is_object() && !value.empty()) {
        for (const auto& member : value.items()) {
            apply_change(settings, key + '.' + member.key(), member.value(), data_folder);
        }
        return;
    }
    const bool is_file = spec != nullptr && spec->type == SettingType::path;
    apply_json(settings, key,
               is_file && value.is_array() && !value.empty()
                   ? Json(to_utf8(store_rows(key, value, data_folder)))
                   : value,
               data_folder);
    // Reading a pipe or a terminal would hang the program.
    if (std::error_code error;
        is_file && settings.file(key) && is_other(*settings.file(key), error)) {
        throw InputError(fmt::format("{}: {} is not an ordinary file.", key, settings.text(key)));
    }
}

}  // namespace

Path session_inside(const Path& data_folder, const std::string& name) {
    std::error_code error;
    const Path root = weakly_canonical(absolute(data_folder), error);
    // Twice, since a ".." after a folder that does not exist can lead on to a link.
    Path place = weakly_canonical(weakly_canonical(root / to_path(name), error), error);
    if (!place.has_filename()) {
        place = place.parent_path();
    }
    const Path inner = place.lexically_relative(root);
    if (error || name.find('\0') != std::string::npos || inner.empty() || inner == "." ||
        *inner.begin() == ".." || *inner.begin() == server_folder({}) || is_symlink(place, error)) {
        throw Forbidden(fmt::format(
            "\"{}\" is not a place inside the data folder, {}. Name one that is; whoever starts "
            "the server chooses that folder.",
            excerpt(name), to_utf8(root)));
    }
    return place;
}

Settings with_client_changes(const Settings& settings, const Json& changes,
                             const Path& data_folder) {
    if (!changes.is_object()) {
        throw InputError(R"(Settings must be an object, such as {"scan.size": 32}.)");
    }
    Settings changed = settings;
    for (const auto& member : changes.items()) {
        apply_change(changed, member.key(), member.value(), data_folder);
    }
    for (const SettingSpec& spec : settings.schema().specs()) {
        if (spec.names_device && changed.value(spec.key) != settings.value(spec.key)) {
            throw Forbidden(spec.key +
                            " names a device, a program or a library, and no request can change "
                            "it. Set it where the server is started.");
        }
    }
    return changed;
}

}  // namespace ghostphase
