#include "drivers/device_names.hpp"

#include <algorithm>

#include "core/bench/bench_settings.hpp"
#include "core/holograms/slm_settings.hpp"
#include "drivers/displays/display_driver.hpp"

namespace ghostphase {
namespace {

/// The values of the settings below `section` that choose the device of this driver.
std::string chosen_by(const Settings& settings, const std::string& section,
                      const std::string& driver) {
    std::string key;
    for (const SettingSpec& spec : settings.schema().specs()) {
        const bool is_read = spec.drivers.empty() || std::ranges::count(spec.drivers, driver) > 0;
        if (!spec.names_device || !is_below(spec.key, section) || !is_read) {
            continue;
        }
        const SettingValue& value = settings.value(spec.key);
        if (const auto* text = std::get_if<std::string>(&value)) {
            key += spec.type == SettingType::choice ? '\n' + *text : device_words({*text});
        } else if (const auto* words = std::get_if<std::vector<std::string>>(&value)) {
            key += device_words(*words);
        } else if (settings.has_value(spec.key)) {
            key += '\n' + describe_value(value);
        }
    }
    return key;
}

}  // namespace

std::string device_words(const std::vector<std::string>& words) {
    std::string key;
    for (const std::string& word : words) {
        std::error_code error;
        const Path file = canonical(to_path(word), error);
        key += '\n' + (error ? word : to_utf8(file));
    }
    return key;
}

std::vector<DeviceName> name_devices(const Settings& settings) {
    std::vector<DeviceName> devices;
    for (const Arm arm : {Arm::a, Arm::b}) {
        if (const DisplayDriver* driver = display_driver(settings, arm)) {
            const DeviceName device = driver->name_device(settings, slm_key(arm));
            if (devices.empty() || devices.front().key != device.key) {
                devices.push_back(device);
            }
        }
    }
    if (!is_simulated(settings)) {
        const std::string driver = settings.text("bench.counter.driver");
        devices.push_back({"counter" + chosen_by(settings, "bench.counter", driver),
                           "The " + driver + " counter"});
    }
    return devices;
}

}  // namespace ghostphase
