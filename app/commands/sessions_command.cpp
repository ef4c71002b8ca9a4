#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "app/console.hpp"
#include "app/user_folders.hpp"
#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/session/catalogue.hpp"

namespace ghostphase {
namespace {

ExitStatus run_sessions(const Arguments& arguments) {
    const Path parent = arguments.path("FOLDER").value_or(default_sessions_folder());
    if (std::error_code error; arguments.has("FOLDER") && !is_directory(parent, error)) {
        throw InputError(to_utf8(parent) +
                         ": there is no such folder. Name one that holds sessions.");
    }
    std::vector<ListedSession> sessions;
    for (const Path& folder : session_folders(parent)) {
        if (ListedSession session = list_session(folder);
            session.matches(arguments.text("--search").value_or(""))) {
            sessions.push_back(std::move(session));
        }
    }
    std::ranges::sort(sessions, is_newer);
    std::vector<std::string> lines;
    auto list = nlohmann::ordered_json::array();
    for (const ListedSession& session : sessions) {
        const std::string start_time = session.info ? session.info->start_time : "";
        lines.push_back(fmt::format("{:20}  {:24}  {}; {}; in {}", start_time, session.name,
                                    session.recipe(), session.state(), to_utf8(session.folder)));
        list.push_back({{"name", session.name},
                        {"folder", to_utf8(session.folder)},
                        {"start_time", start_time},
                        {"recipe", session.recipe()},
                        {"state", session.state()},
                        {"notes", session.info ? session.info->notes : ""}});
    }
    print_report(arguments,
                 lines.empty() ? "No such session in " + to_utf8(parent) + '.' : join(lines, "\n"),
                 {{"sessions", list}});
    return ExitStatus::done;
}

}  // namespace

Command sessions_command() {
    return {"sessions",
            "List sessions by name, newest first",
            {{"FOLDER", "", "Where they are (default: where the window puts them at first)"},
             {"--search", "WORDS", "Only those with these words in name, date, recipe or notes"}},
            run_sessions};
}

}  // namespace ghostphase
