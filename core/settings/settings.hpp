#pragma once

#include <array>
#include <concepts>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>

#include "core/base/files.hpp"
#include "core/settings/schema.hpp"

namespace ghostphase {

/// Checked values for the `bench.*` and `scan.*` keys of a schema. Each module reads its keys
/// once, into a struct of its own. Asking for an undeclared key, or for the value of one that has
/// none, is a programming error (std::logic_error).
class Settings {
public:
    explicit Settings(std::shared_ptr<const Schema> schema) : schema_(std::move(schema)) {}

    const Schema& schema() const { return *schema_; }
    const std::shared_ptr<const Schema>& shared_schema() const { return schema_; }

    /// Throws InputError for an unknown key, a wrong type or a value out of range.
    /// An empty value goes back to the default.
    void set(std::string_view key, SettingValue value);
    /// A template, or a double or a bool would be converted to int and land here.
    template <std::same_as<int> Integer>
    void set(std::string_view key, Integer value) {
        set(key, SettingValue(static_cast<double>(value)));
    }
    /// Replaces everything below `section` ("bench" or "scan") by what `other` was given there.
    void take_section(std::string_view section, const Settings& other);

    /// The given value, else the default.
    const SettingValue& value(std::string_view key) const;
    bool has_value(std::string_view key) const { return value(key).index() != 0; }
    bool is_given(std::string_view key) const { return given_.contains(key); }

    bool flag(std::string_view key) const;
    double number(std::string_view key) const;
    std::optional<double> optional_number(std::string_view key) const;
    int integer(std::string_view key) const { return static_cast<int>(number(key)); }
    std::int64_t integer64(std::string_view key) const {
        return static_cast<std::int64_t>(number(key));
    }
    std::array<int, 2> integer_pair(std::string_view key) const;
    /// These three are empty where the setting has no value.
    std::string text(std::string_view key) const;
    std::vector<double> number_list(std::string_view key) const;
    std::vector<std::string> text_list(std::string_view key) const;
    /// The file that a path setting names; nothing if it is unset or one of its `choices`.
    std::optional<Path> file(std::string_view key) const;

private:
    std::shared_ptr<const Schema> schema_;
    std::map<std::string, SettingValue, std::less<>> given_;
};

/// With the chosen counter driver's own default for each shared setting that was not given. They
/// are never saved, so that they do not outlast a change of driver.
Settings with_driver_defaults(Settings settings);

/// As it would be written in JSON; "unset" for the empty value.
std::string describe_value(const SettingValue& value);

}  // namespace ghostphase
