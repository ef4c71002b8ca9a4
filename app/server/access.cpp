#include "app/server/access.hpp"

#include <fmt/core.h>

#include <QRandomGenerator>
#include <QString>
#include <QSysInfo>
#include <algorithm>
#include <cctype>

#include "core/base/system_file.hpp"

namespace ghostphase {
namespace {

std::string new_token() {
    QRandomGenerator& random = *QRandomGenerator::system();
    return fmt::format("{:016x}{:016x}", random.generate64(), random.generate64());
}

/// Takes as long wherever the first difference lies.
bool is_same_secret(std::string_view given, std::string_view secret) {
    unsigned difference = given.size() == secret.size() ? 0 : 1;
    for (std::size_t i = 0; i < std::min(given.size(), secret.size()); ++i) {
        difference |= static_cast<unsigned char>(given[i] ^ secret[i]);
    }
    return difference == 0;
}

std::string in_lower_case(std::string_view text) {
    std::string lower(text);
    std::ranges::transform(lower, lower.begin(), [](unsigned char c) { return std::tolower(c); });
    return lower;
}

}  // namespace

Access::Access(const std::string& address, std::vector<std::string> other_names)
    : token_(new_token()),
      watch_token_(new_token()),
      names_(std::move(other_names)),
      is_on_network_(address != "localhost" && address != "::1" && !address.starts_with("127.")) {
    names_.insert(names_.end(), {"localhost", "127.0.0.1", "[::1]", address});
    if (is_on_network_) {
        names_.push_back(QSysInfo::machineHostName().toStdString());
    }
    std::ranges::transform(names_, names_.begin(), in_lower_case);
}

Access::Right Access::right_of(std::string_view authorization) const {
    constexpr std::string_view scheme = "bearer ";
    if (in_lower_case(authorization.substr(0, scheme.size())) != scheme) {
        return Right::none;
    }
    const std::string_view given = authorization.substr(scheme.size());
    return is_same_secret(given, token_)         ? Right::all
           : is_same_secret(given, watch_token_) ? Right::watch
                                                 : Right::none;
}

bool Access::is_own_host(std::string_view host) const {
    // Any port will do, since a tunnel has its own.
    const std::size_t last_other = host.find_last_not_of("0123456789");
    if (last_other != std::string_view::npos && host[last_other] == ':') {
        host = host.substr(0, last_other);
    }
    // No page can rebind a bare address.
    const bool is_address =
        !host.empty() && host.find_first_not_of(host.starts_with('[') ? "[]:.0123456789abcdefABCDEF"
                                                                      : ".0123456789") == host.npos;
    return (is_on_network_ && is_address) || std::ranges::count(names_, in_lower_case(host)) > 0;
}

Announcement::Announcement(const Path& folder, int port, const std::string& text)
    : file_(folder / fmt::format("{}.json", port)) {
    using std::filesystem::perms;
    const auto restrict_to = [](const Path& path, perms rights) {
        std::error_code error;
        permissions(path, rights, error);
        if (error) {
            throw disk_fault(path, error);
        }
    };
    make_folder(folder);
    restrict_to(folder, perms::owner_all);
    replace_file(file_, [&](const Path& temporary) {
        SystemFile file(temporary);
        restrict_to(temporary, perms::owner_read | perms::owner_write);
        file.append(text);
    });
}

Announcement::~Announcement() {
    std::error_code ignored;
    remove(file_, ignored);
}

}  // namespace ghostphase
