#include "core/settings/schema.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/base/error.hpp"
#include "core/base/text.hpp"

namespace ghostphase {
namespace {

void add_missing(std::vector<std::string>& list, const std::vector<std::string>& more) {
    for (const std::string& item : more) {
        if (std::ranges::find(list, item) == list.end()) {
            list.push_back(item);
        }
    }
}

std::string describe_range(const SettingSpec& spec) {
    const std::string unit = spec.unit.empty() ? "" : " " + spec.unit;
    const std::string minimum = format_number(spec.minimum);
    const std::string maximum = format_number(spec.maximum);
    if (std::isfinite(spec.minimum)) {
        return std::isfinite(spec.maximum) ? fmt::format(" from {} to {}{}", minimum, maximum, unit)
                                           : fmt::format(" of at least {}{}", minimum, unit);
    }
    return std::isfinite(spec.maximum) ? fmt::format(" of at most {}{}", maximum, unit) : "";
}

/// The key that was most likely meant: in the wrong section, without its unit, or misspelt.
std::string suggest_key(std::string_view key, const std::vector<SettingSpec>& specs) {
    const std::string_view last_name = key.substr(key.rfind('.') + 1);
    std::vector<std::string> all;
    std::vector<std::string> same_name;
    for (const SettingSpec& spec : specs) {
        all.push_back(spec.key);
        const std::string_view name = std::string_view(spec.key).substr(spec.key.rfind('.') + 1);
        if (name == last_name || name.substr(0, name.rfind('_')) == last_name) {
            same_name.push_back(spec.key);
        }
    }
    return nearest_word(key, same_name.empty() ? all : same_name);
}

}  // namespace

void Schema::add(SettingSpec spec) {
    const auto known = std::ranges::find(specs_, spec.key, &SettingSpec::key);
    if (known == specs_.end()) {
        specs_.push_back(std::move(spec));
        return;
    }
    add_missing(known->drivers, spec.drivers);
    add_missing(known->choices, spec.choices);
    const double minimum = std::isfinite(spec.minimum) ? spec.minimum : known->minimum;
    const double maximum = std::isfinite(spec.maximum) ? spec.maximum : known->maximum;
    if (spec.default_value != known->default_value || minimum != known->minimum ||
        maximum != known->maximum) {
        for (const std::string& driver : spec.drivers) {
            known->driver_ranges.push_back({driver, spec.default_value, minimum, maximum});
        }
    }
    known->minimum = std::min(known->minimum, minimum);
    known->maximum = std::max(known->maximum, maximum);
}

void Schema::add(const std::vector<SettingSpec>& specs) {
    for (const SettingSpec& spec : specs) {
        add(spec);
    }
}

const SettingSpec* Schema::find(std::string_view key) const {
    const auto found = std::ranges::find(specs_, key, &SettingSpec::key);
    return found == specs_.end() ? nullptr : &*found;
}

const SettingSpec& Schema::at(std::string_view key) const {
    if (const SettingSpec* spec = find(key)) {
        return *spec;
    }
    throw InputError(fmt::format("\"{}\" is not a setting. Did you mean \"{}\"?", excerpt(key),
                                 suggest_key(key, specs_)));
}

bool Schema::is_section(std::string_view key) const {
    return std::ranges::any_of(specs_,
                               [key](const SettingSpec& spec) { return is_below(spec.key, key); });
}

SettingSpec for_driver(SettingSpec spec, std::string_view driver) {
    const auto own = std::ranges::find(spec.driver_ranges, driver, &DriverRange::driver);
    if (own != spec.driver_ranges.end()) {
        spec.default_value = own->default_value;
        spec.minimum = own->minimum;
        spec.maximum = own->maximum;
    }
    return spec;
}

bool is_below(std::string_view key, std::string_view section) {
    return key.starts_with(section) && key.substr(section.size()).starts_with('.');
}

std::string describe_allowed(const SettingSpec& spec) {
    switch (spec.type) {
        case SettingType::flag:
            return "true or false";
        case SettingType::integer:
            return "a whole number" + describe_range(spec);
        case SettingType::number:
            return "a number" + describe_range(spec);
        case SettingType::text:
            return "text";
        case SettingType::choice:
            return "one of " + join(spec.choices);
        case SettingType::path:
            return spec.choices.empty() ? "a file" : "a file, or one of " + join(spec.choices);
        case SettingType::integer_pair:
            return "a list of two whole numbers" + describe_range(spec);
        case SettingType::number_list:
            return "a list of numbers" + describe_range(spec);
        case SettingType::text_list:
            return R"(a list of texts, such as ["one", "two"])";
    }
    return {};
}

}  // namespace ghostphase
