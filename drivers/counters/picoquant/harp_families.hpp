#pragma once

#include <span>
#include <string>
#include <vector>

namespace ghostphase {

enum class Harp { pico, hydra, multi, pico_330, time_260 };

/// What tells PicoQuant's libraries apart.
struct HarpFamily {
    Harp harp;
    std::string driver;
    std::string device;
    std::string models;  ///< what follows `device` in the list of drivers
    std::string library;
    std::string prefix;
    std::vector<std::string> files;
    std::string major_versions;  ///< one digit for each
    int most_devices = 8;
    int last_channel = 64;
    double lowest_threshold_v = 0;
    double highest_threshold_v = 0;
    int lost_events_flags = 0;
    int device_fault_flags = 0;
    /// ReadFiFo cannot be told how much to read, and records may still be on their way for some
    /// reads after the time is up.
    bool reads_in_background = false;
    double short_read_wait_s = 0;  ///< how long ReadFiFo waits for more records
};

std::span<const HarpFamily> harp_families();

}  // namespace ghostphase
