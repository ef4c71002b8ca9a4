#include <algorithm>

#include "core/base/error.hpp"
#include "drivers/counters/abacus/abacus.hpp"
#include "drivers/counters/bridge/bridge.hpp"
#include "drivers/counters/counter_driver.hpp"
#include "drivers/counters/de2/de2.hpp"
#include "drivers/counters/fpga_tagger/fpga_tagger.hpp"
#include "drivers/counters/keysight/keysight.hpp"
#include "drivers/counters/picoquant/picoquant.hpp"
#include "drivers/counters/tdc1/tdc1.hpp"

namespace ghostphase {

const std::vector<CounterDriver>& counter_drivers() {
    static const std::vector<CounterDriver> drivers = {
        bridge_driver(),   fpga_tagger_driver(), keysight_driver(),
        tdc1_driver(),     abacus_driver(),      de2_driver(),
        picoharp_driver(), hydraharp_driver(),   multiharp_driver(),
    };
    return drivers;
}

std::unique_ptr<Counter> open_counter(const Settings& settings) {
    const std::string name = settings.text("bench.counter.driver");
    const auto driver = std::ranges::find(counter_drivers(), name, &CounterDriver::name);
    if (driver == counter_drivers().end()) {
        throw InputError("The " + name + " counter cannot be opened without its bench.");
    }
    return driver->open(settings);
}

}  // namespace ghostphase
