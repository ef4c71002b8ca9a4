#include "drivers/device_names.hpp"

#include <algorithm>
#include <cstdlib>

#include "core/bench/bench_settings.hpp"
#include "core/holograms/slm_settings.hpp"

namespace ghostphase {
namespace {

/// ":0", "unix:0" and ":0.0" are one desktop.
std::string desktop_name() {
    const char* x11 = std::getenv("DISPLAY");
    if (x11 == nullptr || *x11 == '\0') {
        const char* wayland = std::getenv("WAYLAND_DISPLAY");
        return wayland != nullptr ? wayland : "";
    }
    const std::string name = std::string(x11).starts_with("unix:") ? x11 + 4 : x11;
    return name.substr(0, name.find('.', name.rfind(':')));
}

/// Every way to a file, or to a port, gives the same text.
std::string resolved(const std::string& word) {
    std::error_code error;
    const Path file = canonical(to_path(word), error);
    return error ? word : to_utf8(file);
}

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
            key += '\n' + (spec.type == SettingType::choice ? *text : resolved(*text));
        } else if (const auto* words = std::get_if<std::vector<std::string>>(&value)) {
            for (const std::string& word : *words) {
                key += '\n' + resolved(word);
            }
        } else if (settings.has_value(spec.key)) {
            key += '\n' + describe_value(value);
        }
    }
    return key;
}

}  // namespace

std::vector<DeviceName> name_devices(const Settings& settings) {
    std::vector<DeviceName> devices;
    for (const Arm arm : {Arm::a, Arm::b}) {
        if (uses_monitor(settings, arm) && (arm == Arm::a || !shares_panel(settings))) {
            const std::string screen = settings.text(slm_key(arm) + ".screen");
            devices.push_back(
                {"screen\n" + desktop_name() + '\n' + screen, "Screen " + screen, true});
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
