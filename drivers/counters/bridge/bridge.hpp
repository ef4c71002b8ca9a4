#pragma once

#include "drivers/counters/counter_device.hpp"
#include "drivers/counters/counter_driver.hpp"

namespace ghostphase {

/// Any instrument that a script can read: one line of JSON each way for each gate.
CounterDriver bridge_driver();

struct BridgeOptions {
    std::vector<std::string> command;
    std::string name;  ///< for messages: "The bridge (python3 bridge.py)"
    Identity identity;
    double timeout_s = 0;
    /// The script prints `{}` once it has opened its instrument, or else `{"error": "…"}`.
    bool says_when_ready = false;
};

/// Starts the script.
std::unique_ptr<CounterDevice> connect_bridge(BridgeOptions options, const std::stop_token& stop);

/// The counts in one answer. Throws Fault, whose message begins with `name`.
Counts parse_bridge_answer(std::string_view line, double asked_dwell_s,
                           const std::string& name = "The bridge");

}  // namespace ghostphase
