#pragma once

#include <functional>
#include <map>
#include <memory>

#include "core/bench/bench.hpp"
#include "core/formats/file_codecs.hpp"
#include "core/holograms/screen.hpp"
#include "core/settings/settings.hpp"

namespace ghostphase::ui {

/// A counter that is plugged in.
struct AttachedCounter {
    std::string driver;  ///< empty for a serial port that no driver recognises
    std::string port;
    std::string description;
};

/// All that the window needs from the drivers and from the computer. Each function is called on
/// the window's thread.
struct Services {
    std::shared_ptr<const Schema> schema;
    const FileCodecs* codecs = nullptr;
    std::function<Bench(const Settings&)> open_bench;
    /// A real counter alone. Any thread may call this one.
    std::function<std::shared_ptr<Counter>(const Settings&)> open_counter;
    /// Any thread may call this one too.
    std::function<std::vector<AttachedCounter>(const Settings&)> find_counters;
    std::function<std::vector<ScreenInfo>()> list_screens;
    /// By the name that `bench.counter.driver` takes.
    std::map<std::string, std::string> counter_descriptions{};

    Path config_folder;    ///< benches, the queue and the layout
    Path sessions_folder;  ///< until the user chooses another
    /// The real time that a simulated scan is made to take; 0 leaves the simulator's pace alone.
    double simulated_scan_s = 20;
};

}  // namespace ghostphase::ui
