#include "core/settings/settings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/base/error.hpp"
#include "core/base/text.hpp"

namespace ghostphase {
namespace {

bool is_choice(const SettingSpec& spec, const std::string& text) {
    return std::ranges::find(spec.choices, text) != spec.choices.end();
}

bool is_allowed(const SettingSpec& spec, const SettingValue& value) {
    const bool whole = spec.type == SettingType::integer || spec.type == SettingType::integer_pair;
    const auto in_range = [&](double number) {
        return std::isfinite(number) && number >= spec.minimum && number <= spec.maximum &&
               (!whole || is_whole(number));
    };
    const auto* number = std::get_if<double>(&value);
    const auto* text = std::get_if<std::string>(&value);
    const auto* numbers = std::get_if<std::vector<double>>(&value);
    switch (spec.type) {
        case SettingType::flag:
            return std::holds_alternative<bool>(value);
        case SettingType::integer:
        case SettingType::number:
            return number != nullptr && in_range(*number);
        case SettingType::text:
        case SettingType::path:
            return text != nullptr;
        case SettingType::choice:
            return text != nullptr && is_choice(spec, *text);
        case SettingType::integer_pair:
        case SettingType::number_list:
            return numbers != nullptr && (!whole || numbers->size() == 2) &&
                   std::ranges::all_of(*numbers, in_range);
        case SettingType::text_list:
            return std::holds_alternative<std::vector<std::string>>(value);
    }
    return false;
}

template <typename Value>
const Value& required(const SettingValue& value, std::string_view key) {
    if (const auto* held = std::get_if<Value>(&value)) {
        return *held;
    }
    throw std::logic_error(fmt::format("{} has no value of the type asked for", key));
}

template <typename Value>
Value or_empty(const SettingValue& value, std::string_view key) {
    return value.index() == 0 ? Value() : required<Value>(value, key);
}

struct Describe {
    std::string operator()(std::monostate /*unset*/) const { return "unset"; }
    std::string operator()(bool flag) const { return flag ? "true" : "false"; }
    std::string operator()(double number) const { return format_number(number); }
    std::string operator()(const std::string& text) const { return '"' + text + '"'; }
    template <typename Item>
    std::string operator()(const std::vector<Item>& list) const {
        std::vector<std::string> items(list.size());
        std::ranges::transform(list, items.begin(), *this);
        return '[' + join(items) + ']';
    }
};

}  // namespace

void Settings::set(std::string_view key, SettingValue value) {
    const SettingSpec& spec = schema_->at(key);
    if (value.index() == 0 || (spec.type == SettingType::path && value == SettingValue(""))) {
        given_.erase(spec.key);
        return;
    }
    if (!is_allowed(spec, value)) {
        throw InputError(fmt::format("{} is {}, but must be {}.", key,
                                     excerpt(describe_value(value)), describe_allowed(spec)));
    }
    given_[spec.key] = std::move(value);
}

void Settings::take_section(std::string_view section, const Settings& other) {
    auto taken = other.given_;
    std::erase_if(taken, [&](const auto& entry) { return !is_below(entry.first, section); });
    std::erase_if(given_, [&](const auto& entry) { return is_below(entry.first, section); });
    given_.merge(taken);
}

const SettingValue& Settings::value(std::string_view key) const {
    if (const auto given = given_.find(key); given != given_.end()) {
        return given->second;
    }
    if (const SettingSpec* spec = schema_->find(key)) {
        return spec->default_value;
    }
    throw std::logic_error(fmt::format("{} was never declared", key));
}

bool Settings::flag(std::string_view key) const {
    return required<bool>(value(key), key);
}

double Settings::number(std::string_view key) const {
    return required<double>(value(key), key);
}

std::optional<double> Settings::optional_number(std::string_view key) const {
    return has_value(key) ? std::optional(number(key)) : std::nullopt;
}

std::array<int, 2> Settings::integer_pair(std::string_view key) const {
    const auto& pair = required<std::vector<double>>(value(key), key);
    return {static_cast<int>(pair[0]), static_cast<int>(pair[1])};
}

std::string Settings::text(std::string_view key) const {
    return or_empty<std::string>(value(key), key);
}

std::vector<double> Settings::number_list(std::string_view key) const {
    return or_empty<std::vector<double>>(value(key), key);
}

std::vector<std::string> Settings::text_list(std::string_view key) const {
    return or_empty<std::vector<std::string>>(value(key), key);
}

std::optional<Path> Settings::file(std::string_view key) const {
    const std::string name = text(key);
    if (name.empty() || is_choice(schema_->at(key), name)) {
        return std::nullopt;
    }
    return to_path(name);
}

Settings with_driver_defaults(Settings settings) {
    for (const SettingSpec& spec : settings.schema().specs()) {
        if (!spec.driver_ranges.empty() && !settings.is_given(spec.key)) {
            settings.set(spec.key,
                         for_driver(spec, settings.text("bench.counter.driver")).default_value);
        }
    }
    return settings;
}

std::string describe_value(const SettingValue& value) {
    return std::visit(Describe(), value);
}

}  // namespace ghostphase
