#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "core/holograms/arm.hpp"
#include "core/holograms/slm_profile.hpp"
#include "core/lab/lab_services.hpp"

namespace ghostphase {

struct DisplayRequest {
    const Settings& settings;
    const SlmProfile& profile;
    /// Where both arms are on one panel: the other arm's display, once that is open.
    std::shared_ptr<Display> sharer;
    std::vector<std::string>& warnings;
};

/// A kind of real display, as `bench.slm_a.display` names it.
struct DisplayDriver {
    std::string name;
    /// Its own settings, by their keys below an SLM's section.
    std::vector<SettingSpec> settings;
    /// Called on the main thread. Throws InputError or Fault.
    std::function<std::shared_ptr<Display>(const DisplayRequest&)> open;
    /// The device that it would take for the SLM whose settings are below that key.
    std::function<DeviceName(const Settings&, const std::string& slm_key)> name_device;
};

const std::vector<DisplayDriver>& display_drivers();

/// Null if that SLM is simulated.
const DisplayDriver* display_driver(const Settings& settings, Arm arm);

/// Adds every driver's name and settings to those of both SLMs.
void declare_display_settings(Schema& schema);

}  // namespace ghostphase
