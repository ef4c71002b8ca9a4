#include "core/session/response_file.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "core/base/error.hpp"
#include "core/measurement/response_span.hpp"
#include "core/session/session.hpp"
#include "core/settings/json_text.hpp"
#include "core/settings/settings_file.hpp"

namespace ghostphase {

NLOHMANN_JSON_SERIALIZE_ENUM(Encoding, {{Encoding::bolduc, "bolduc"},
                                        {Encoding::on_off, "on-off"},
                                        {Encoding::davis, "davis"},
                                        {Encoding::arrizon, "arrizon"}})

namespace {

Path responses_file(const Path& session) {
    return session / "responses.json";
}

template <typename Visit>
void visit_grating(CellGrating& grating, Visit visit) {
    visit("cell_px", grating.cell_px);
    visit("period_px", grating.period_px);
    visit("is_regular", grating.is_regular);
    visit("first_step", grating.first_step);
    visit("runs_along_rows", grating.runs_along_rows);
    visit("is_reversed", grating.is_reversed);
    visit("encoding", grating.encoding);
    visit("phase_sign", grating.phase_sign);
    visit("highest_turns", grating.highest_turns);
}

std::shared_ptr<const ResponseSpan> span_from_json(const nlohmann::ordered_json& json) {
    Settings settings(core_schema());
    apply_json(settings, "bench.response", json.at("response"), {});
    CellGrating grating;
    visit_grating(
        grating, [&](const char* name, auto& value) { json.at("grating").at(name).get_to(value); });
    const std::optional<Response> response = read_response(settings);
    if (!response || !(grating.cell_px >= 0.5) || grating.period_px < 2 ||
        grating.period_px > CellGrating::longest_period_px || grating.first_step < 0 ||
        grating.first_step >= grating.period_px || std::abs(grating.phase_sign) != 1 ||
        !(grating.highest_turns >= 0)) {
        throw InputError("a response has no blur_px, or its grating is not possible.");
    }
    return std::make_shared<const ResponseSpan>(json.at("start_s").get<double>(), *response,
                                                grating);
}

}  // namespace

void write_responses(const Path& session, const ScanData& data) {
    nlohmann::ordered_json spans;
    for (const auto& span : data.responses) {
        Settings settings(core_schema());
        for (const auto& [key, value] : response_settings(span->response)) {
            settings.set(key, value);
        }
        nlohmann::ordered_json json{{"start_s", span->start_s},
                                    {"response", section_to_json(settings, "bench.response")}};
        CellGrating grating = span->grating;
        visit_grating(grating,
                      [&](const char* name, auto value) { json["grating"][name] = value; });
        spans.push_back(std::move(json));
    }
    replace_file(responses_file(session), format_json({{"responses", spans}}));
}

void read_responses(const Path& session, ScanData& data) {
    const Path file = responses_file(session);
    if (std::error_code error; !exists(file, error)) {
        return;
    }
    const nlohmann::ordered_json json = read_json_file(file);
    const auto refuse = [&](std::string_view reason) {
        throw InputError(fmt::format(
            "{}: {} Restore the file, or remove it to reconstruct as for a perfect bench.",
            to_utf8(file), reason));
    };
    try {
        for (const auto& span : json.at("responses")) {
            data.responses.push_back(span_from_json(span));
        }
    } catch (const InputError& error) {
        refuse(error.what());
    } catch (const nlohmann::json::exception& error) {
        const std::string_view reason = error.what();
        refuse(fmt::format("{}.", reason.substr(reason.find("] ") + 2)));
    }
}

}  // namespace ghostphase
