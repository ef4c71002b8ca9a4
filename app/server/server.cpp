#include "app/server/server.hpp"

#include <httplib.h>

#include <optional>
#include <thread>

#include "app/server/access.hpp"
#include "app/server/desk.hpp"
#include "app/server/route.hpp"
#include "app/user_folders.hpp"
#include "core/base/log.hpp"
#include "core/base/text.hpp"

namespace ghostphase {
namespace {

constexpr std::size_t largest_body_bytes = 32 << 20;

constexpr std::string_view watch_page =
#include "watch_page.inc"
    ;
constexpr std::string_view openapi_file =
#include "openapi.inc"
    ;

void refuse(httplib::Response& response, int status, const char* kind, const std::string& message) {
    response.status = status;
    response.set_content(json_reply({{"error", message}, {"kind", kind}}).body, "application/json");
}

void refuse_as_too_large(httplib::Response& response) {
    refuse(
        response, 413, "bad_input",
        fmt::format("The request is larger than the limit of {} MiB.", largest_body_bytes >> 20));
}

void answer(Desk& desk, const Route& route, const httplib::Request& request,
            httplib::Response& response) {
    try {
        Reply reply =
            route.handle(desk, {{request.params.begin(), request.params.end()},
                                request.matches.size() > 1 ? request.matches[1].str() : "",
                                request.body});
        response.status = 200;
        response.set_header("Content-Type", reply.type);
        response.body = std::move(reply.body);
    } catch (const Forbidden& error) {
        refuse(response, 403, "forbidden", error.what());
    } catch (const NotFound& error) {
        refuse(response, 404, "not_found", error.what());
    } catch (const InputError& error) {
        refuse(response, 400, "bad_input", error.what());
    } catch (const nlohmann::json::type_error& error) {
        const std::string_view reason = error.what();
        refuse(response, 400, "bad_input",
               fmt::format("A member of the request has the wrong type: {}.",
                           reason.substr(reason.find("] ") + 2)));
    } catch (const BenchBusy& error) {
        refuse(response, 409, "busy", error.what());
    } catch (const Cancelled& error) {
        refuse(response, 409, "interrupted", error.what());
    } catch (const std::exception& error) {
        refuse(response, 503, "fault", error.what());
    }
}

Reply list_routes(Desk& desk, const Request& request);

std::vector<Route> all_routes() {
    std::vector<Route> routes = {{"GET", "/v1", list_routes},
                                 {"GET", "/v1/openapi.json", [](Desk&, const Request&) {
                                      return Reply{std::string(openapi_file)};
                                  }}};
    for (const auto& more : {bench_routes(), scan_routes(), data_routes()}) {
        routes.insert(routes.end(), more.begin(), more.end());
    }
    return routes;
}

Reply list_routes(Desk& /*desk*/, const Request& /*request*/) {
    std::vector<std::string> lines;
    for (const Route& route : all_routes()) {
        lines.push_back(route.method + ' ' + route.path);
    }
    return json_reply({{"routes", lines}});
}

}  // namespace

struct Server::Parts {
    Parts(Lab& lab, const PostToMainThread& post, const Settings& recipe,
          const ServerOptions& options)
        : desk(lab, post, recipe), access(options.address, options.host_names) {}

    void configure();
    void add_routes();
    /// Before the body is read. False if the request has been answered with a refusal.
    bool admits(const httplib::Request& request, httplib::Response& response) const;

