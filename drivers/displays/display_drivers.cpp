#include <algorithm>

#include "core/holograms/slm_settings.hpp"
#include "drivers/displays/bridge/bridge_display.hpp"
#include "drivers/displays/display_driver.hpp"
#include "drivers/displays/monitor_display.hpp"

namespace ghostphase {

const std::vector<DisplayDriver>& display_drivers() {
    static const std::vector<DisplayDriver> drivers = {monitor_driver(), bridge_display_driver()};
    return drivers;
}

const DisplayDriver* display_driver(const Settings& settings, Arm arm) {
    const auto found = std::ranges::find(
        display_drivers(), settings.text(slm_key(arm) + ".display"), &DisplayDriver::name);
    return found == display_drivers().end() ? nullptr : &*found;
}

void declare_display_settings(Schema& schema) {
    for (const Arm arm : {Arm::a, Arm::b}) {
        for (const DisplayDriver& driver : display_drivers()) {
            SettingSpec choice = schema.at(slm_key(arm) + ".display");
            choice.choices = {driver.name};
            schema.add(std::move(choice));
            for (SettingSpec spec : driver.settings) {
                spec.key = slm_key(arm) + '.' + spec.key;
                schema.add(std::move(spec));
            }
        }
    }
}

}  // namespace ghostphase
