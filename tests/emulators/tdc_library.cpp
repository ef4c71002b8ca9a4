// The C functions of qutools' tdcbase. Each of its three kinds is a library of its own, built with
// QUTAU, FIRST_QUTAG or neither, since they give the same names to different functions.

#include <algorithm>

#include "tests/emulators/tdc_device.hpp"

namespace {

#if defined(QUTAU)
constexpr double tick_ps = 80.955;
constexpr int counter_count = 19;
#elif defined(FIRST_QUTAG)
constexpr double tick_ps = 1;
constexpr int counter_count = 31;
#else
constexpr double tick_ps = 1;
constexpr int counter_count = 59;
#endif

emulators::TdcDevice& device() {
    return emulators::TdcDevice::attached();
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming): the maker's names
extern "C" {

const char* TDC_perror(int result) {
    return result == 2 ? "No connection was established" : "Unknown error";
}
int TDC_init(int id) {
    return device().connect(id, tick_ps);
}
int TDC_deInit() {
    return device().disconnect();
}
int TDC_getTimebase(double* tick_s) {
    if (device().notes()["old library"] == 0) {  // which returns the tick instead
        *tick_s = tick_ps * 1e-12;
    }
    return 0;
}
int TDC_setTimestampBufferSize(int size) {
    return device().set_ring(size);
}
int TDC_setExposureTime(int time_ms) {
    return device().set_exposure(time_ms);
}
int TDC_getLastTimestamps(int empties, std::int64_t* ticks, std::uint8_t* channels, int* count) {
    return device().read(empties, ticks, channels, count);
}
int TDC_getDataLost(int* lost) {
    return device().read_loss(lost);
}
int TDC_getCoincCounters(int* counters, int* exposures) {
    std::fill_n(counters, counter_count, 0);
    return device().read_exposures(exposures);
}

#if defined(QUTAU)

int TDC_switchTermination(int /*on*/) {
    return device().state();
}
int TDC_enableChannels(int mask) {
    return device().enable(false, mask);
}
int TDC_configureSignalConditioning(int channel, int type, int rising, int /*terminated*/,
                                    double level_v) {
    return device().set_level(channel + 1, type, rising, level_v);
}
int TDC_setChannelDelays(const int* delays) {
    for (int channel = 0; channel < 8; ++channel) {
        device().set_delay(channel + 1, delays[channel]);
    }
    return device().state();
}

#else

int TDC_configureSignalConditioning(int channel, int type, int rising, double level_v) {
    return device().set_level(channel, type, rising, level_v);
}

#ifdef FIRST_QUTAG

int TDC_setFiveChannelMode(int /*on*/) {
    return device().state();
}
int TDC_enableChannels(int mask) {
    return device().enable((mask & 1) != 0, mask >> 1);
}
int TDC_setChannelDelays(const int* delays) {
    for (int channel = 0; channel < 5; ++channel) {
        device().set_delay(channel, delays[channel]);
    }
    return device().state();
}

#else

int TDC_enableChannels(int start, int mask) {
    return device().enable(start != 0, mask);
}
int TDC_setChannelDelay(int channel, int delay_ps) {
    return device().set_delay(channel, delay_ps);
}

#endif
#endif
}
// NOLINTEND(readability-identifier-naming)
