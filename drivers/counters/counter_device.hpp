#pragma once

#include <functional>
#include <memory>

#include "core/bench/counter.hpp"
#include "core/counting/coincidences.hpp"

namespace ghostphase {

/// One connection to an instrument: all that a driver has to implement. After a Fault it is never
/// asked to count again, so it need not recover.
class CounterDevice {
public:
    virtual ~CounterDevice() = default;

    /// As Counter::count. `tags` may be null, and is for devices that have tags.
    virtual Counts count(double dwell_s, const std::stop_token& stop, TagSink* tags) = 0;
    virtual Identity identity() const = 0;
};

/// What holds for an instrument whether or not it is connected.
struct DeviceRecipe {
    std::function<std::unique_ptr<CounterDevice>(const std::stop_token&)> connect;
    /// As Counter::gate_cost_s.
    std::function<double(double dwell_s)> gate_cost_s = [](double dwell_s) { return dwell_s; };
    CounterAbilities abilities{};
    /// By which to estimate accidentals from the singles, if the device gives none.
    CoincidenceWindow window{};
};

/// For DeviceRecipe::connect.
template <class Device, class Options>
auto connect_to(Options options) {
    return [options = std::move(options)](const std::stop_token& stop) {
        return std::make_unique<Device>(options, stop);
    };
}

/// For a device with time tags, which may be counted with any delay.
inline constexpr CounterAbilities time_tagger{.tags = true, .delay = true, .singles = true};

/// Connects at once, and afresh after each Fault.
std::unique_ptr<Counter> make_counter(DeviceRecipe recipe);

/// The gate nearest to `dwell_s` that a device with such steps can make: at least one step.
std::int64_t whole_steps(double dwell_s, double steps_per_s);

/// Nothing without both singles, or if neither the window's width nor a pump's rate is known.
std::optional<double> accidentals_from_singles(const Counts& counts,
                                               const CoincidenceWindow& window);

}  // namespace ghostphase
