#include "drivers/open_bench.hpp"

#include <algorithm>

#include "core/base/process_lock.hpp"
#include "core/bench/bench_settings.hpp"
#include "core/holograms/hologram_renderer.hpp"
#include "core/holograms/slm_settings.hpp"
#include "core/import/input_warnings.hpp"
#include "core/measurement/objects.hpp"
#include "core/session/session.hpp"
#include "drivers/counters/counter_driver.hpp"
#include "drivers/device_names.hpp"
#include "drivers/displays/display_driver.hpp"
#include "drivers/displays/monitor_display.hpp"
#include "drivers/displays/screens.hpp"
#include "drivers/files/library_codecs.hpp"
#include "drivers/simulated/open_optics.hpp"
#include "drivers/simulated/optical/hidden_optics.hpp"
#include "drivers/simulated/simulated_counter.hpp"
#include "drivers/simulated/simulated_display.hpp"
#include "drivers/simulated/staged_mishap.hpp"

namespace ghostphase {
namespace {

void append(std::vector<std::string>& warnings, const std::vector<std::string>& more) {
    warnings.insert(warnings.end(), more.begin(), more.end());
}

std::array<std::pair<Arm, Slm*>, 2> slms_of(Bench& bench) {
    return {{{Arm::a, &bench.slm_a}, {Arm::b, &bench.slm_b}}};
}

Region region_on(Arm arm, const Settings& settings) {
    return arm == Arm::b ? read_region(settings) : Region{};
}

/// Gives both SLMs a renderer, and a display to those that are real.
/// A missing screen is reported first, since the other checks depend on its size.
void open_slms(const Settings& settings, const FileCodecs& codecs, Bench& bench) {
    const std::vector<ScreenInfo> screens =
        bench_needs_screens(settings) ? list_screens() : std::vector<ScreenInfo>();
    for (const auto& [arm, slm] : slms_of(bench)) {
        if (uses_monitor(settings, arm)) {
            named_screen(settings, slm_key(arm), screens);
        }
        slm->renderer =
            std::make_shared<HologramRenderer>(read_slm_profile(settings, arm, codecs, screens));
        check_cells(slm->renderer->profile(), settings.integer("scan.size"),
                    region_on(arm, settings));

        append(bench.warnings, preset_warnings(settings, arm, screens));
    }
    for (const auto& [arm, slm] : slms_of(bench)) {
        if (const DisplayDriver* driver = display_driver(settings, arm)) {
            slm->display = driver->open({settings, slm->renderer->profile(),
                                         shares_panel(settings) ? bench.slm_a.display : nullptr,
                                         bench.warnings});
        }
    }
}

}  // namespace

std::shared_ptr<const Schema> full_schema() {
    static const auto schema = [] {
        auto declared = std::make_shared<Schema>(*core_schema());
        declare_slm_settings(*declared);
        declare_display_settings(*declared);
        declare_counter_settings(*declared);
        declare_simulator_settings(*declared);
        declare_hidden_sample_settings(*declared);
        declare_mishap_settings(*declared);
        declare_optical_settings(*declared);
        return declared;
    }();
    return schema;
}

bool bench_needs_screens(const Settings& settings) {
    return uses_monitor(settings, Arm::a) || uses_monitor(settings, Arm::b);
}

Bench open_bench(const Settings& settings, const FileCodecs& codecs) {
    Bench bench;
    bench.settle_s = settings.number("bench.settle_s");
    bench.counts_are_simulated = is_simulated(settings);
    open_slms(settings, codecs, bench);
    append(bench.warnings, input_warnings(settings, codecs));

    const auto optics = with_staged_mishap(settings, open_optics(settings, codecs, bench));
    if (bench.counts_are_simulated) {
        bench.clock = std::make_shared<VirtualClock>(settings.number("bench.simulator.speedup"));
        bench.counter =
            with_staged_mishap(settings,
                               std::make_shared<SimulatedCounter>(read_simulated_source(settings),
                                                                  optics, bench.clock),
                               bench.clock);
    } else {
        bench.clock = std::make_shared<SteadyClock>();
        bench.counter = open_counter(settings);
    }
    for (const auto& [arm, slm] : slms_of(bench)) {
        if (bench.counts_are_simulated || !slm->display) {
            slm->display =
                std::make_shared<SimulatedDisplay>(arm, optics, bench.clock, slm->display);
        }
        append(bench.warnings,
               cell_warnings(slm->renderer->profile(), settings.integer("scan.size"),
                             region_on(arm, settings), slm->display->needs_frames()));
    }
    if (!bench.counts_are_simulated && display_driver(settings, Arm::b) == nullptr) {
        bench.warnings.emplace_back(
            "The counter is real and SLM B is simulated, so no mask reaches "
            "the light. Set bench.slm_b.display to monitor or bridge.");
    }
    return bench;
}

LabServices driver_services() {
    return {.schema = full_schema(),
            .codecs = &library_codecs(),
            .open_bench = [](const Settings& bench) { return open_bench(bench, library_codecs()); },
            .open_counter = open_counter,
            .name_devices = name_devices,
            .lock_folder = shared_lock_folder()};
}

}  // namespace ghostphase
