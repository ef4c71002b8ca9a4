#include <fmt/core.h>

#include "app/server/client_input.hpp"
#include "app/server/desk.hpp"
#include "app/server/route.hpp"
#include "core/base/text.hpp"
#include "core/formats/npy.hpp"
#include "core/settings/settings_file.hpp"

namespace ghostphase {
namespace {

using Json = nlohmann::ordered_json;

Reply report_status(Desk& desk, const Request& /*request*/) {
    return json_reply(desk.ask([&] { return desk.status(); }));
}

Reply stop_everything(Desk& desk, const Request& /*request*/) {
    return json_reply(desk.ask([&] {
        Lab& lab = desk.lab();
        lab.queue.set_on(false);
        lab.scans.stop();
        lab.calibrations.stop();
        lab.measurer.stop();
        return desk.status();
    }));
}

Reply report_settings(Desk& desk, const Request& /*request*/) {
    const Settings settings = desk.ask([&] { return desk.settings(); });
    return json_reply({{"bench", section_to_json(settings, "bench")},
                       {"scan", section_to_json(settings, "scan")}});
}

Reply change_settings(Desk& desk, const Request& request) {
    const Json changes = request.json();
    desk.ask([&] {
        desk.set_settings(
            with_client_changes(desk.settings(), changes, desk.lab().sessions_folder));
    });
    return report_settings(desk, request);
}

Reply list_calibrations(Desk& /*desk*/, const Request& /*request*/) {
    Json kinds = Json::array();
    for (const CalibrationKind& kind : calibration_kinds()) {
        Json options = Json::object();
        for (const SettingSpec& spec : kind.options) {
            options[spec.key] = spec.help;
        }
        kinds.push_back({{"name", kind.name}, {"help", kind.help}, {"options", options}});
    }
    return json_reply({{"calibrations", kinds}});
}

Reply start_calibration(Desk& desk, const Request& request) {
    const CalibrationKind& kind = calibration_kind(request.path_part);
    std::vector<std::string> keys;
    std::ranges::transform(kind.options, std::back_inserter(keys), &SettingSpec::key);
    const Json body = request.json(keys);
    Settings options = kind.default_options();
    for (const auto& member : body.items()) {
        apply_json(options, member.key(), member.value(), {});
    }
    return json_reply(desk.ask([&] {
        desk.lab().calibrations.start(kind, desk.settings(), options);
        return desk.calibration_status();
    }));
}

Reply apply_last_calibration(Desk& desk, const Request& request) {
    desk.ask([&] {
        const auto outcome = desk.lab().calibrations.outcome();
        if (!outcome || !outcome->calibration.found) {
            throw InputError("No calibration has found anything to apply. Run one first.");
        }
        Settings settings = desk.settings();
        const Path folder = server_folder(desk.lab().sessions_folder) / "calibrations";
        adopt_calibration(settings, outcome->calibration, folder);
        desk.set_settings(settings);
    });
    return report_settings(desk, request);
}

ComplexImage read_pattern(std::string_view bytes, const std::string& name) {
    const NumericArray array = parse_npy(bytes, name);
    if (array.shape.size() != 2) {
        throw InputError(fmt::format("{} has the shape {}. Make it a square array.", name,
                                     describe_shape(array.shape)));
    }
    ComplexImage cells(static_cast<int>(array.shape[1]), static_cast<int>(array.shape[0]));
    for (std::size_t i = 0; i < cells.size(); ++i) {
        cells[i] = {array.real[i], array.imaginary.empty() ? 0 : array.imaginary[i]};
    }
    return cells;
}

Reply measure_once(Desk& desk, const Request& request) {
    const std::string_view body = request.body;
    const double a_bytes = request.number("a_bytes").value_or(-1);
    if (a_bytes < 0 || a_bytes > static_cast<double>(body.size())) {
        throw InputError(
            "The body must be two .npy files, one after the other, and a_bytes the length of the "
            "first.");
    }
    const auto border = static_cast<std::size_t>(a_bytes);
    std::array patterns = {read_pattern(body.substr(0, border), "The pattern of SLM A"),
                           read_pattern(body.substr(border), "The pattern of SLM B")};
    const auto promise = std::make_shared<std::promise<Counts>>();
    desk.ask([&] {
        desk.lab().measurer.start(
            desk.lab().settings(), std::move(patterns), request.number("dwell_s").value_or(1),
            [promise](const Counts& counts, const std::exception_ptr& failure) {
                if (failure) {
                    promise->set_exception(failure);
                } else {
                    promise->set_value(counts);
                }
            });
    });
    const Counts counts = desk.await(promise->get_future());
    const auto number = [](std::optional<double> value) {
        return value ? value_to_json(*value) : Json();
    };
    return json_reply({{"coincidences", number(counts.coincidences)},
                       {"singles_a", number(counts.singles_a)},
                       {"singles_b", number(counts.singles_b)},
                       {"accidentals", number(counts.accidentals)},
                       {"dwell_s", counts.dwell_s}});
}

}  // namespace

std::vector<Route> bench_routes() {
    return {
        {"GET", "/v1/status", report_status, true},
        {"POST", "/v1/stop", stop_everything},
        {"GET", "/v1/settings", report_settings},
        {"PATCH", "/v1/settings", change_settings},
        {"GET", "/v1/calibrations", list_calibrations},
        {"POST", "/v1/calibrations/{name}", start_calibration},
        {"POST", "/v1/settings/apply-calibration", apply_last_calibration},
        {"POST", "/v1/measure", measure_once},
    };
}

}  // namespace ghostphase
