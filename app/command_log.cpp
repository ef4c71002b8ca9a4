#include "app/command_log.hpp"

#include "app/console.hpp"
#include "app/terminal.hpp"
#include "app/user_folders.hpp"
#include "core/base/version.hpp"

namespace ghostphase {

CommandLog::CommandLog(const Command& command, const Arguments& arguments)
    : file_(rotating_sink(program_log_file())) {
    survive_file_size_limit();
    if (arguments.has(verbose_option().name)) {
        program_log().set_level(spdlog::level::debug);
        print_note("The log is " + to_utf8(program_log_file()) + '.');
        terminal_.emplace(
            listening_sink(spdlog::level::debug, [](auto level, const std::string& line) {
                if (level == spdlog::level::debug) {  // the commands say the rest themselves
                    print_note(line);
                }
            }));
    }
    std::string words = command.name;
    for (const Option& option : command.options) {
        for (const std::string& value : arguments.all(option.name)) {
            words += option.name.starts_with('-') ? ' ' + option.name : "";
            words += option.name.starts_with('-') && option.value_name.empty() ? "" : ' ' + value;
        }
    }
    program_log().info("ghostphase {}: {}", program_version(), words);
}

}  // namespace ghostphase
