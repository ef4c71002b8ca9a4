#include <nlohmann/json.hpp>

#include "core/session/counts_csv.hpp"
#include "core/session/session_json.hpp"
#include "core/settings/json_text.hpp"
#include "tests/fuzz/harness.hpp"

namespace ghostphase::fuzz {
namespace {

/// session.json or counts.csv. Counts that were read must survive being written again.
void parse(std::string_view bytes) {
    if (take_choice(bytes) % 2 == 0) {
        const SessionInfo info =
            session_from_json(parse_json(std::string(bytes)), "/session", core_schema());
        require(!format_json(session_to_json(info, "/session")).empty());
        return;
    }
    const std::vector<Record> records = parse_counts_csv(std::string(bytes), "counts").records;
    std::string written(counts_header);
    for (std::size_t i = 0; i < records.size(); ++i) {
        written += format_counts_row(row_index(records, i), records[i]);
    }
    require(parse_counts_csv(written, "again").records == records);
}

}  // namespace

Harness session_harness() {
    const SessionInfo info{.settings = Settings(core_schema()),
                           .devices = {{"counter", {{"model", "A"}}}}};
    const Record record{
        1.05, {3, 1, {0.5, 0.5, -1.5}, 0, Purpose::monitor, 1}, {1, 2500, 20000, {}, 98}};
    return {"session",
            parse,
            {"0" + format_json(session_to_json(info, "/session")),
             "1" + std::string(counts_header) + format_counts_row(0, record) +
                 format_counts_row(1, record) + "2,3.",
             "1Mask;Step;Alpha;Beta;Phi_rad;Dwell_s;Coincidences\r\n0;0;0,5;0,5;0;1;77\r\n1;0;0,5;"
             "0,5;0;1;\r\n"}};
}

}  // namespace ghostphase::fuzz
