#pragma once

#include <functional>
#include <map>
#include <memory>

#include "core/bench/speaker.hpp"
#include "core/formats/zip_codec.hpp"
#include "core/holograms/screen.hpp"
#include "core/lab/lab_services.hpp"

namespace ghostphase {
class Lab;
}

namespace ghostphase::ui {

/// A counter that is plugged in.
struct AttachedCounter {
    std::string driver;  ///< empty for a serial port that no driver recognises
    std::string port;
    std::string description;
};

/// Takes orders from scripts for as long as it lives.
class ScriptServer {
public:
    virtual ~ScriptServer() = default;
    /// The page to watch from, with a token that only reads.
    virtual std::string watch_url() const = 0;
};

/// All that the window needs from the drivers and from the computer.
struct Services : LabServices {
    /// Any thread may call it.
    std::function<std::vector<AttachedCounter>(const Settings&)> find_counters;
    std::function<std::vector<ScreenInfo>()> list_screens;
    Path config_folder;    ///< benches, the queue and the layout
    Path sessions_folder;  ///< until the user chooses another
    /// Throws Fault. May be null.
    std::function<std::unique_ptr<ScriptServer>(Lab&, const PostToMainThread&)> serve{};
    /// By the name that `bench.counter.driver` takes.
    std::map<std::string, std::string> counter_descriptions{};
    const ZipCodec* zip = nullptr;
    /// Any thread may call it.
    std::function<std::unique_ptr<Speaker>()> open_speaker{};
};

}  // namespace ghostphase::ui
