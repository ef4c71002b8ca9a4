#pragma once

#include "drivers/counters/counter_driver.hpp"

namespace ghostphase {

/// Every counter that is attached, then the serial ports that no driver recognises. Not a byte is
/// sent to any serial port. It may be called during a scan, and may take a second.
std::vector<FoundCounter> list_counters(const Settings& settings);

/// The serial ports whose name or description holds one of these words, in any case.
std::vector<FoundCounter> find_serial_counters(const std::string& driver,
                                               const std::vector<std::string>& words);

/// `port` if it is given, else that of the only counter found. Throws Fault or InputError.
/// `hint` ends the message if there is none.
std::string choose_port(const std::string& port, const std::string& device,
                        const std::function<std::vector<FoundCounter>()>& find,
                        const std::string& hint = {});

}  // namespace ghostphase
