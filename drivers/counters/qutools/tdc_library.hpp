#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "drivers/counters/counter_settings.hpp"
#include "drivers/transports/device_claim.hpp"
#include "drivers/transports/vendor_library.hpp"

namespace ghostphase {

/// The tags that have arrived since the last read. Channel 0 is input 1.
struct TdcTags {
    std::span<const std::int64_t> ticks;
    std::span<const std::uint8_t> channels;
    bool may_have_lost = false;
};

/// The one device of qutools' library tdcbase, the same for each of its three kinds.
/// Every call throws Fault.
class TdcLibrary {
public:
    /// An empty `file` stands for the usual name, and -1 for any device.
    TdcLibrary(const std::string& file, int device_id);
    ~TdcLibrary();
    TdcLibrary(const TdcLibrary&) = delete;
    TdcLibrary& operator=(const TdcLibrary&) = delete;

    const std::string& model() const { return model_; }
    std::string name() const { return "The " + model_; }
    double tick_ps() const { return tick_ps_; }

    /// Turns only these inputs on, with no delays. Throws InputError for what this model lacks.
    void set_up(ChannelPair channels, std::optional<double> threshold_v);
    /// Valid until the next read.
    TdcTags read();
    /// Whether the device has lost tags since the last call.
    bool has_lost_tags() const;
    /// Whether the device has finished an exposure of its own counters since the last call. It does
    /// so fifty times a second, also in the dark.
    bool has_exposed() const;
    /// Reading never fails, so only a setting shows a pulled cable.
    void check_connection() const;

private:
    enum class Kind { qutau, first_qutag, qutag };

    template <class... Arguments>
    void call(const std::string& function, Arguments... arguments) const {
        check(function, library_.call("TDC_" + function, arguments...));
    }
    void check(const std::string& function, int result) const;
    std::string error_text(int result) const;
    Kind find_kind() const;
    void connect(int device_id);
    void set_threshold(int input, std::optional<double> threshold_v) const;

    DeviceClaim claim_;
    VendorLibrary library_;
    Kind kind_;
    std::string model_;
    double tick_ps_ = 0;
    std::vector<std::int64_t> ticks_;
    std::vector<std::uint8_t> channels_;
};

}  // namespace ghostphase
