#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/base/files.hpp"

namespace ghostphase {

/// Who may speak to the server.
class Access {
public:
    enum class Right { none, watch, all };

    /// `address` is the one listened on. `other_names` are further names of this computer.
    Access(const std::string& address, std::vector<std::string> other_names);

    const std::string& token() const { return token_; }
    const std::string& watch_token() const { return watch_token_; }

    Right right_of(std::string_view authorization) const;
    /// A web page can make its own name lead to this computer, so a request must name one of ours.
    bool is_own_host(std::string_view host) const;

private:
    std::string token_;
    std::string watch_token_;
    std::vector<std::string> names_;
    bool is_on_network_;
};

/// Tells the user's own scripts of a server, in a file that only that user can read, for as long as
/// it lives.
class Announcement {
public:
    /// Throws Fault(disk).
    Announcement(const Path& folder, int port, const std::string& text);
    ~Announcement();
    Announcement(const Announcement&) = delete;
    Announcement& operator=(const Announcement&) = delete;

private:
    Path file_;
};

}  // namespace ghostphase
