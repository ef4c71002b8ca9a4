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

void CalibrationReport::save(const Calibration& calibration) {
    const Path out = *arguments_.path("--out");
    if (written_.empty()) {
        keep_unread_bench(arguments_, out, warnings_);
    }
    written_.clear();
    applied_ = given_;
    for (const Path& table : apply_calibration(applied_, calibration, out)) {
        written_.push_back(to_utf8(out.parent_path() / table.filename()));
    }
    save_settings_file(applied_, "bench", out);
    written_.push_back(to_utf8(out));
}

ExitStatus CalibrationReport::finish(const CalibrationOutcome& outcome) {
    const Calibration& calibration = outcome.calibration;
    std::string summary = calibration.summary;
    if (calibration.found) {
        save(calibration);
    } else {
        summary += "\nNo bench file was written.";
    }
    for (const std::string& file : written_) {
        summary += "\nWrote " + file;
    }
    warnings_.insert(warnings_.begin(), calibration.warnings.begin(), calibration.warnings.end());
    nlohmann::ordered_json json = calibration_to_json(outcome, applied_);
    json["warnings"] = warnings_;
    json["files"] = written_;
    print_warnings(warnings_);
    print_report(arguments_, summary, json);
    if (outcome.end == CalibrationEnd::interrupted) {
        return ExitStatus::interrupted;
    }
    return calibration.found && outcome.end == CalibrationEnd::complete ? ExitStatus::done
                                                                        : ExitStatus::fault;
}

}  // namespace ghostphase
