#include "core/settings/typed_value.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/text.hpp"

namespace ghostphase {
namespace {

/// Text from a mail or a manual may have no-break spaces.
std::string plain_lower_case(std::string_view text) {
    std::string plain(text);
    for (std::size_t at = plain.find("\u00A0"); at != std::string::npos;
         at = plain.find("\u00A0", at)) {
        plain.replace(at, 2, " ");
    }
    plain = std::string(trim(plain));
    std::ranges::transform(plain, plain.begin(), [](char letter) {
        return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
    });
    return plain;
}

std::string with_hyphens(std::string_view text) {
    std::string name = plain_lower_case(text);
    std::ranges::replace_if(name, [](char letter) { return letter == '_' || letter == ' '; }, '-');
    return name;
}

/// The setting's own unit may follow, in its own case: mHz is not MHz.
std::optional<double> typed_number(std::string_view text, const SettingSpec& spec) {
    text = trim(text);
    text.remove_suffix(text.ends_with(spec.unit) ? spec.unit.size() : 0);
    return parse_number(plain_lower_case(text));
}

SettingValue typed_flag(const SettingValue& value) {
    const auto* text = std::get_if<std::string>(&value);
    const auto* number = std::get_if<double>(&value);
    const std::string word = text != nullptr ? plain_lower_case(*text)
                                             : (number != nullptr ? format_number(*number) : "");
    if (word == "true" || word == "yes" || word == "on" || word == "1") {
        return true;
    }
    return word == "false" || word == "no" || word == "off" || word == "0" ? SettingValue(false)
                                                                           : value;
}

/// "1920x1080", "960, 540" or a list of numbers in quotes.
SettingValue typed_numbers(const SettingSpec& spec, const SettingValue& value) {
    std::vector<std::string> words;
    if (const auto* list = std::get_if<std::vector<std::string>>(&value)) {
        words = *list;
    } else if (const auto* text = std::get_if<std::string>(&value)) {
        // Among fractions, a comma without a blank after it may be a decimal mark.
        const bool is_pair = spec.type == SettingType::integer_pair;
        const std::string plain = plain_lower_case(*text);
        for (std::string_view rest = plain; !rest.empty();) {
            const std::size_t end =
                std::min(is_pair ? rest.find_first_of(",x") : rest.find(", "), rest.size());
            words.emplace_back(rest.substr(0, end));
            rest.remove_prefix(std::min(end + 1, rest.size()));
        }
    }
    std::vector<double> numbers;
    for (const std::string& word : words) {
        const std::optional<double> number = typed_number(word, spec);
        if (!number) {
            return value;
        }
        numbers.push_back(*number);
    }
    return numbers.empty() ? value : numbers;
}

}  // namespace

std::string as_listed(const std::string& text, std::span<const std::string> names) {
    const auto listed = std::ranges::find(names, with_hyphens(text), with_hyphens);
    return listed == names.end() || std::ranges::count(names, text) > 0 ? text : *listed;
}

std::string as_key(std::string_view text) {
    const std::size_t dot = text.rfind('.');
    return dot > 200  // or there is none
               ? plain_lower_case(text)
               : as_key(text.substr(0, dot)) + '.' + plain_lower_case(text.substr(dot + 1));
}

SettingValue as_meant(const SettingSpec& spec, SettingValue value) {
    const auto* text = std::get_if<std::string>(&value);
    const auto* number = std::get_if<double>(&value);
    switch (spec.type) {
        case SettingType::flag:
            return typed_flag(value);
        case SettingType::integer:
        case SettingType::number:
            if (const auto typed = text != nullptr ? typed_number(*text, spec) : std::nullopt) {
                return *typed;
            }
            break;
        case SettingType::text:
        case SettingType::choice:
        case SettingType::path:
            if (text != nullptr) {
                const bool is_name = spec.type == SettingType::text && spec.names_device;
                return as_listed(is_name ? std::string(trim(*text)) : *text, spec.choices);
            }
            if (number != nullptr && is_whole(*number) && spec.type != SettingType::path) {
                return format_number(*number);  // a serial number, say
            }
            break;
        case SettingType::integer_pair:
        case SettingType::number_list:
            return typed_numbers(spec, value);
        case SettingType::text_list:
            break;
    }
    return value;
}

}  // namespace ghostphase
