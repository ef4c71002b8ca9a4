#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "core/bench/bench.hpp"
#include "core/formats/file_codecs.hpp"
#include "core/settings/settings.hpp"

namespace ghostphase {

/// A screen or a counter that only one program can use at a time.
struct DeviceName {
    std::string key;          ///< the same in every program that means this device
    std::string description;  ///< "Screen HDMI-1"
    bool is_screen = false;   ///< it shows its hologram only for as long as it is open
};

/// What the lab needs from the drivers and from the computer.
struct LabServices {
    std::shared_ptr<const Schema> schema;
    const FileCodecs* codecs = nullptr;
    /// Called on the main thread.
    std::function<Bench(const Settings&)> open_bench;
    /// A real counter alone. Any thread may call it.
    std::function<std::shared_ptr<Counter>(const Settings&)> open_counter;
    /// The real devices that `open_bench` would take.
    std::function<std::vector<DeviceName>(const Settings&)> name_devices;
    Path lock_folder;
    /// The real time that a simulated scan is made to take; 0 leaves the simulator's pace alone.
    double simulated_scan_s = 0;
};

/// Has `work` run later on the main thread, in the order given. Any thread may call it.
using PostToMainThread = std::function<void(std::function<void()> work)>;

}  // namespace ghostphase
