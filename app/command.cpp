#include "app/command.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/base/error.hpp"
#include "core/base/text.hpp"

namespace ghostphase {

std::vector<std::string> Arguments::all(const std::string& name) const {
    return has(name) ? values_.at(name) : std::vector<std::string>();
}

std::optional<std::string> Arguments::text(const std::string& name) const {
    const std::vector<std::string> values = all(name);
    return values.empty() ? std::nullopt : std::optional(values.back());
}

std::optional<Path> Arguments::path(const std::string& name) const {
    const auto typed = text(name);
    if (typed && typed->empty()) {
        throw InputError(fmt::format("{} is empty. Give it a path.", name));
    }
    return typed ? std::optional(to_path(*typed)) : std::nullopt;
}

std::optional<double> Arguments::number(const std::string& name, double minimum,
                                        double maximum) const {
    const auto typed = text(name);
    if (!typed) {
        return std::nullopt;
    }
    const auto value = parse_number(*typed);
    if (!value || *value < minimum || *value > maximum) {
        throw InputError(fmt::format("{} is \"{}\", but must be a number from {} to {}.", name,
                                     excerpt(*typed), format_number(minimum),
                                     format_number(maximum)));
    }
    return value;
}

std::optional<int> Arguments::integer(const std::string& name, int minimum, int maximum) const {
    const auto value = number(name, minimum, maximum);
    if (value && !is_whole(*value)) {
        throw InputError(fmt::format("{} is {}, but must be a whole number.", name, *value));
    }
    return value ? std::optional(static_cast<int>(*value)) : std::nullopt;
}

}  // namespace ghostphase
