#include <fmt/core.h>

#include <set>

#include "app/reference/reference.hpp"
#include "core/base/text.hpp"
#include "core/base/version.hpp"

namespace ghostphase {
namespace {

constexpr std::string_view exit_statuses =
    "0 when done, 1 after a device or disk fault, 2 for bad input, and 130 when interrupted";

std::string synopsis(const Option& option) {
    return option.name + (option.value_name.empty() ? "" : " " + option.value_name) +
           (option.repeatable ? "..." : "");
}

std::string synopsis(const Command& command) {
    std::string words = "ghostphase " + command.name;
    for (const Option& option : command.options) {
        if (option.required) {
            words += " " + synopsis(option);
        } else if (!option.name.starts_with('-')) {
            words += " [" + synopsis(option) + "]";
        }
    }
    return words;
}

std::string explanation(const Option& option) {
    return option.help + (option.choices.empty() ? "" : " (" + join(option.choices) + ")");
}

std::string roff(std::string_view text) {
    std::string escaped = "\\&";
    for (const char letter : text) {
        escaped += letter == '-' ? "\\-" : letter == '\\' ? "\\e" : std::string(1, letter);
    }
    return escaped;
}

std::string completion_case(const Command& command) {
    std::vector<std::string> flags = {json_option().name, verbose_option().name, "--help"};
    std::string values;
    for (const Option& option : command.options) {
        if (option.name.starts_with('-')) {
            flags.push_back(option.name);
        }
        if (!option.choices.empty()) {
            values += fmt::format("        [[ $previous == {} ]] && words='{}'\n", option.name,
                                  join(option.choices, " "));
        }
    }
    return fmt::format("    '{} '*)\n        [[ $current == -* ]] && words='{}'\n{}        ;;\n",
                       command.name, join(flags, " "), values);
}

}  // namespace

std::string commands_page(const std::vector<Command>& commands) {
    std::string page = fmt::format(
        "{}# Commands\n\n`ghostphase` alone opens the window. Every command takes `--help`, "
        "`--json` to print one JSON object in place of its summary, and `--verbose` to "
        "[log](troubleshooting.md#the-log) what goes to and comes from each device. The exit "
        "status is {}. "
        "[Settings](settings.md) lists the keys for `--bench`, `--scan` and `--set`.\n",
        generated_note, exit_statuses);
    for (const Command& command : commands) {
        page += fmt::format("\n## {}\n\n{}.\n\n    {}\n", command.name, command.help,
                            synopsis(command));
        page += command.options.empty() ? "" : "\n| Argument | Meaning |\n|---|---|\n";
        for (const Option& option : command.options) {
            std::string name = synopsis(option);
            for (std::size_t at = 0; (at = name.find('|', at)) != std::string::npos; at += 2) {
                name.insert(at, "\\");
            }
            page += fmt::format("| `{}` | {} |\n", name, markdown_cell(explanation(option)));
        }
    }
    return page;
}

std::string man_page(const std::vector<Command>& commands) {
    std::string page = fmt::format(
        ".\\\" -*- coding: UTF-8 -*-\n.TH GHOSTPHASE 1 \"\" \"ghostphase {}\"\n"
        ".SH NAME\nghostphase \\- phase imaging on a quantum ghost imaging bench\n"
        ".SH SYNOPSIS\n.B ghostphase\n[COMMAND [ARGUMENTS]]\n"
        ".SH DESCRIPTION\nShows holograms on two SLMs, counts coincidences and builds the phase "
        "image. With no command the window opens. With no settings the bench is simulated. Every "
        "command takes \\-\\-help and \\-\\-json.\n.SH COMMANDS\n",
        program_version());
    for (const Command& command : commands) {
        page += fmt::format(".SS {}\n{}.\n", roff(synopsis(command)), roff(command.help));
        for (const Option& option : command.options) {
            page +=
                fmt::format(".TP\n.B {}\n{}\n", roff(synopsis(option)), roff(explanation(option)));
        }
    }
    return page + fmt::format(
                      ".SH EXIT STATUS\n{}.\n.SH FILES\nBelow the installation's prefix, "
                      "share/doc/ghostphase holds the manual, and share/ghostphase the example "
                      "benches, scans and bridge scripts.\n",
                      exit_statuses);
}

std::string bash_completion(const std::vector<Command>& commands, const Schema& schema) {
    std::set<std::string> names;
    std::string cases;
    std::map<std::string, std::vector<std::string>> groups;
    for (const Command& command : commands) {
        const std::size_t space = command.name.find(' ');
        names.insert(command.name.substr(0, space));
        if (space != std::string::npos) {
            groups[command.name.substr(0, space)].push_back(command.name.substr(space + 1));
        }
        cases += completion_case(command);
    }
    for (const auto& [group, members] : groups) {
        cases += fmt::format("    '{} ') words='{}' ;;\n", group, join(members, " "));
    }
    std::vector<std::string> keys;
    for (const SettingSpec& spec : schema.specs()) {
        keys.push_back(spec.key + '=');
    }
    return fmt::format(R"(# shellcheck shell=bash
_ghostphase() {{
    local current=${{COMP_WORDS[COMP_CWORD]}} previous=${{COMP_WORDS[COMP_CWORD - 1]}} words=
    case "${{COMP_WORDS[*]:1:COMP_CWORD-1}} " in
    ' ') words='{} --help --version' ;;
{}    esac
    if [[ $previous == --set ]]; then
        words='{}'
        compopt -o nospace 2>/dev/null
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}}
complete -o default -F _ghostphase ghostphase
)",
                       join(std::vector(names.begin(), names.end()), " "), cases, join(keys, " "));
}

}  // namespace ghostphase
