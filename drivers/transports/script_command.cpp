#include "drivers/transports/script_command.hpp"

#include <fmt/core.h>

#include "core/base/error.hpp"
#include "core/base/text.hpp"

namespace ghostphase {

std::vector<std::string> read_script_command(const Settings& settings, const std::string& key) {
    std::vector<std::string> command = settings.text_list(key);
    if (command.empty() || command.front().empty()) {
        throw InputError(fmt::format(
            R"(The bridge has no command. Set {} to a list such as ["python3", "bridge.py"].)",
            key));
    }
    // Python may take longer to say so than opening waits for it.
    std::error_code ignored;
    if (command.size() > 1 && command[0].find("python") != std::string::npos &&
        command[1].ends_with(".py") && !std::filesystem::exists(to_path(command[1]), ignored)) {
        throw InputError(fmt::format(
            "{}: there is no script {}. Give its path relative to the bench file, or in full.", key,
            command[1]));
    }
    return command;
}

std::string describe_command(const std::vector<std::string>& command) {
    std::vector<std::string> words;
    words.reserve(command.size());
    for (const std::string& word : command) {
        words.push_back(to_path(word).is_absolute() ? to_utf8(to_path(word).filename()) : word);
    }
    return excerpt(join(words, " "));
}

}  // namespace ghostphase
