#include "core/lab/calibration_json.hpp"

#include <nlohmann/json.hpp>

#include "core/settings/settings_file.hpp"

namespace ghostphase {

nlohmann::ordered_json calibration_to_json(const CalibrationOutcome& outcome,
                                           const Settings& applied) {
    const Calibration& calibration = outcome.calibration;
    nlohmann::ordered_json json{
        {"found", calibration.found},
        {"complete", calibration.found && outcome.end == CalibrationEnd::complete},
        {"verdict", calibration.summary},
        {"warnings", calibration.warnings},
        {"changes", nlohmann::ordered_json::object()},
        {"results", nlohmann::ordered_json::object()},
        {"bench_time_s", outcome.bench_time_s}};
    for (const auto& change : calibration.changes) {
        json["changes"][change.first] = value_to_json(applied.value(change.first));
    }
    for (const auto& [name, result] : calibration.results) {
        json["results"][name] = {{"value", result.value}, {"uncertainty", result.uncertainty}};
    }
    if (outcome.delay && outcome.delay->pump_rate_hz) {
        json["pump_rate_hz"] = *outcome.delay->pump_rate_hz;
    }
    if (outcome.delay && outcome.delay->peak) {
        const DelayPeak& peak = *outcome.delay->peak;
        json["delay_ps"] = peak.delay_ps;
        if (peak.window_ps) {
            json["window_ps"] = *peak.window_ps;
        }
        json["pairs"] = peak.pairs;
        json["accidentals"] = peak.accidentals;
    }
    return json;
}

}  // namespace ghostphase
