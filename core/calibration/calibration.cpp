#include "core/calibration/calibration.hpp"

#include <algorithm>

#include "core/base/text.hpp"
#include "core/bench/bench_settings.hpp"
#include "core/calibration/sweeper.hpp"
#include "core/holograms/phase_table.hpp"
#include "core/holograms/slm_settings.hpp"
#include "core/measurement/response.hpp"

namespace ghostphase {
namespace {

constexpr std::string_view mode_key = "bench.simulator.mode";

bool is_ideal_simulation(const Settings& settings) {
    return settings.schema().find(mode_key) != nullptr && settings.text(mode_key) == "ideal" &&
           is_simulated(settings);
}

}  // namespace

Settings settings_for_calibration(Settings settings) {
    if (is_ideal_simulation(settings)) {
        settings.set(mode_key, std::string("optical"));
    }
    return settings;
}

Calibration conclude(Calibration report, const Settings& settings, const Progress& progress) {
    report.summary = std::string(trim(report.summary));
    if (is_ideal_simulation(settings)) {
        report.summary =
            "The ideal simulated bench has no beam or panel to measure, so its optical mode was "
            "used.\n" +
            report.summary;
    }
    if (!report.found) {
        report.changes.clear();
        report.phase_tables.clear();
    }
    const bool renews_response = std::ranges::any_of(report.changes, [](const auto& change) {
        return is_below(change.first, "bench.response");
    });
    if (report.found && !renews_response && read_response(settings)) {
        report.warnings.emplace_back(outdated_response_warning);
    }
    progress.report(1);
    return report;
}

std::vector<Path> apply_calibration(Settings& settings, const Calibration& calibration,
                                    const Path& bench_file) {
    Settings changed = settings;
    for (const auto& [key, value] : calibration.changes) {
        changed.set(key, value);
    }
    std::vector<Path> files;
    for (const auto& [arm, phase_by_grey_rad, is_needed] : calibration.phase_tables) {
        Path file = std::filesystem::absolute(bench_file);
        file.replace_extension(result_name(arm, "phase.csv"));
        make_folder(file.parent_path());
        write_phase_table(file, phase_by_grey_rad);
        if (is_needed) {
            changed.set(slm_key(arm) + ".lut", to_utf8(file));
        }
        files.push_back(file);
    }
    settings = std::move(changed);
    return files;
}

}  // namespace ghostphase