    Desk desk;
    Access access;
    const std::vector<Route> routes = all_routes();
    httplib::Server http;
    std::string url;
    std::optional<Announcement> announcement;
    std::atomic<bool> has_ended = false;
    std::thread listener;
};

bool Server::Parts::admits(const httplib::Request& request, httplib::Response& response) const {
    const std::string host = request.get_header_value("Host");
    const std::string origin = request.get_header_value("Origin");
    const Access::Right right = access.right_of(request.get_header_value("Authorization"));
    const bool only_reads = std::ranges::any_of(routes, [&](const Route& route) {
        return route.is_for_watchers && route.method == request.method &&
               route.path == request.path;
    });
    if (!access.is_own_host(host) || (request.has_header("Origin") && origin != "http://" + host &&
                                      origin != "https://" + host)) {
        refuse(response, 403, "forbidden",
               "This request names another computer, or comes from another site's page. If the "
               "name is this computer's, give it to --allow-host.");
    } else if (right == Access::Right::none && (request.method != "GET" || request.path != "/")) {
        response.set_header("WWW-Authenticate", "Bearer");
        refuse(response, 401, "unauthorised", "Send the header Authorization: Bearer TOKEN.");
    } else if (right == Access::Right::watch && !only_reads) {
        refuse(response, 403, "forbidden", "This token is only for watching.");
    } else if (request.has_header("Transfer-Encoding") || request.has_header("Content-Encoding")) {
        // The library would unpack these past any limit.
        refuse(response, 411, "bad_input", "Send the body unpacked, with its Content-Length.");
    } else if (parse_number(request.get_header_value("Content-Length")).value_or(0) >
               8 * largest_body_bytes) {
        // A smaller excess is read and dropped by the library, so that its sender hears the answer.
        refuse_as_too_large(response);
    } else {
        if (!request.has_header("Content-Length")) {
            // As from `curl -X POST`. The library would wait for a body.
            const_cast<httplib::Request&>(request).set_header("Content-Length", "0");
        }
        return true;
    }
    response.set_header("Connection", "close");
    return false;
}

void Server::Parts::configure() {
    // Each open connection holds a thread, so there are enough for many that stall.
    http.new_task_queue = [] { return new httplib::ThreadPool(64); };
    http.set_read_timeout(2, 0);
    http.set_keep_alive_timeout(2);
    http.set_keep_alive_max_count(1'000'000);
    http.set_payload_max_length(largest_body_bytes);
    http.set_tcp_nodelay(true);
    // The library's own options would let a second server share the port.
    http.set_socket_options([]([[maybe_unused]] auto socket) {
#ifndef _WIN32
        const int yes = 1;
        setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
#endif
    });
    http.set_default_headers(
        {{"Cache-Control", "no-store"},
         {"X-Content-Type-Options", "nosniff"},
         {"Content-Security-Policy",
          "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src "
          "blob: "
          "data:; connect-src 'self'; frame-ancestors 'none'; form-action 'none'"}});
    http.set_pre_routing_handler([this](const auto& request, auto& response) {
        return admits(request, response) ? httplib::Server::HandlerResponse::Unhandled
                                         : httplib::Server::HandlerResponse::Handled;
    });
    http.set_error_handler(httplib::Server::Handler([](const httplib::Request& /*request*/,
                                                       httplib::Response& response) {
        if (response.status == 413) {
            refuse_as_too_large(response);
        } else if (response.body.empty()) {
            refuse(response, response.status, response.status == 404 ? "not_found" : "bad_input",
                   "There is no such request. GET /v1 lists the routes.");
        }
    }));
}

void Server::Parts::add_routes() {
    http.Get("/", [](const httplib::Request& /*request*/, httplib::Response& response) {
        response.set_content(watch_page.data(), watch_page.size(), "text/html; charset=utf-8");
    });
    for (const Route& route : routes) {
        std::string pattern = route.path;
        if (const std::size_t open = pattern.find('{'); open != std::string::npos) {
            pattern.replace(open, pattern.find('}') + 1 - open, "([^/]{1,64})");
        }
        const httplib::Server::Handler handler = [this, &route](const httplib::Request& request,
                                                                httplib::Response& response) {
            answer(desk, route, request, response);
        };
        if (route.method == "GET") {
            http.Get(pattern, handler);
        } else if (route.method == "POST") {
            http.Post(pattern, handler);
        } else if (route.method == "PATCH") {
            http.Patch(pattern, handler);
        } else {
            http.Delete(pattern, handler);
        }
    }
}

Server::Server(Lab& lab, const PostToMainThread& post, const Settings& recipe,
               const ServerOptions& options)
    : parts_(std::make_unique<Parts>(lab, post, recipe, options)) {
    Parts& parts = *parts_;
    parts.configure();
    parts.add_routes();
    const int port = options.port == 0 ? parts.http.bind_to_any_port(options.address)
                     : parts.http.bind_to_port(options.address, options.port) ? options.port
                                                                              : -1;
    if (port < 0) {
        throw Fault(FaultKind::unavailable,
                    fmt::format("Cannot listen on {}, port {}. Choose another --port, and check "
                                "that the address is this computer's.",
                                excerpt(options.address), options.port));
    }
    const bool is_anywhere = options.address == "0.0.0.0" || options.address == "::";
    const std::string host = is_anywhere ? "127.0.0.1" : options.address;
    parts.url = fmt::format("http://{}:{}",
                            host.find(':') == std::string::npos ? host : '[' + host + ']', port);
    parts.announcement.emplace(config_folder() / "servers", port,
                               json_reply({{"url", parts.url},
                                           {"token", parts.access.token()},
                                           {"watch_url", watch_url()},
                                           {"is_private", options.is_private}})
                                   .body);
    program_log().info("Serving on {}, port {}.", options.address, port);
    parts.listener = std::thread([&parts] {
        parts.http.listen_after_bind();
        parts.has_ended = true;
    });
}

Server::~Server() {
    parts_->announcement.reset();
    parts_->desk.close();
    // A stop before the library has begun to listen would be lost.
    while (!parts_->http.is_running() && !parts_->has_ended) {
        std::this_thread::yield();
    }
    parts_->http.stop();
    parts_->listener.join();
}

std::string Server::greeting() const {
    return fmt::format(R"({{"url": "{}", "token": "{}"}})", parts_->url, parts_->access.token());
}

std::string Server::watch_url() const {
    return parts_->url + "/#token=" + parts_->access.watch_token();
}

std::vector<Option> with_server_options(std::vector<Option> options) {
    options.insert(
        options.end(),
        {{"--port", "N", "The server's port (a free one)"},
         {"--host", "ADDRESS",
          "The address to listen on (127.0.0.1, which is this computer alone)"},
         {.name = "--allow-host",
          .value_name = "NAME",
          .help = "Another name by which clients know this computer",
          .repeatable = true},
         {"--data", "DIR",
          "The folder for sessions, outside which no request can write (for serve the present "
          "one; for the window its own)"}});
    return options;
}

ServerOptions read_server_options(const Arguments& arguments) {
    ServerOptions options{.port = arguments.integer("--port", 0, 65535).value_or(0),
                          .host_names = arguments.all("--allow-host")};
    options.address = arguments.text("--host").value_or(options.address);
    if (options.address.empty()) {
        throw InputError("--host is empty. Give it an address, or leave it out.");
    }
    return options;
}

}  // namespace ghostphase
