#pragma once

#include <functional>
#include <memory>

#include "core/bench/counter.hpp"
#include "core/settings/settings.hpp"

namespace ghostphase {

/// Something attached to this computer that is, or may be, a counter.
struct FoundCounter {
    std::string driver{};  ///< empty for a serial port that no driver recognises
    std::string port{};    ///< what `bench.counter.port` takes
    std::string description{};
    std::string note{};  ///< what stands in the way of using it
};

/// A kind of real counter, as `bench.counter.driver` names it.
struct CounterDriver {
    std::string name;
    std::string description;
    /// The `bench.counter.*` settings that it reads, each with its own default and range.
    std::vector<SettingSpec> settings;
    /// Gets settings within those ranges, with those defaults filled in.
    /// Throws InputError for settings that the device cannot follow, and Fault if it is not there.
    std::function<std::unique_ptr<Counter>(const Settings&)> open;
    /// Its devices that are attached, found without disturbing any. May be empty.
    std::function<std::vector<FoundCounter>(const Settings&)> find{};
};

const std::vector<CounterDriver>& counter_drivers();

/// `bench.counter.driver`, and the settings of every driver.
void declare_counter_settings(Schema& schema);

/// The real counter that the settings name, without the rest of its bench.
std::unique_ptr<Counter> open_counter(const Settings& settings);

}  // namespace ghostphase
