#include <algorithm>

#include "core/base/error.hpp"
#include "drivers/counters/abacus/abacus.hpp"
#include "drivers/counters/bridge/bridge.hpp"
#include "drivers/counters/counter_driver.hpp"
#include "drivers/counters/counter_settings.hpp"
#include "drivers/counters/de2/de2.hpp"
#include "drivers/counters/fpga_tagger/fpga_tagger.hpp"
#include "drivers/counters/idq/idq.hpp"
#include "drivers/counters/keysight/keysight.hpp"
#include "drivers/counters/picoquant/picoquant.hpp"
#include "drivers/counters/qutools/qutools.hpp"
#include "drivers/counters/swabian/swabian.hpp"
#include "drivers/counters/tdc1/tdc1.hpp"

namespace ghostphase {

const std::vector<CounterDriver>& counter_drivers() {
    static const auto drivers = [] {
        std::vector<CounterDriver> all = {bridge_driver(),  fpga_tagger_driver(), keysight_driver(),
                                          tdc1_driver(),    abacus_driver(),      de2_driver(),
                                          qutools_driver(), idq_driver(),         swabian_driver()};
        std::ranges::move(picoquant_drivers(), std::back_inserter(all));
        return all;
    }();
    return drivers;
}

void declare_counter_settings(Schema& schema) {
    SettingSpec choice{.key = "bench.counter.driver",
                       .label = "Counter",
                       .type = SettingType::choice,
                       .default_value = "simulated",
                       .choices = {"simulated"},
                       .help = "What counts the coincidences.",
                       .names_device = true};
    for (const CounterDriver& driver : counter_drivers()) {
        choice.choices.push_back(driver.name);
    }
    schema.add(choice);
    schema.add(counter_setting::all());
    for (const CounterDriver& driver : counter_drivers()) {
        for (SettingSpec spec : driver.settings) {
            spec.drivers = {driver.name};
            schema.add(std::move(spec));
        }
    }
}

std::unique_ptr<Counter> open_counter(const Settings& settings) {
    const std::string name = settings.text("bench.counter.driver");
    const auto driver = std::ranges::find(counter_drivers(), name, &CounterDriver::name);
    if (driver == counter_drivers().end()) {
        throw InputError("The " + name + " counter cannot be opened without its bench.");
    }
    check_driver_ranges(settings, driver->settings, "The " + name + " counter");
    return driver->open(with_driver_defaults(settings));
}

}  // namespace ghostphase
