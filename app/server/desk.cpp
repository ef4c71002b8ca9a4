#include "app/server/desk.hpp"

#include <fmt/core.h>

#include "app/server/route.hpp"
#include "core/base/version.hpp"
#include "core/bench/bench_settings.hpp"
#include "core/judging/verdict.hpp"
#include "core/lab/calibration_json.hpp"
#include "core/settings/settings_file.hpp"

namespace ghostphase {

using Json = nlohmann::ordered_json;

Desk::Desk(Lab& lab, PostToMainThread post, const Settings& given)
    : lab_(lab),
      post_(std::move(post)),
      recipe_(given),
      scan_number_(lab.scans.has_scan() ? 1 : 0),
      calibration_number_(lab.calibrations.kind() != nullptr ? 1 : 0) {
    subscriptions_ = {
        lab.scans.started.add([this] { ++scan_number_; }),
        lab.keeper.opened.add([this](const auto& warnings) { bench_warnings_ = warnings; }),
        lab.calibrations.started.add([this] { ++calibration_number_; }),
        lab.scans.finished.add([this] {
            constexpr int remembered_scans = 1000;
            ended_scans_[scan_number_] = present_scan();
            ended_scans_.erase(scan_number_ - remembered_scans);
        })};
}

Settings Desk::settings() const {
    Settings settings = lab_.settings();
    settings.take_section("scan", recipe_);
    return settings;
}

void Desk::set_settings(const Settings& settings) {
    recipe_ = settings;
    Settings shared = lab_.settings();
    shared.take_section("bench", settings);
    if (section_to_json(shared, "bench") != section_to_json(lab_.settings(), "bench")) {
        lab_.set_settings(std::move(shared));
    }
}

Json Desk::status() const {
    const bool scans = lab_.scans.is_active();
    return {{"program_version", program_version()},
            {"data_folder", to_utf8(lab_.sessions_folder)},
            {"simulated", is_simulated(scans ? lab_.scans.settings() : lab_.settings())},
            {"job", scans                           ? "scan"
                    : lab_.calibrations.is_active() ? "calibration"
                    : lab_.measurer.is_active()     ? "measurement"
                                                    : "none"},
            {"scan", present_scan()},
            {"calibration", calibration_status()},
            {"queue",
             {{"is_on", lab_.queue.is_on()},
              {"length", lab_.queue.entries().size()},
              {"obstacle", lab_.queue.obstacle()}}}};
}

Json Desk::scan_status(int number) const {
    if (number == scan_number_ && number > 0) {
        return present_scan();
    }
    if (!ended_scans_.contains(number)) {
        throw NotFound(fmt::format("There is no scan number {}.", number));
    }
    return ended_scans_.at(number);
}

Json Desk::new_scan_status() const {
    Json status = present_scan();
    status["bench_warnings"] = lab_.scans.is_measuring() ? Json(bench_warnings_) : Json::array();
    return status;
}

Json Desk::present_scan() const {
    const ScanRunner& scans = lab_.scans;
    if (!scans.has_scan()) {
        return nullptr;
    }
    const ScanStatus status = scans.status();
    const auto picture = scans.picture();
    const bool has_error = picture && picture->estimated_error_rad;
    return {{"number", scan_number_},
            {"session", to_utf8(absolute(scans.folder()))},
            {"notes", scans.notes()},
            {"size", scans.settings().integer("scan.size")},
            {"protocol", scans.settings().text("scan.protocol")},
            {"state", state_name(status.state)},
            {"is_active", scans.is_active()},
            {"message", status.message},
            {"measurements_done", status.measurements_done},
            {"measurements_planned", status.measurements_planned},
            {"elapsed_s", status.elapsed_s},
            {"remaining_s", status.remaining_s},
            {"remaining_real_s", status.remaining_real_s},
            {"estimated_error_rad", has_error ? Json(*picture->estimated_error_rad) : Json()},
            {"verdict", picture && picture->verdict ? picture->verdict->line : ""},
            {"warnings", picture ? picture->warnings : std::vector<std::string>()},
            {"has_result", scans.written_result() != nullptr},
            {"result_error", message_of(scans.result_failure())}};
}

Json Desk::calibration_status() const {
    const CalibrationRunner& runner = lab_.calibrations;
    if (runner.kind() == nullptr) {
        return nullptr;
    }
    Json outcome;
    if (runner.outcome()) {
        Settings applied = lab_.settings();
        for (const auto& [key, value] : runner.outcome()->calibration.changes) {
            applied.set(key, value);
        }
        outcome = calibration_to_json(*runner.outcome(), applied);
    }
    return {{"number", calibration_number_},
            {"name", runner.kind()->name},
            {"is_active", runner.is_active()},
            {"share_done", runner.share_done()},
            {"was_stopped", was_cancelled(runner.failure())},
            {"error", message_of(runner.failure())},
            {"outcome", outcome}};
}

}  // namespace ghostphase
