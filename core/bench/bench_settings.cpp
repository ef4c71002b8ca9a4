#include "core/bench/bench_settings.hpp"

namespace ghostphase {

void declare_bench_settings(Schema& schema) {
    schema.add({
        {.key = "bench.settle_s",
         .label = "Settling time",
         .unit = "s",
         .default_value = 0.05,
         .minimum = 0,
         .maximum = 3600,
         .help = "The wait between a frame's showing and the gate."},
        {.key = "bench.give_up_s",
         .label = "Give up after",
         .unit = "s",
         .default_value = 60.0,
         .minimum = 0,
         .maximum = 1e7,
         .help =
             "How long a scan without the window waits for a fault or for bad counts to clear. It "
             "then ends, ready to resume.",
         .advanced = true},
        {.key = "bench.check_before_scan",
         .label = "Check before a scan",
         .type = SettingType::flag,
         .default_value = true,
         .help = "Before a scan of a minute or more on a real bench, show that there are pairs and "
                 "that the counts follow both SLMs.",
         .advanced = true},
    });
    for (const auto& [arm, name] : {std::pair{"a", "A"}, {"b", "B"}}) {
        const std::string key = std::string("bench.limits.singles_") + arm;
        const std::string singles = std::string("Singles ") + name;
        schema.add({
            {.key = key + "_min_hz",
             .label = singles + " at least",
             .unit = "Hz",
             .minimum = 0,
             .maximum = 1e12,
             .help =
                 "The scan waits while this detector's rate is lower, as when the laser drops out.",
             .advanced = true},
            {.key = key + "_max_hz",
             .label = singles + " at most",
             .unit = "Hz",
             .minimum = 0,
             .maximum = 1e12,
             .help = "The scan waits while this detector's rate is higher, as when the room light "
                     "is on.",
             .advanced = true},
        });
    }
}

bool is_simulated(const Settings& settings) {
    return settings.text("bench.counter.driver") == "simulated";
}

}  // namespace ghostphase
