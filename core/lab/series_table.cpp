#include "core/lab/series_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/analysis/analysis_files.hpp"
#include "core/analysis/analyst.hpp"
#include "core/analysis/saved_analysis.hpp"
#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/formats/csv_cell.hpp"
#include "core/session/catalogue.hpp"
#include "core/session/layout.hpp"
#include "core/settings/json_text.hpp"
#include "core/settings/settings_file.hpp"

namespace ghostphase {
namespace {

using TableRow = nlohmann::ordered_json;

/// The session also gets the analysis as its own, so that Review shows what was measured.
void add_area_figures(TableRow& row, const SharedSource& source, const Path& analysis_path,
                      const LabServices& services, const std::stop_token& stop) {
    SavedAnalysis saved = read_analysis(analysis_path);
    saved.second.clear();
    saved.more.clear();
    save_analysis(analysis_file(source->folder), saved);
    AnalysisRequest request{.main = source, .choices = saved.choices};
    if (!saved.flat.empty()) {
        request.flat = std::make_shared<Source>(read_source(saved.flat, services.schema));
    }
    const TableRow areas = areas_to_json(Analyst(*services.codecs).work_out(request, stop));
    for (std::size_t i = 0; i < areas.size(); ++i) {
        for (const auto& [key, value] : areas[i].items()) {
            const bool is_zero_by_definition =
                i == 0 && (key.ends_with("_rad") || key.ends_with("_nm"));
            if (!value.is_number_integer() && !is_zero_by_definition) {
                row[fmt::format("area{}_{}", i + 1, key)] = value;
            }
        }
    }
}

/// What was found on a complete session. It is kept beside its result, since it may take long.
TableRow session_figures(const Path& folder, const Series& series, const LabServices& services,
                         const std::stop_token& stop) {
    const Path kept = result_folder(folder) / "series_row.json";
    const std::string measured_by = read_file_start(series.analysis, largest_json_bytes);
    if (std::error_code error;
        exists(kept, error) &&
        last_write_time(kept, error) >= last_write_time(counts_file(folder), error)) {
        if (const TableRow earlier = read_json_file(kept);
            earlier.value("analysis", "") == measured_by) {
            return earlier.value("row", TableRow::object());
        }
    }
    const auto source = std::make_shared<const Source>(read_source(folder, services.schema));
    const TableRow summary = read_json_file(result_folder(folder) / "summary.json");
    TableRow row = {{"measurements", source->data.records.size()},
                    {"bench_time_s", elapsed_s(source->data)},
                    {"coincidences_hz", mean_rates(source->data).coincidences_hz},
                    {"estimated_error_rad", summary.value("estimated_error_rad", TableRow())},
                    {"phase_error_rad", summary.value("phase_error_rad", TableRow())},
                    {"warnings", summary.value("warnings", TableRow()).size()}};
    if (!series.analysis.empty()) {
        add_area_figures(row, source, series.analysis, services, stop);
    }
    replace_file(kept, format_json({{"analysis", measured_by}, {"row", row}}));
    return row;
}

TableRow row_of_scan(const Series& series, int index, const LabServices& services,
                     const std::stop_token& stop) {
    const Path folder = series.folder(index);
    TableRow row = {{"session", to_utf8(folder.filename())}};
    const std::vector<SettingValue> values = series.values(index);
    for (std::size_t i = 0; i < values.size(); ++i) {
        row[series.axes[i].key] = value_to_json(values[i]);
    }
    row["repeat"] = index / series.combinations() + 1;
    row["outcome"] = "not taken";
    try {
        if (is_session(folder)) {
            const Outcome outcome = read_session_info(folder).outcome;
            row["outcome"] = outcome_name(outcome);
            if (outcome == Outcome::completed && exists(result_folder(folder) / "summary.json")) {
                row.update(session_figures(folder, series, services, stop));
            }
        }
    } catch (const InputError& error) {
        row["problem"] = error.what();
    }
    return row;
}

/// The heading, and each row's values in its order; null where a row has none.
std::vector<std::vector<TableRow>> as_grid(const TableRow& rows) {
    std::vector<std::vector<TableRow>> grid(1);
    for (const TableRow& row : rows) {
        for (const auto& entry : row.items()) {
            if (std::ranges::count(grid[0], TableRow(entry.key())) == 0) {
                grid[0].emplace_back(entry.key());
            }
        }
    }
    for (const TableRow& row : rows) {
        std::vector<TableRow> cells;
        for (const TableRow& key : grid[0]) {
            cells.push_back(row.value(key.get<std::string>(), TableRow()));
        }
        grid.push_back(std::move(cells));
    }
    return grid;
}

std::string cell_text(const TableRow& cell) {
    if (cell.is_string()) {
        return cell.get<std::string>();
    }
    return cell.is_null() ? "" : cell.dump();
}

}  // namespace

std::vector<std::vector<std::string>> SeriesTable::as_text() const {
    std::vector<std::vector<std::string>> text;
    for (const auto& cells : as_grid(*rows)) {
        std::vector<std::string>& line = text.emplace_back();
        for (const TableRow& cell : cells) {
            line.push_back(cell.is_number_float() ? fmt::format("{:.5g}", cell.get<double>())
                                                  : cell_text(cell));
        }
    }
    return text;
}

SeriesTable write_series_table(const Series& series, const LabServices& services,
                               const std::stop_token& stop) {
    auto rows = std::make_shared<TableRow>(TableRow::array());
    for (int index = 0; index < series.size(); ++index) {
        throw_if_stopped(stop);
        rows->push_back(row_of_scan(series, index, services, stop));
    }
    std::string csv;
    for (const auto& cells : as_grid(*rows)) {
        std::vector<std::string> line;
        for (const TableRow& cell : cells) {
            const bool is_text = (cell.is_string() || cell.is_array()) && !csv.empty();
            line.push_back(is_text ? csv_text_cell(cell_text(cell)) : cell_text(cell));
        }
        csv += join(line, ",") + '\n';
    }
    make_folder(series.table_file().parent_path());
    replace_file(series.table_file(), csv);
    return {rows};
}

}  // namespace ghostphase
