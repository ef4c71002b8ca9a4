#include "core/session/catalogue.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <fstream>
#include <sstream>

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/session/layout.hpp"

namespace ghostphase {
namespace {

std::string folder_name(const Path& folder) {
    std::error_code error;
    return to_utf8(std::filesystem::weakly_canonical(folder, error).filename());
}

std::string in_lower_case(std::string text) {
    std::ranges::transform(text, text.begin(), [](unsigned char c) {
        return static_cast<char>(c < 128 ? std::tolower(c) : c);
    });
    return text;
}

}  // namespace

std::string session_name(const SessionInfo& info, const Path& folder) {
    std::string name(trim(info.settings.text("scan.name")));
    std::ranges::replace_if(name, [](unsigned char c) { return c < ' '; }, ' ');
    return name.empty() ? folder_name(folder) : name;
}

std::string ListedSession::recipe() const {
    if (!info) {
        return {};
    }
    const Settings& settings = info->settings;
    const bool is_part = settings.number_list("scan.region") != std::vector<double>{0, 0, 1};
    return fmt::format("{}, {}²{}, {}", to_utf8(to_path(settings.text("scan.object")).filename()),
                       settings.integer("scan.size"), is_part ? " of a region" : "",
                       settings.text("scan.protocol"));
}

std::string ListedSession::state() const {
    if (!info) {
        return "cannot be read";
    }
    std::string kind = info->simulated ? "simulated" : "real";
    if (info->outcome == Outcome::completed) {
        return kind;
    }
    return (is_being_written(folder) ? "running, " : "unfinished, ") + kind;
}

bool ListedSession::matches(std::string_view search) const {
    const std::string text =
        in_lower_case(fmt::format("{} {} {} {} {}", name, to_utf8(folder.filename()), recipe(),
                                  state(), info ? info->start_time + ' ' + info->notes : ""));
    std::istringstream words(in_lower_case(std::string(search)));
    for (std::string word; words >> word;) {
        if (text.find(word) == std::string::npos) {
            return false;
        }
    }
    return true;
}

ListedSession list_session(const Path& folder) {
    try {
        SessionInfo info = read_session_info(folder);
        return {folder, session_name(info, folder), std::move(info)};
    } catch (const InputError& error) {
        return {.folder = folder, .name = folder_name(folder), .problem = error.what()};
    }
}

std::vector<Path> session_folders(const Path& parent) {
    std::vector<Path> folders;
    std::error_code error;
    for (const auto& entry : std::filesystem::directory_iterator(parent, error)) {
        if (is_session(entry.path())) {
            folders.push_back(std::filesystem::weakly_canonical(entry.path(), error));
        }
    }
    return folders;
}

bool is_newer(const ListedSession& first, const ListedSession& second) {
    const auto age = [](const ListedSession& session) {
        const std::string folder = to_utf8(session.folder);
        // Within one second, a folder's suffix counts up: _9 comes before _10.
        return std::tuple(session.info ? session.info->start_time : "", folder.size(), folder);
    };
    return age(first) > age(second);
}

ScanRates mean_rates(const ScanData& data) {
    ScanRates rates;
    for (const Record& record : data.records) {
        rates.dwell_s += record.counts.dwell_s;
        rates.coincidences_hz += record.counts.coincidences;
    }
    rates.coincidences_hz = rates.dwell_s > 0 ? rates.coincidences_hz / rates.dwell_s : 0;
    const auto mean_of = [&](std::optional<double> Counts::* member) {
        double counts = 0;
        double dwell_s = 0;
        for (const Record& record : data.records) {
            counts += (record.counts.*member).value_or(0);
            dwell_s += record.counts.*member ? record.counts.dwell_s : 0;
        }
        return dwell_s > 0 ? std::optional(counts / dwell_s) : std::nullopt;
    };
    rates.singles_a_hz = mean_of(&Counts::singles_a);
    rates.singles_b_hz = mean_of(&Counts::singles_b);
    rates.accidentals_hz = mean_of(&Counts::accidentals);
    return rates;
}

std::string describe_run(const SessionInfo& info, const ScanData& data) {
    const ScanRates rates = mean_rates(data);
    std::vector<std::string> lines = {
        fmt::format("Started: {}, with ghostphase {}", info.start_time, info.program_version),
        fmt::format("Outcome: {}. {}", outcome_name(info.outcome), info.outcome_reason),
        fmt::format("Counts: {}", info.simulated ? "simulated" : "real"),
        fmt::format("Measurements: {} in {}, of which {} were spent counting", data.records.size(),
                    format_duration(elapsed_s(data)), format_duration(rates.dwell_s))};
    const auto add_rate = [&](const char* name, std::optional<double> rate_hz) {
        if (rate_hz) {
            lines.push_back(fmt::format("{}: {:.1f}/s on average", name, *rate_hz));
        }
    };
    add_rate("Coincidences", rates.coincidences_hz);
    add_rate("Accidentals", rates.accidentals_hz);
    add_rate("Singles A", rates.singles_a_hz);
    add_rate("Singles B", rates.singles_b_hz);
    for (const auto& [device, identity] : info.devices) {
        std::vector<std::string> facts;
        for (const auto& [key, value] : identity) {
            facts.push_back(fmt::format("{} {}", key, value));
        }
        lines.push_back(fmt::format("{}: {}", device, join(facts)));
    }
    return join(lines, "\n");
}

std::string list_settings(const Settings& settings) {
    std::vector<std::string> lines;
    for (const SettingSpec& spec : settings.schema().specs()) {
        if (settings.is_given(spec.key)) {
            lines.push_back(spec.key + " = " + describe_value(settings.value(spec.key)));
        }
    }
    return join(lines, "\n");
}

std::string read_log_end(const Path& folder) {
    constexpr std::streamoff most_bytes = 1 << 20;
    std::ifstream file(log_file(folder), std::ios::binary | std::ios::ate);
    const std::streamoff size = file ? std::streamoff(file.tellg()) : 0;
    std::string text(std::clamp<std::streamoff>(size, 0, most_bytes), '\0');
    file.seekg(size - std::ssize(text));
    text.resize(file.read(text.data(), std::ssize(text)).gcount());
    return text;
}

}  // namespace ghostphase
