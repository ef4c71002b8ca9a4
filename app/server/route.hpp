#pragma once

#include <functional>
#include <map>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <vector>

#include "core/base/error.hpp"

namespace ghostphase {

class Desk;

/// Something that only whoever started the server may do.
class Forbidden : public InputError {
public:
    using InputError::InputError;
};

class NotFound : public InputError {
public:
    using InputError::InputError;
};

struct Request {
    std::map<std::string, std::string> parameters;  ///< of the query
    std::string path_part;                          ///< what stood for the route's {part}
    const std::string& body;

    std::string text(const std::string& name) const;
    /// Throws InputError for anything but a number.
    std::optional<double> number(const std::string& name) const;
    /// The body, which may be empty. Throws InputError for a member that is not among `known`.
    nlohmann::ordered_json json(const std::vector<std::string>& known) const;
    nlohmann::ordered_json json() const;
};

struct Reply {
    std::string body;
    std::string type = "application/json";
};

Reply json_reply(const nlohmann::ordered_json& json);

struct Route {
    std::string method;
    std::string path;  ///< "/v1/queue/{index}"
    /// Runs on one of the server's threads, and reaches the lab through `Desk::ask`.
    Reply (*handle)(Desk&, const Request&);
    bool is_for_watchers = false;  ///< the token that only reads is enough
};

/// Each has its entry in config/schemas/openapi.json.
std::vector<Route> scan_routes();
std::vector<Route> data_routes();
std::vector<Route> bench_routes();

}  // namespace ghostphase
