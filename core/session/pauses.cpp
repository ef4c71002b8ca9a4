#include "core/session/pauses.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <map>
#include <nlohmann/json.hpp>

#include "core/base/system_file.hpp"
#include "core/base/text.hpp"
#include "core/session/layout.hpp"

namespace ghostphase {
namespace {

/// The number of seconds since 1970 of "2026-03-01T22:15:30Z".
std::optional<double> utc_seconds(const nlohmann::ordered_json& holder, const char* key) {
    const auto stamp = holder.find(key);
    const std::string text =
        stamp != holder.end() && stamp->is_string() ? stamp->get<std::string>() : "";
    if (text.size() < std::string_view("2026-03-01T22:15:30").size()) {
        return std::nullopt;
    }
    const auto field = [&](std::size_t first, std::size_t length = 2) {
        const double value = parse_number(text.substr(first, length)).value_or(0);
        return static_cast<int>(std::clamp(value, 0.0, 9999.0));
    };
    const auto date = std::chrono::year(field(0, 4)) / field(5) / field(8);
    if (!date.ok()) {
        return std::nullopt;
    }
    const auto days = static_cast<double>(std::chrono::sys_days(date).time_since_epoch().count());
    return ((days * 24 + field(11)) * 60 + field(14)) * 60 + field(17);
}

/// The file only adds detail, so a line that cannot be read is passed over.
std::map<double, double> listed_gaps_s(const Path& session) {
    std::map<double, double> gaps_s;
    std::error_code error;
    constexpr std::uintmax_t largest_bytes = 64 << 20;
    const std::uintmax_t size_bytes = file_size(pauses_file(session), error);
    const std::string text =
        error ? "" : read_file_start(pauses_file(session), std::min(size_bytes, largest_bytes));
    for (std::string_view rest = text; !rest.empty();) {
        const std::string_view line = rest.substr(0, rest.find('\n'));
        rest.remove_prefix(std::min(line.size() + 1, rest.size()));
        const std::size_t comma = line.find_first_of(",;\t");
        const auto index = parse_number(trim(line.substr(0, comma)));
        if (index && comma != std::string_view::npos) {
            gaps_s[*index] = parse_number(trim(line.substr(comma + 1))).value_or(0);
        }
    }
    return gaps_s;
}

}  // namespace

void append_pause(const Path& session, std::size_t index, double gap_s) {
    SystemFile file(pauses_file(session));
    file.append(fmt::format("{}{},{}\n", file.size_bytes() == 0 ? "index,gap_s\n" : "", index,
                            format_number(gap_s)));
}

void read_pauses(const Path& session, const nlohmann::ordered_json& description,
                 std::span<Record> records) {
    const auto place_of = [&](double index) {
        return std::ranges::partition_point(records, [&](const Record& record) {
            return static_cast<double>(row_index(records, &record - records.data())) < index;
        });
    };
    for (const auto& [index, gap_s] : listed_gaps_s(session)) {
        if (const auto record = place_of(index); record != records.end()) {
            record->gap_s = std::max({record->gap_s, gap_s, least_gap_s});
        }
    }
    const auto resumes = description.find("resumes");
    if (resumes == description.end() || !resumes->is_array()) {
        return;
    }
    std::optional<double> run_start_s = utc_seconds(description, "start_time");
    auto run = records.begin();
    for (const auto& resume : *resumes) {
        const auto first_index = resume.find("first_index");
        if (first_index == resume.end() || !first_index->is_number()) {
            continue;
        }
        const auto next = place_of(first_index->get<double>());
        const std::optional<double> start_s = utc_seconds(resume, "time");
        if (next != records.begin() && next != records.end() && next >= run) {
            // What the calendar has run on by, less what the run before can account for.
            double gap_s = start_s && run_start_s ? *start_s - *run_start_s : 0;
            gap_s -= (next - 1)->time_s - (run == records.begin() ? 0 : (run - 1)->time_s);
            for (auto record = run + 1; record < next; ++record) {
                gap_s -= record->gap_s;
            }
            next->gap_s += std::max(gap_s, least_gap_s);
        }
        run = next;
        run_start_s = start_s;
    }
}

}  // namespace ghostphase
