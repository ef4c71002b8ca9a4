#pragma once

#include <limits>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace ghostphase {

enum class SettingType {
    flag,
    integer,
    number,
    text,
    choice,        ///< one of `choices`
    path,          ///< an input file, or one of `choices`; sessions keep a copy of the file
    integer_pair,  ///< [x, y]
    number_list,
    text_list,
};

/// Integers are held as doubles, which is exact up to 2^53. The empty state means "not set".
using SettingValue = std::variant<std::monostate, bool, double, std::string, std::vector<double>,
                                  std::vector<std::string>>;

/// One driver's own default and range for a setting that several share.
struct DriverRange {
    std::string driver;
    SettingValue default_value{};
    double minimum = 0;
    double maximum = 0;
};

/// The one declaration of a setting. Parsing, checks, forms and the reference come from it.
struct SettingSpec {
    std::string key;    ///< "bench.slm_a.field_px"
    std::string label;  ///< for forms: "Field size"
    SettingType type = SettingType::number;
    std::string unit{};
    SettingValue default_value{};  ///< may be empty; `help` then says what happens
    double minimum = -std::numeric_limits<double>::infinity();  ///< of each number
    double maximum = std::numeric_limits<double>::infinity();
    std::vector<std::string> choices{};
    std::string help{};
    bool advanced = false;  ///< forms fold it away
    /// The counter drivers that read it; empty if it does not depend on the driver.
    std::vector<std::string> drivers{};
    /// Its words may name programs or libraries. One found beside the bench file means that file.
    bool may_name_files = false;
    /// It chooses a device, a program or a library on this computer. Its value is never taken from
    /// a session or from a client of the server, and it tells one device from another for locking.
    bool names_device = false;
    /// Filled by the schema, for each driver that departs from the declaration above.
    std::vector<DriverRange> driver_ranges{};
};

/// Every setting that is known, in the order of declaration.
class Schema {
public:
    /// Declaring a key again adds its `drivers` and `choices` to the first declaration, and keeps
    /// another default or range as those drivers' own. The shared range grows to hold theirs.
    void add(SettingSpec spec);
    void add(const std::vector<SettingSpec>& specs);

    const std::vector<SettingSpec>& specs() const { return specs_; }
    const SettingSpec* find(std::string_view key) const;
    /// Throws an InputError that suggests the nearest key.
    const SettingSpec& at(std::string_view key) const;
    /// Whether settings are nested below this name, as below "bench.slm_a".
    bool is_section(std::string_view key) const;

private:
    std::vector<SettingSpec> specs_;
};

/// The setting with this driver's own default and range.
SettingSpec for_driver(SettingSpec spec, std::string_view driver);

/// Whether `key` is nested, at any depth, below `section`.
bool is_below(std::string_view key, std::string_view section);

/// What a value must be, in words: "a whole number from 2 to 512".
std::string describe_allowed(const SettingSpec& spec);

}  // namespace ghostphase
