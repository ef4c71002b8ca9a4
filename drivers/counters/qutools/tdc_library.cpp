#include "drivers/counters/qutools/tdc_library.hpp"

#include <fmt/core.h>

#include <array>
#include <cmath>

#include "drivers/transports/link_faults.hpp"

namespace ghostphase {
namespace {

#ifdef _WIN32
constexpr const char* usual_file = "tdcbase.dll";
#else
constexpr const char* usual_file = "libtdcbase.so";
#endif
constexpr int ring_tags = 1'000'000;
constexpr int exposure_ms = 20;

// Results. Unlike most libraries', these errors are positive.
constexpr int timed_out = 1;
constexpr int not_connected = 2;
constexpr int driver_error = 3;
constexpr int locked = 7;
constexpr int out_of_range = 10;

}  // namespace

TdcLibrary::TdcLibrary(const std::string& file, int device_id)
    : claim_("The qutools device"),
      library_({file.empty() ? usual_file : file},
               "Install the tdcbase that qutools gives with your model, or set "
               "bench.counter.library to its file."),
      kind_(find_kind()),
      model_(kind_ == Kind::qutau ? "quTAU" : "quTAG"),
      ticks_(ring_tags),
      channels_(ring_tags) {
    try {
        connect(device_id);
    } catch (const Fault&) {
        library_.call("TDC_deInit");
        throw;
    }
}

TdcLibrary::~TdcLibrary() {
    if (auto* disconnect = library_.find<int()>("TDC_deInit")) {
        disconnect();
    }
}

/// The three use the same names for functions with other arguments, and each has one of its own.
TdcLibrary::Kind TdcLibrary::find_kind() const {
    for (const auto& [kind, function] : {std::pair{Kind::qutau, "TDC_switchTermination"},
                                         {Kind::first_qutag, "TDC_setFiveChannelMode"},
                                         {Kind::qutag, "TDC_setChannelDelay"}}) {
        if (library_.find<int()>(function) != nullptr) {
            return kind;
        }
    }
    library_.refuse("is not a tdcbase that this program knows");
}

void TdcLibrary::connect(int device_id) {
    // Without a device the library would play a demo, in which every setting succeeds.
    if (const int result = library_.call("TDC_init", device_id); result != 0) {
        throw result == locked
            ? link_fault::busy(name())
            : Fault(FaultKind::unavailable,
                    fmt::format("No {} can be opened: {}. Check its cable, its power and "
                                "bench.counter.port. On Linux, also install the maker's udev rule.",
                                model_, error_text(result)));
    }
    // An old quTAU library returns the tick and ignores this argument, so the result means nothing.
    double tick_s = 0;
    library_.call("TDC_getTimebase", &tick_s);
    if (!(tick_s > 1e-13 && tick_s < 1e-8)) {
        library_.refuse("is too old to give its tick");
    }
    tick_ps_ = kind_ == Kind::qutag || std::abs(tick_s * 1e12 - 1) < 1e-6 ? 1 : tick_s * 1e12;
}

void TdcLibrary::set_up(ChannelPair channels, std::optional<double> threshold_v) {
    const int inputs = kind_ == Kind::qutau ? 8 : (kind_ == Kind::first_qutag ? 4 : 32);
    check_channels(channels, name(), {1, inputs});
    const unsigned mask = 1U << (channels.a - 1) | 1U << (channels.b - 1);
    // A quTAG's start input stays off, since a pulse there would reset its clock.
    if (kind_ == Kind::qutag) {
        call("enableChannels", 0, static_cast<int>(mask));
        call("setChannelDelay", channels.a, 0);
        call("setChannelDelay", channels.b, 0);
    } else {
        const std::array<int, 8> no_delays{};
        call("enableChannels", static_cast<int>(kind_ == Kind::qutau ? mask : mask << 1));
        call("setChannelDelays", no_delays.data());
    }
    set_threshold(channels.a, threshold_v);
    set_threshold(channels.b, threshold_v);
    call("setTimestampBufferSize", ring_tags);  // it starts out with no room for any
    call("setExposureTime", exposure_ms);
}

void TdcLibrary::set_threshold(int input, std::optional<double> threshold_v) const {
    constexpr int own_level = 3;
    constexpr int terminated = 1;
    const double level_v = threshold_v.value_or(1);
    const int rising = level_v > 0 ? 1 : 0;
    if (kind_ != Kind::qutau) {
        call("configureSignalConditioning", input, own_level, rising, level_v);
    } else if (threshold_v) {
        const int result = library_.call("TDC_configureSignalConditioning", input - 1, own_level,
                                         rising, terminated, level_v);
        if (result == out_of_range) {
            throw InputError(
                fmt::format("{} has a fixed TTL level on input {}. Leave "
                            "bench.counter.threshold_v unset.",
                            name(), input));
        }
        check("configureSignalConditioning", result);
    }
}

TdcTags TdcLibrary::read() {
    constexpr int empty_it = 1;
    int count = 0;
    call("getLastTimestamps", empty_it, ticks_.data(), channels_.data(), &count);
    if (count < 0 || count > ring_tags) {
        throw link_fault::garbled(name(), "reports an impossible number of tags");
    }
    return {std::span(ticks_).first(count), std::span(channels_).first(count), count == ring_tags};
}

bool TdcLibrary::has_lost_tags() const {
    int lost = 0;
    call("getDataLost", &lost);
    return lost != 0;
}

bool TdcLibrary::has_exposed() const {
    std::array<int, 128> counters{};  // more than any kind fills
    int exposures = 0;
    call("getCoincCounters", counters.data(), &exposures);
    return exposures > 0;
}

void TdcLibrary::check_connection() const {
    call("setExposureTime", exposure_ms);
}

std::string TdcLibrary::error_text(int result) const {
    auto* describe = library_.find<const char*(int)>("TDC_perror");
    const char* text = describe != nullptr ? describe(result) : nullptr;
    return fmt::format("{} ({})", excerpt(text != nullptr ? text : "error"), result);
}

void TdcLibrary::check(const std::string& function, int result) const {
    if (result != 0) {
        const bool has_gone = result == not_connected || result == driver_error;
        throw Fault(has_gone              ? FaultKind::disconnected
                    : result == timed_out ? FaultKind::timeout
                                          : FaultKind::bad_reply,
                    fmt::format("{} failed in TDC_{}: {}. Check its cable and its power.", name(),
                                function, error_text(result)));
    }
}

}  // namespace ghostphase
