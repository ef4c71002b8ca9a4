#include "app/server/route.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/base/text.hpp"
#include "core/settings/json_text.hpp"

namespace ghostphase {

std::string Request::text(const std::string& name) const {
    return parameters.contains(name) ? parameters.at(name) : "";
}

std::optional<double> Request::number(const std::string& name) const {
    const auto value = parse_number(text(name));
    if (!value && parameters.contains(name)) {
        throw InputError(
            fmt::format("{} is \"{}\", but must be a number.", name, excerpt(text(name))));
    }
    return value;
}

nlohmann::ordered_json Request::json() const {
    auto object = trim(body).empty() ? nlohmann::ordered_json::object() : parse_json(body);
    if (!object.is_object()) {
        throw InputError("The request's body must be a JSON object.");
    }
    return object;
}

nlohmann::ordered_json Request::json(const std::vector<std::string>& known) const {
    nlohmann::ordered_json object = json();
    for (const auto& member : object.items()) {
        if (std::ranges::count(known, member.key()) == 0) {
            throw InputError(fmt::format("This request has no \"{}\". It takes: {}.",
                                         excerpt(member.key()), join(known)));
        }
    }
    return object;
}

Reply json_reply(const nlohmann::ordered_json& json) {
    return {json.dump(-1, ' ', false, nlohmann::ordered_json::error_handler_t::replace) + '\n'};
}

}  // namespace ghostphase
