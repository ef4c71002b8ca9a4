#pragma once

#include <memory>
#include <string>
#include <vector>

#include "app/command.hpp"
#include "ui/services.hpp"

namespace ghostphase {

struct ServerOptions {
    std::string address = "127.0.0.1";
    int port = 0;  ///< 0 takes a free one
    std::vector<std::string> host_names{};
    /// It serves the one script that started it, and `connect` prefers any other.
    bool is_private = false;
};

/// `options` followed by --port, --host, --allow-host and --data.
std::vector<Option> with_server_options(std::vector<Option> options);
ServerOptions read_server_options(const Arguments& arguments);

/// Takes orders for a lab over HTTP, for as long as it lives. Make and end it on the main thread.
class Server final : public ui::ScriptServer {
public:
    /// The scan section of `recipe` is what requests build on. Throws Fault.
    Server(Lab& lab, const PostToMainThread& post, const Settings& recipe,
           const ServerOptions& options);
    ~Server() override;

    /// One line of JSON, with the address and the token.
    std::string greeting() const;
    std::string watch_url() const override;

private:
    struct Parts;
    std::unique_ptr<Parts> parts_;
};

}  // namespace ghostphase
