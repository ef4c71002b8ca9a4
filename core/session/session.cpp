#include "core/session/session.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <nlohmann/json.hpp>

#include "core/base/calendar.hpp"
#include "core/base/system_file.hpp"
#include "core/base/text_encoding.hpp"
#include "core/formats/table.hpp"
#include "core/measurement/recipe.hpp"
#include "core/session/catalogue.hpp"
#include "core/session/counts_csv.hpp"
#include "core/session/layout.hpp"
#include "core/session/pauses.hpp"
#include "core/session/response_file.hpp"
#include "core/session/row_order.hpp"
#include "core/session/session_json.hpp"
#include "core/settings/settings_file.hpp"

namespace ghostphase {
namespace {

bool is_there(const Path& path) {
    std::error_code unreadable;
    return std::filesystem::exists(path, unreadable);
}

void read_records(const Path& file, std::size_t rows_written, ScanData& data,
                  std::vector<std::string>& warnings) {
    CountsCsv counts = parse_counts_csv(read_file(file, largest_counts_bytes), to_utf8(file));
    warnings.insert(warnings.end(), counts.warnings.begin(), counts.warnings.end());
    if (!counts.torn_end.empty() && !is_being_written(file.parent_path())) {
        warnings.push_back(
            fmt::format("{}: it is cut off or damaged after {} measurements. The {} bytes that "
                        "follow are left out.",
                        to_utf8(file), counts.records.size(), counts.torn_end.size()));
    }
    data.records = std::move(counts.records);
    data.blank_rows = std::move(counts.blank_rows);
    std::ranges::move(
        restore_row_order(data, counts.torn_end.empty() ? rows_written : 0, to_utf8(file)),
        std::back_inserter(warnings));
}

RealImage read_reference(const Path& file, int size) {
    const Table table = parse_table(read_file(file, 64 << 20), to_utf8(file));
    if (table.rows() != size || table.columns() != size) {
        throw InputError(fmt::format(
            "{}: it has {} × {} values, but the scan is {} × {}. Restore the session's own file.",
            to_utf8(file), table.rows(), table.columns(), size, size));
    }
    RealImage phase_rad(size, size);
    for (int row = 0; row < size; ++row) {
        for (int column = 0; column < size; ++column) {
            phase_rad(row, column) = table.number(row, column);
        }
    }
    return phase_rad;
}

/// After the records: a running scan writes each reference before the first row that uses it.
void read_references(const Path& folder, ScanData& data) {
    while (is_there(reference_file(folder, data.references.size()))) {
        data.references.push_back(std::make_shared<const RealImage>(
            read_reference(reference_file(folder, data.references.size()), data.masks.size)));
    }
}

void check_records(const Path& file, const ScanData& data) {
    for (std::size_t place = 0; place < data.records.size(); ++place) {
        const Measurement& measurement = data.records[place].measurement;
        const std::size_t index = row_index(data.records, place);
        if (data.masks.family == MaskFamily::hadamard &&
            measurement.mask >= data.masks.pixel_count()) {
            throw InputError(fmt::format(
                "{}: measurement {} names mask {}, but a scan of size {} has only {}. Check the "
                "size.",
                to_utf8(file), index, measurement.mask, data.masks.size, data.masks.pixel_count()));
        }
        if (static_cast<std::size_t>(measurement.reference) >= data.references.size()) {
            throw InputError(fmt::format(
                "{}: measurement {} needs {}, which is missing. Copy the whole session folder.",
                to_utf8(file), index,
                to_utf8(reference_file(file.parent_path(), data.references.size()))));
        }
    }
}

nlohmann::ordered_json read_description(const Path& folder) {
    if (!is_session(folder)) {
        throw InputError(
            fmt::format("{}: there is no session.json here. Name the folder that a scan wrote.",
                        to_utf8(folder)));
    }
    return read_json_file(info_file(folder));
}

/// Changes session.json while no scan can.
void amend_description(const Path& folder, std::string_view what,
                       const std::function<void(nlohmann::ordered_json&)>& change) {
    read_session_info(folder);  // refuses a damaged or a newer session
    const SystemFile lock(counts_file(folder));
    if (!lock.lock_soon()) {
        throw InputError(
            fmt::format("{}: a scan is writing this session. Change its {} when it has ended.",
                        to_utf8(folder), what));
    }
    nlohmann::ordered_json json = read_json_file(info_file(folder));
    change(json);
    replace_file(info_file(folder), format_session_json(json, folder));
}

}  // namespace

bool is_session(const Path& folder) {
    return is_there(info_file(folder));
}

bool is_being_written(const Path& folder) {
    return is_locked(counts_file(folder));
}

void refuse_as_being_written(const Path& folder) {
    throw InputError(to_utf8(folder) +
                     ": another program is writing this session. Wait for it, or stop it.");
}

SessionInfo read_session_info(const Path& folder, const std::shared_ptr<const Schema>& schema) {
    return session_from_json(read_description(folder), folder, schema);
}

Session read_session(const Path& folder, const std::shared_ptr<const Schema>& schema) {
    const nlohmann::ordered_json description = read_description(folder);
    Session session{.info = session_from_json(description, folder, schema)};
    session.data.masks = read_mask_set(session.info.settings);
    session.data.by_hand = session.info.by_hand;
    read_records(counts_file(folder), rows_written(description), session.data, session.warnings);
    read_pauses(folder, description, session.data.records);
    read_references(folder, session.data);
    read_responses(folder, session.data);
    check_records(counts_file(folder), session.data);
    return session;
}

bool is_counts_file(const Path& file) {
    std::string start = decode_text(read_file_start(file, 4096));
    std::ranges::transform(start, start.begin(), [](unsigned char c) { return std::tolower(c); });
    return std::ranges::all_of(
        std::array{"mask", "alpha", "beta", "phi", "coincidences"},
        [&](const char* name) { return start.find(name) != std::string::npos; });
}

ScanData read_counts_file(const Path& file, std::optional<int> size,
                          std::vector<std::string>& warnings) {
    ScanData data;
    read_records(file, 0, data, warnings);
    // A scan with other masks, or one that stopped early, cannot be told from the counts alone.
    int smallest = 2;
    for (const Record& record : data.records) {
        while (smallest < largest_hadamard_size && record.measurement.mask >= smallest * smallest) {
            smallest *= 2;
        }
    }
    Settings settings(core_schema());
    settings.set("scan.size", size.value_or(smallest));
    data.masks = read_mask_set(settings);
    warnings.push_back(fmt::format(
        "{0}: without its session.json, the masks are taken to be {1} × {1} Hadamard masks.",
        to_utf8(file), data.masks.size));
    read_references(file.parent_path(), data);
    check_records(file, data);
    return data;
}

void save_session_notes(const Path& folder, const std::string& notes) {
    amend_description(folder, "notes", [&](auto& json) { json["notes"] = notes; });
}

void rename_session(const Path& folder, const std::string& name) {
    amend_description(folder, "name", [&](auto& json) { json["scan"]["name"] = name; });
}

void save_hand_choices(const Path& folder, const HandChoices& choices) {
    amend_description(folder, "rows", [&](auto& json) { set_hand_choices(json, choices); });
}

Path new_session_folder(const Path& parent) {
    const std::string name = local_now("%Y-%m-%d_%H%M%S");
    Path folder = parent / name;
    for (int suffix = 2; is_there(folder); ++suffix) {
        folder = parent / fmt::format("{}_{}", name, suffix);
    }
    return folder;
}

}  // namespace ghostphase
