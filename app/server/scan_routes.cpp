#include <fmt/core.h>

#include "app/server/client_input.hpp"
#include "app/server/desk.hpp"
#include "app/server/route.hpp"
#include "core/base/text.hpp"
#include "core/session/session.hpp"
#include "core/settings/settings_file.hpp"

namespace ghostphase {
namespace {

using Json = nlohmann::ordered_json;

/// A script must come to an end, where a person at the window would rather wait.
constexpr ScanManner scripted{.is_watched = true, .gives_up = true};

/// Arrays are turned into files on the request's own thread.
Settings requested_settings(Desk& desk, const Json& body) {
    const auto [settings, folder] =
        desk.ask([&] { return std::pair(desk.settings(), desk.lab().sessions_folder); });
    return with_client_changes(settings, body.value("settings", Json::object()), folder);
}

int whole_number(const std::string& text) {
    const auto number = parse_number(text);
    if (!number || !is_whole(*number) || std::abs(*number) > 1e9) {
        throw NotFound(fmt::format("\"{}\" is not a whole number.", excerpt(text)));
    }
    return static_cast<int>(*number);
}

Reply start_scan(Desk& desk, const Request& request) {
    const Json body = request.json({"session", "notes", "settings"});
    const Settings settings = requested_settings(desk, body);
    return json_reply(desk.ask([&] {
        Lab& lab = desk.lab();
        const Path folder = body.contains("session")
                                ? session_inside(lab.sessions_folder, body.at("session"))
                                : new_session_folder(lab.sessions_folder);
        lab.scans.start(settings, folder, body.value("notes", ""), scripted);
        return desk.new_scan_status();
    }));
}

Reply resume_scan(Desk& desk, const Request& request) {
    const Json body = request.json({"session", "extend_s"});
    const double extra_s = body.value("extend_s", 0.0);
    if (extra_s < 0 || extra_s > 1e8) {
        throw InputError("extend_s must be a number from 0 to 1e8 s.");
    }
    const auto [bench, data_folder] = desk.ask([&] {
        desk.lab().scans.require_idle();
        Settings own(desk.lab().services.schema);
        own.take_section("bench", desk.lab().settings());
        return std::pair(own, desk.lab().sessions_folder);
    });
    const Resumption resumption =
        decide_resumption(session_inside(data_folder, body.value("session", "")), bench, extra_s);
    Json status = desk.ask([&] {
        desk.lab().scans.resume(resumption, scripted);
        return desk.new_scan_status();
    });
    for (const std::string& difference : resumption.plan.differences) {
        status["bench_warnings"].push_back("The bench differs: " + difference);
    }
    return json_reply(status);
}

Reply report_scan(Desk& desk, const Request& request) {
    return json_reply(desk.ask([&] { return desk.scan_status(whole_number(request.path_part)); }));
}

/// By its number, so that an order that comes late never hits the next scan.
template <void (ScanRunner::*Order)()>
Reply steer_scan(Desk& desk, const Request& request) {
    return json_reply(desk.ask([&] {
        const int number = whole_number(request.path_part);
        if (number == desk.scan_number()) {
            (desk.lab().scans.*Order)();
        }
        return desk.scan_status(number);
    }));
}

Json queue_json(const ScanQueue& queue) {
    Json scans = Json::array();
    for (const QueueEntry& entry : queue.entries()) {
        scans.push_back({{"scan", section_to_json(entry.settings, "scan")},
                         {"notes", entry.notes},
                         {"duration_s", entry.duration_s},
                         {"problem", entry.problem}});
    }
    return {{"is_on", queue.is_on()}, {"obstacle", queue.obstacle()}, {"scans", scans}};
}

Reply change_queue(Desk& desk, const std::function<void(Lab&)>& change) {
    return json_reply(desk.ask([&] {
        change(desk.lab());
        return queue_json(desk.lab().queue);
    }));
}

Reply add_to_queue(Desk& desk, const Request& request) {
    const Json body = request.json({"notes", "settings"});
    const Settings settings = requested_settings(desk, body);
    const double duration_s = estimate_scan(settings, *desk.lab().services.codecs).duration_s;
    return change_queue(desk, [&](Lab& lab) {
        if (section_to_json(settings, "bench") != section_to_json(lab.settings(), "bench")) {
            throw InputError(
                "A queued scan uses the bench as it is when the scan starts. Leave the bench "
                "settings out.");
        }
        lab.queue.add({settings, body.value("notes", ""), duration_s});
    });
}

}  // namespace

std::vector<Route> scan_routes() {
    return {
        {"POST", "/v1/scans", start_scan},
        {"POST", "/v1/scans/resume", resume_scan},
        {"GET", "/v1/scans/{number}", report_scan},
        {"POST", "/v1/scans/{number}/pause", steer_scan<&ScanRunner::pause>},
        {"POST", "/v1/scans/{number}/continue", steer_scan<&ScanRunner::proceed>},
        {"POST", "/v1/scans/{number}/stop", steer_scan<&ScanRunner::stop>},
        {"GET", "/v1/queue",
         [](Desk& desk, const Request&) { return change_queue(desk, [](Lab&) {}); }},
        {"POST", "/v1/queue", add_to_queue},
        {"DELETE", "/v1/queue/{index}",
         [](Desk& desk, const Request& request) {
             return change_queue(
                 desk, [&](Lab& lab) { lab.queue.remove(whole_number(request.path_part)); });
         }},
        {"POST", "/v1/queue/run",
         [](Desk& desk, const Request&) { return change_queue(desk, &Lab::run_queue); }},
        {"POST", "/v1/queue/hold",
         [](Desk& desk, const Request&) {
             return change_queue(desk, [](Lab& lab) { lab.queue.set_on(false); });
         }},
    };
}

}  // namespace ghostphase
