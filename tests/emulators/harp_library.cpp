// The C functions of PicoQuant's five libraries that a T2 measurement takes, all in one library.

#include <cstdio>

#include "tests/emulators/harp_device.hpp"

namespace {

using emulators::HarpDevice;

HarpDevice& pico() {
    return HarpDevice::attached("PH");
}
HarpDevice& hydra() {
    return HarpDevice::attached("HH");
}
HarpDevice& multi() {
    return HarpDevice::attached("MH");
}

HarpDevice& pico_330() {
    return HarpDevice::attached("PH330");
}
HarpDevice& time_260() {
    return HarpDevice::attached("TH260");
}

int write_text(char* text, std::size_t size, const char* value) {
    std::snprintf(text, size, "%s", value);
    return 0;
}

int error_text(char* text, int code) {
    const char* name = code == -1 ? "ERROR_DEVICE_OPEN_FAIL" : "ERROR_UNKNOWN";
    return write_text(text, 40, code == -36 ? "ERROR_USB_VCMD_FAIL" : name);
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming, bugprone-macro-parentheses): the maker's names
#define ALL_LIBRARIES(P, device, version)                                              \
    int P##_GetLibraryVersion(char* text) {                                            \
        return write_text(text, 8, version);                                           \
    }                                                                                  \
    int P##_GetErrorString(char* text, int code) {                                     \
        return error_text(text, code);                                                 \
    }                                                                                  \
    int P##_OpenDevice(int index, char* serial) {                                      \
        return device.open(index, serial);                                             \
    }                                                                                  \
    int P##_CloseDevice(int index) {                                                   \
        return device.close(index);                                                    \
    }                                                                                  \
    int P##_GetHardwareInfo(int index, char* model, char* part, char* hardware) {      \
        return write_text(model, 16, device.model()) + write_text(part, 8, "930000") + \
               write_text(hardware, 8, "1.0") + device.state(index);                   \
    }                                                                                  \
    int P##_SetSyncDiv(int index, int divider) {                                       \
        return device.set_divider(index, divider);                                     \
    }                                                                                  \
    int P##_GetFeatures(int index, int* features) {                                    \
        return device.features(index, features);                                       \
    }                                                                                  \
    int P##_SetBinning(int index, int binning) {                                       \
        return device.set_binning(index, binning);                                     \
    }                                                                                  \
    int P##_GetResolution(int index, double* tick_ps) {                                \
        *tick_ps = device.resolution_ps();                                             \
        return device.state(index);                                                    \
    }                                                                                  \
    int P##_StartMeas(int index, int time_ms) {                                        \
        return device.start(index, time_ms);                                           \
    }                                                                                  \
    int P##_StopMeas(int index) {                                                      \
        return device.stop(index);                                                     \
    }                                                                                  \
    int P##_CTCStatus(int index, int* done) {                                          \
        return device.status(index, done);                                             \
    }                                                                                  \
    int P##_GetFlags(int index, int* flags) {                                          \
        return device.flags(index, flags);                                             \
    }

#define WITH_MANY_INPUTS(P, device)                                       \
    int P##_GetNumOfInputChannels(int index, int* inputs) {               \
        *inputs = device.inputs();                                        \
        return device.state(index);                                       \
    }                                                                     \
    int P##_SetSyncChannelOffset(int index, int /*ps*/) {                 \
        return device.state(index);                                       \
    }                                                                     \
    int P##_SetInputChannelOffset(int index, int /*input*/, int /*ps*/) { \
        return device.state(index);                                       \
    }                                                                     \
    int P##_SetInputChannelEnable(int index, int input, int on) {         \
        return device.enable(index, input + 1, on);                       \
    }

#define WITH_CLOCK_CHOICE(P, device)                              \
    int P##_Initialize(int index, int mode, int clock) {          \
        return clock == 0 ? device.initialise(index, mode) : -17; \
    }

#define WITHOUT_CLOCK_CHOICE(P, device)        \
    int P##_Initialize(int index, int mode) {  \
        return device.initialise(index, mode); \
    }

#define WITH_TRIGGERS(P, device, Kind, is_edge)                               \
    int P##_SetSync##Kind(int index, int level_mv, int detail) {              \
        return device.set_level(index, 0, level_mv, is_edge, detail);         \
    }                                                                         \
    int P##_SetInput##Kind(int index, int input, int level_mv, int detail) {  \
        return device.set_level(index, input + 1, level_mv, is_edge, detail); \
    }

#define OLDER_READS(P, device)                                           \
    int P##_ReadFiFo(int index, unsigned* buffer, int most, int* size) { \
        return device.read(index, buffer, most, size);                   \
    }

#define NEWER_READS(P, device)                                 \
    int P##_SetSyncChannelEnable(int index, int on) {          \
        return device.enable(index, 0, on);                    \
    }                                                          \
    int P##_ReadFiFo(int index, unsigned* buffer, int* size) { \
        return device.read(index, buffer, 1'048'576, size);    \
    }

extern "C" {

ALL_LIBRARIES(PH, pico(), "3.0")
WITHOUT_CLOCK_CHOICE(PH, pico())
OLDER_READS(PH, pico())

ALL_LIBRARIES(HH, hydra(), "3.0")
WITH_MANY_INPUTS(HH, hydra())
WITH_CLOCK_CHOICE(HH, hydra())
WITH_TRIGGERS(HH, hydra(), CFD, false)
OLDER_READS(HH, hydra())

ALL_LIBRARIES(MH, multi(), multi().notes()["library 2"] != 0 ? "2.0" : "3.1")
WITH_MANY_INPUTS(MH, multi())
WITH_CLOCK_CHOICE(MH, multi())
WITH_TRIGGERS(MH, multi(), EdgeTrg, true)
NEWER_READS(MH, multi())

ALL_LIBRARIES(PH330, pico_330(), "2.0")
WITH_MANY_INPUTS(PH330, pico_330())
WITH_CLOCK_CHOICE(PH330, pico_330())
WITH_TRIGGERS(PH330, pico_330(), CFD, false)
WITH_TRIGGERS(PH330, pico_330(), EdgeTrg, true)
NEWER_READS(PH330, pico_330())

ALL_LIBRARIES(TH260, time_260(), "3.1")
WITH_MANY_INPUTS(TH260, time_260())
WITHOUT_CLOCK_CHOICE(TH260, time_260())
WITH_TRIGGERS(TH260, time_260(), CFD, false)
WITH_TRIGGERS(TH260, time_260(), EdgeTrg, true)
OLDER_READS(TH260, time_260())

int PH_Calibrate(int index) {
    return pico().calibrate(index);
}
int PH_SetInputCFD(int index, int input, int level_mv, int /*zero_mv*/) {
    return pico().set_level(index, input, level_mv);
}
int PH_SetSyncOffset(int index, int /*ps*/) {
    return pico().state(index);
}
int PH_SetOffset(int index, int /*ps*/) {
    return pico().state(index);
}

int HH_Calibrate(int index) {
    return hydra().calibrate(index);
}

int PH330_SetSyncTrgMode(int index, int mode) {
    return pico_330().set_trigger_mode(index, 0, mode);
}
int PH330_SetInputTrgMode(int index, int input, int mode) {
    return pico_330().set_trigger_mode(index, input + 1, mode);
}
}
// NOLINTEND(readability-identifier-naming, bugprone-macro-parentheses)
