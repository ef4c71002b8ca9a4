#include "app/command_line.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <nlohmann/json.hpp>

#include "app/command_log.hpp"
#include "app/console.hpp"
#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/base/version.hpp"

namespace ghostphase {
namespace {

void add_option(CLI::App& parser, const Option& option) {
    if (option.name.starts_with('-') && option.value_name.empty()) {
        parser.add_flag(option.name)->description(option.help);
        return;
    }
    CLI::Option* added = parser.add_option(option.name)->description(option.help);
    added->type_name(option.value_name)->required(option.required);
    if (option.repeatable) {
        added->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
        if (!option.name.starts_with('-')) {
            added->expected(1, -1)->allow_extra_args();
        }
    }
    if (!option.choices.empty()) {
        added->check(CLI::IsMember(option.choices));
    }
}

CLI::App* add_command(CLI::App& program, const Command& command) {
    CLI::App* parent = &program;
    const std::size_t space = command.name.find(' ');
    if (space != std::string::npos) {
        const std::string group = command.name.substr(0, space);
        const auto known =
            program.get_subcommands([&](const CLI::App* app) { return app->get_name() == group; });
        parent = known.empty()
                     ? program.add_subcommand(group, "Measure a property of the bench from counts")
                     : known.front();
        parent->require_subcommand(1);
    }
    CLI::App* parser = parent->add_subcommand(command.name.substr(space + 1), command.help);
    for (const Option& option : command.options) {
        add_option(*parser, option);
    }
    add_option(*parser, json_option());
    add_option(*parser, verbose_option());
    return parser;
}

Arguments arguments_of(const CLI::App& parser) {
    std::map<std::string, std::vector<std::string>> values;
    for (const CLI::Option* option : parser.get_options()) {
        if (option->count() > 0) {
            values[option->get_name()] = option->results();
        }
    }
    return Arguments(std::move(values));
}

ExitStatus run_and_report(const Command& command, const Arguments& arguments) {
    const CommandLog log(command, arguments);
    const auto report = [&](const std::exception& error, ExitStatus status) {
        program_log().error(error.what());
        print_note(status == ExitStatus::interrupted ? error.what()
                                                     : std::string("Error: ") + error.what());
        if (arguments.has("--json")) {
            print_report(arguments, {}, {{"error", error.what()}});
        }
        return status;
    };
    try {
        return command.run(arguments);
    } catch (const InputError& error) {
        return report(error, ExitStatus::bad_input);
    } catch (const Cancelled& error) {
        return report(error, ExitStatus::interrupted);
    } catch (const std::exception& error) {
        return report(error, ExitStatus::fault);
    }
}

/// The words in the reversed order that CLI11 takes, with `gui` put in where no command is named.
std::vector<std::string> words_to_parse(const std::vector<Command>& commands,
                                        std::vector<std::string> words) {
    const std::vector<std::string> own_flags = {"-h", "--help", "--version"};
    if (words.empty() ||
        (words[0].starts_with('-') && std::ranges::count(own_flags, words[0]) == 0)) {
        words.insert(words.begin(), "gui");
    }
    std::vector<std::string> names(commands.size());
    std::ranges::transform(commands, names.begin(), [](const Command& command) {
        return command.name.substr(0, command.name.find(' '));
    });
    if (!words[0].starts_with('-') && std::ranges::count(names, words[0]) == 0) {
        throw CLI::ParseError("\"" + excerpt(words[0]) + "\" is not a command. Did you mean \"" +
                                  nearest_word(words[0], names) + "\"?",
                              CLI::ExitCodes::ExtrasError);
    }
    std::ranges::reverse(words);
    return words;
}

}  // namespace

ExitStatus run_command_line(const std::vector<Command>& commands, int count,
                            const char* const* words) {
    CLI::App program(
        "Phase imaging on a quantum ghost imaging bench. With no command, the window opens.",
        "ghostphase");
    program.set_version_flag("--version", "ghostphase " + program_version());
    program.require_subcommand(0, 1);
    std::vector<const CLI::App*> parsers(commands.size());
    std::ranges::transform(commands, parsers.begin(),
                           [&](const Command& command) { return add_command(program, command); });
    try {
        program.parse(words_to_parse(commands, {words + 1, words + count}));
    } catch (const CLI::ParseError& error) {
        return program.exit(error) == 0 ? ExitStatus::done : ExitStatus::bad_input;
    }
    for (std::size_t i = 0; i < commands.size(); ++i) {
        if (parsers[i]->parsed()) {
            return run_and_report(commands[i], arguments_of(*parsers[i]));
        }
    }
    return ExitStatus::bad_input;
}

}  // namespace ghostphase
