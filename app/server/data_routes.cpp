#include <fmt/core.h>

#include <QBuffer>
#include <QImage>
#include <algorithm>

#include "app/server/client_input.hpp"
#include "app/server/desk.hpp"
#include "app/server/route.hpp"
#include "core/base/text.hpp"
#include "core/formats/npy.hpp"
#include "core/judging/night.hpp"
#include "core/reconstruction/reconstruct.hpp"
#include "core/results/result_pictures.hpp"
#include "core/session/counts_csv.hpp"
#include "core/session/layout.hpp"
#include "core/session/session.hpp"

namespace ghostphase {
namespace {

using Json = nlohmann::ordered_json;

std::shared_ptr<const Result> newest_picture(Desk& desk) {
    auto picture = desk.ask([&] { return desk.lab().scans.picture(); });
    if (!picture) {
        throw NotFound("There is no picture yet.");
    }
    return picture;
}

/// All in one reply, so that they are of one moment.
Reply send_arrays(Desk& desk, const Request& /*request*/) {
    const auto result = newest_picture(desk);
    Json summary = {{"arrays", {"field"}},
                    {"method", method_name(result->method)},
                    {"measurements", result->measurements},
                    {"has_phase", result->has_phase},
                    {"dark_reference", result->dark_reference},
                    {"estimated_error_rad", nullptr},
                    {"warnings", result->warnings}};
    if (result->estimated_error_rad) {
        summary["estimated_error_rad"] = *result->estimated_error_rad;
    }
    std::string arrays = format_npy(to_array("field", result->field));
    for (const ResultPicture& picture : result_pictures(*result, {})) {
        summary["arrays"].push_back(picture.name);
        arrays += format_npy(to_array(picture.name, picture.values));
    }
    return {json_reply(summary).body + arrays, "application/octet-stream"};
}

Reply send_png(Desk& desk, const Request& /*request*/) {
    const auto result = newest_picture(desk);
    const RgbImage colours =
        viewable_picture(result_pictures(*result, {}).front(), result->dark_reference);
    QBuffer png;
    QImage(reinterpret_cast<const uchar*>(colours.data()), colours.width(), colours.height(),
           QImage::Format_RGB32)
        .save(&png, "PNG");
    return {png.data().toStdString(), "image/png"};
}

Reply send_trace(Desk& desk, const Request& /*request*/) {
    const auto result = newest_picture(desk);
    const Night night = result->night ? *result->night : Night();
    Json trace = {{"time_s", night.time_s},
                  {"coincidences_hz", night.coincidences_hz.values},
                  {"singles_a_hz", night.singles_a_hz.values},
                  {"singles_b_hz", night.singles_b_hz.values},
                  {"drift", night.drift.values},
                  {"pauses_s", Json::array()},
                  {"left_out_s", Json::array()}};
    for (const Night::Pause& pause : night.pauses) {
        trace["pauses_s"].push_back(pause.time_s);
    }
    for (const Night::Span& span : night.left_out) {
        trace["left_out_s"].push_back({span.begin_s, span.end_s});
    }
    return json_reply(trace);
}

/// From the disk, which gets each count first, so that no reader can hold the scan up.
Reply send_session_file(Desk& desk, const Request& request) {
    const auto [data_folder, present] =
        desk.ask([&] { return std::pair(desk.lab().sessions_folder, desk.lab().scans.folder()); });
    const std::string session = request.text("session");
    // The window may have resumed a session that lies elsewhere.
    const bool is_present =
        !present.empty() && (session.empty() || to_path(session) == absolute(present));
    const Path folder = is_present ? present : session_inside(data_folder, session);

    const Path name = to_path(request.text("name"));
    const Path file = folder / name;
    const bool is_offered = file == counts_file(folder) || file == info_file(folder) ||
                            file == log_file(folder) || file.parent_path() == result_folder(folder);
    if (std::error_code error;
        !is_offered || !is_session(folder) || !is_regular_file(symlink_status(file, error))) {
        throw NotFound(fmt::format(
            "{} has no \"{}\" to give. Ask for counts.csv, session.json, scan.log or result/NAME.",
            to_utf8(folder), excerpt(to_utf8(name))));
    }
    std::string bytes = read_file(file, largest_counts_bytes);
    if (file == counts_file(folder) && is_being_written(folder)) {
        bytes.resize(bytes.rfind('\n') + 1);
    }
    return {std::move(bytes), "application/octet-stream"};
}

}  // namespace

std::vector<Route> data_routes() {
    return {
        {"GET", "/v1/live/arrays", send_arrays},
        {"GET", "/v1/live/picture.png", send_png, true},
        {"GET", "/v1/live/trace", send_trace, true},
        {"GET", "/v1/file", send_session_file},
    };
}

}  // namespace ghostphase
