#include "app/calibration_report.hpp"

#include <nlohmann/json.hpp>

#include "app/console.hpp"
#include "core/lab/calibration_json.hpp"
#include "core/settings/json_text.hpp"
#include "core/settings/settings_file.hpp"

namespace ghostphase {
namespace {

/// Forgetting --bench would otherwise replace a lab's bench by the defaults.
void keep_unread_bench(const Arguments& arguments, const Path& out,
                       std::vector<std::string>& warnings) {
    std::error_code error;
    if (arguments.has("--bench") || !is_regular_file(out, error)) {
        return;
    }
    const std::string old_text = read_file(out, largest_json_bytes);
    Path copy = Path(out) += ".old";
    for (int number = 2; exists(copy, error); ++number) {
        copy = Path(out) += ".old" + std::to_string(number);
    }
    replace_file(copy, old_text);
    warnings.push_back(to_utf8(out) + " was replaced without being read, and is kept as " +
                       to_utf8(copy) + ". To build on a bench file, name it with --bench too.");
}

}  // namespace

ExitStatus finish_calibration(const Arguments& arguments, Settings settings,
                              const CalibrationOutcome& outcome) {
    const Calibration& calibration = outcome.calibration;
    std::string summary = calibration.summary;
    std::vector<std::string> warnings = calibration.warnings;
    std::vector<std::string> written;
    if (calibration.found) {
        const Path out = *arguments.path("--out");
        keep_unread_bench(arguments, out, warnings);
        for (const Path& table : apply_calibration(settings, calibration, out)) {
            written.push_back(to_utf8(out.parent_path() / table.filename()));
        }
        save_settings_file(settings, "bench", out);
        written.push_back(to_utf8(out));
    } else {
        summary += "\nNo bench file was written.";
    }
    for (const std::string& file : written) {
        summary += "\nWrote " + file;
    }
    nlohmann::ordered_json json = calibration_to_json(outcome, settings);
    json["warnings"] = warnings;
    json["files"] = written;
    print_warnings(warnings);
    print_report(arguments, summary, json);
    return calibration.found ? ExitStatus::done : ExitStatus::fault;
}

}  // namespace ghostphase
