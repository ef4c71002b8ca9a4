#include "drivers/counters/picoquant/harp_setup.hpp"

#include <array>

#include "drivers/transports/link_faults.hpp"

namespace ghostphase {
namespace {

constexpr int mode_histogram = 0;
constexpr int mode_t2 = 2;
constexpr int zero_cross_mv = 10;

bool is_a(const HarpHandle& device, Harp harp) {
    return device.library().family().harp == harp;
}

int initialise(const HarpHandle& device, int mode) {
    constexpr int internal_clock = 0;
    return is_a(device, Harp::pico) || is_a(device, Harp::time_260)
               ? device.try_call("Initialize", mode)
               : device.try_call("Initialize", mode, internal_clock);
}

/// Time tagging and the library's use are sold as options, and neither has an error of its own.
void check_options(const HarpHandle& device) {
    constexpr int library_option = 0x1;
    constexpr int tagging_option = 0x2;
    int features = 0;
    if (!device.library().has("GetFeatures") || device.try_call("GetFeatures", &features) < 0) {
        return;
    }
    if ((features & library_option) == 0 || (features & tagging_option) == 0) {
        throw Fault(FaultKind::unavailable,
                    device.name() + " lacks the option for " +
                        ((features & tagging_option) == 0 ? "time tagging (TTTR)" : "its library") +
                        ". PicoQuant sells it as an upgrade.");
    }
}

/// The two numbers that follow SetSync… and SetInput…
struct HarpTrigger {
    std::string kind;
    int level_mv = 0;
    int detail = 0;  ///< an edge, or a zero cross
};

HarpTrigger choose_trigger(const HarpHandle& device, const std::string& model, int threshold_mv) {
    if (is_a(device, Harp::pico) || is_a(device, Harp::hydra)) {
        return {"CFD", -threshold_mv, zero_cross_mv};  // these two take a depth
    }
    const bool has_edges = is_a(device, Harp::pico_330)
                               ? device.try_call("SetSyncTrgMode", 0) >= 0
                               : !is_a(device, Harp::time_260) || !trim(model).ends_with('P');
    if (has_edges) {
        return {"EdgeTrg", threshold_mv, threshold_mv > 0 ? 1 : 0};
    }
    if (threshold_mv > 0) {
        throw InputError(device.name() +
                         " has discriminators for negative pulses only. Invert the pulses, and set "
                         "bench.counter.threshold_v below 0.");
    }
    return {"CFD", threshold_mv, -zero_cross_mv};
}

void set_up_inputs(const HarpHandle& device, ChannelPair channels, const HarpTrigger& trigger) {
    int inputs = 0;
    device.call("GetNumOfInputChannels", &inputs);
    check_channels(channels, device.name(), {0, inputs});
    const auto is_used = [&](int channel) -> int {
        return channel == channels.a || channel == channels.b;
    };
    const bool has_modes = is_a(device, Harp::pico_330);
    const int mode = trigger.kind == "CFD" ? 1 : 0;
    if (has_modes) {
        device.call("SetSyncTrgMode", mode);
    }
    device.call("SetSync" + trigger.kind, trigger.level_mv, trigger.detail);
    device.call("SetSyncChannelOffset", 0);
    if (device.library().has("SetSyncChannelEnable")) {
        device.call("SetSyncChannelEnable", is_used(0));
    }
    for (int input = 0; input < inputs; ++input) {
        if (has_modes) {
            device.call("SetInputTrgMode", input, mode);
        }
        device.call("SetInput" + trigger.kind, input, trigger.level_mv, trigger.detail);
        device.call("SetInputChannelOffset", input, 0);
        device.call("SetInputChannelEnable", input, is_used(input + 1));
    }
}

}  // namespace

HarpFacts set_up_harp(const HarpHandle& device, ChannelPair channels, int threshold_mv) {
    const int result = initialise(device, mode_t2);
    if (result >= 0 || initialise(device, mode_histogram) >= 0) {
        check_options(device);
    }
    device.check("Initialize", result);
    std::array<std::array<char, 256>, 3> texts{};
    device.call("GetHardwareInfo", texts[0].data(), texts[1].data(), texts[2].data());
    HarpFacts facts{excerpt(texts[0].data())};
    if (is_a(device, Harp::pico) || is_a(device, Harp::hydra)) {
        device.call("Calibrate");
    }
    device.call("SetSyncDiv", 1);
    const HarpTrigger trigger = choose_trigger(device, facts.model, threshold_mv);
    if (is_a(device, Harp::pico)) {
        for (const int input : {0, 1}) {
            device.call("SetInputCFD", input, trigger.level_mv, trigger.detail);
        }
        device.call("SetSyncOffset", 0);
        device.call("SetOffset", 0);
    } else {
        set_up_inputs(device, channels, trigger);
    }
    if (is_a(device, Harp::pico) || is_a(device, Harp::time_260)) {
        device.call("SetBinning", 0);  // or the resolution is not the tick
    }
    device.call("GetResolution", &facts.tick_ps);
    if (!(facts.tick_ps > 0 && facts.tick_ps < 1e6)) {
        throw link_fault::garbled(device.name(), "reports an impossible resolution");
    }
    return facts;
}

}  // namespace ghostphase
