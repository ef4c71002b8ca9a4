#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/base/files.hpp"

namespace ghostphase {

enum class ExitStatus { done = 0, fault = 1, bad_input = 2, interrupted = 130 };

/// One argument of a command. Parsing, help, the manual and shell completion come from this.
struct Option {
    std::string name;        ///< "--out", or "INPUT" for a positional argument
    std::string value_name;  ///< "DIR"; empty for a switch or a positional argument
    std::string help;
    bool required = false;
    bool repeatable = false;
    std::vector<std::string> choices{};
};

/// Every command takes these two.
inline Option json_option() {
    return {"--json", "", "Print one JSON object in place of the summary"};
}

inline Option verbose_option() {
    return {"--verbose", "", "Also log what goes to and comes from each device"};
}

/// What the user typed, by option name. A value of the wrong kind throws InputError.
class Arguments {
public:
    explicit Arguments(std::map<std::string, std::vector<std::string>> values)
        : values_(std::move(values)) {}

    bool has(const std::string& name) const { return values_.contains(name); }
    std::vector<std::string> all(const std::string& name) const;
    std::optional<std::string> text(const std::string& name) const;
    std::optional<Path> path(const std::string& name) const;
    std::optional<double> number(const std::string& name, double minimum, double maximum) const;
    std::optional<int> integer(const std::string& name, int minimum, int maximum) const;

private:
    std::map<std::string, std::vector<std::string>> values_;
};

/// `run` may throw InputError, Fault or Cancelled, which become the exit status.
struct Command {
    std::string name;  ///< "scan", or "calibrate beam"
    std::string help;
    std::vector<Option> options;
    std::function<ExitStatus(const Arguments&)> run;
};

}  // namespace ghostphase
