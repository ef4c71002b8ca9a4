#pragma once

#include "core/counting/coincidences.hpp"
#include "core/settings/settings.hpp"

namespace ghostphase {

/// The settings that several drivers share, with the widest range that any of them has.
namespace counter_setting {

SettingSpec port();
SettingSpec channel_a();
SettingSpec channel_b();
SettingSpec window_ps();
SettingSpec delay_ps();
SettingSpec pump_rate_hz();
SettingSpec threshold_v();
SettingSpec timeout_s();
SettingSpec library();
std::vector<SettingSpec> all();

}  // namespace counter_setting

/// A shared setting with one driver's own default, or its own range and default.
SettingSpec usually(SettingSpec spec, double usual);
SettingSpec within(SettingSpec spec, double minimum, double maximum, SettingValue usual = {});

struct ChannelPair {
    int a = 0;
    int b = 0;
};

struct ChannelRange {
    int first = 0;
    int last = 0;
};

/// What an instrument's inputs can do.
struct InstrumentInputs {
    ChannelRange channels;
    ChannelPair usual_channels;
    SettingValue usual_window_ps{};
    double widest_window_ps = 1e9;
    double longest_delay_ps = 1e9;
};

/// Port, channels, window, delay, pump rate and timeout, then a driver's own settings.
std::vector<SettingSpec> instrument_settings(const InstrumentInputs& inputs,
                                             const std::vector<SettingSpec>& own = {});

// `name` begins the message of the InputError that these throw: "The TDC1".
/// Refuses a value that lies outside the driver's own range.
void check_driver_ranges(const Settings& settings, const std::vector<SettingSpec>& specs,
                         const std::string& name);
ChannelPair read_channels(const Settings& settings, const std::string& name);
/// For a device whose model has fewer inputs than others of its kind.
void check_channels(ChannelPair channels, const std::string& name, ChannelRange inputs);

/// A window that the hardware fixes and the settings do not give is 0.
CoincidenceWindow read_window(const Settings& settings);
double read_timeout_s(const Settings& settings);

}  // namespace ghostphase
