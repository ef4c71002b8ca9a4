#include "drivers/counters/qutools/qutools.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "drivers/counters/counter_device.hpp"
#include "drivers/counters/qutools/tdc_library.hpp"
#include "drivers/counters/tag_gate.hpp"
#include "drivers/transports/deadline.hpp"
#include "drivers/transports/link_faults.hpp"

namespace ghostphase {
namespace {

/// By which the device's clock and the computer's may differ.
constexpr double clock_tolerance = 2e-4;
constexpr double most_disorder_s = 1e-5;

struct QutoolsOptions {
    std::string library;
    int device_id = -1;
    ChannelPair channels;
    CoincidenceWindow window;
    std::optional<double> threshold_v;
    double latency_s = 0;
    double timeout_s = 0;
};

/// When a read's tags reached the computer, in seconds since the gate was asked for.
struct Arrival {
    double after_s = 0;
    double before_s = 0;
};

/// Cuts one gate out of a stream that has no start, no stop and no mark of time in the dark.
///
/// A tag was born at most `latency_s` before it arrived. The first to arrive thus gives a time on
/// the device's clock that is surely not before the gate was asked for, and there the gate opens.
class StreamGate {
public:
    StreamGate(const QutoolsOptions& options, double tick_ps, double gate_s, std::string name)
        : options_(options),
          tick_s_(tick_ps * 1e-12),
          gate_s_(gate_s),
          name_(std::move(name)),
          all_in_s_(gate_s + options.latency_s) {}

    void take(const TdcTags& tags, Arrival arrival, TagGate& gate) {
        if (tags.ticks.empty()) {
            return;
        }
        const auto [oldest, newest] = std::ranges::minmax(tags.ticks);
        if (oldest < 0) {
            throw link_fault::garbled(name_, "sent an impossible time");
        }
        if (!origin_tick_) {
            origin_tick_ = newest;
            origin_s_ = arrival.after_s - options_.latency_s;
            all_in_s_ = (1 + clock_tolerance) * gate_s_ + 2 * options_.latency_s +
                        arrival.before_s - arrival.after_s;
        }
        check_latency(gate_time_s(oldest), gate_time_s(newest), arrival);
        TagLists lists(0, 1);
        for (std::size_t index = 0; index < tags.ticks.size(); ++index) {
            const double time_s = gate_time_s(tags.ticks[index]);
            const int input = tags.channels[index] + 1;
            if (time_s >= 0 && time_s < gate_s_) {
                const auto ticks = static_cast<double>(tags.ticks[index] - *origin_tick_);
                lists.add(std::llround(ticks * tick_s_ * 1e12),
                          (input == options_.channels.a ? 1U : 0U) |
                              (input == options_.channels.b ? 2U : 0U));
            }
        }
        lists.move_to(gate);
        has_later_tag_ = gate_time_s(newest) > gate_s_ + most_disorder_s;
    }

    bool has_later_tag() const { return has_later_tag_; }
    /// By when every tag of the gate has arrived.
    double all_in_s() const { return all_in_s_; }

private:
    double gate_time_s(std::int64_t tick) const {
        return origin_s_ + static_cast<double>(tick - *origin_tick_) * tick_s_;
    }

    /// Tags that differ by more than the latency in how late they come refute it.
    void check_latency(double oldest_s, double newest_s, Arrival arrival) {
        const double drift_s = clock_tolerance * arrival.before_s;
        latest_s_ = std::max(latest_s_, arrival.after_s - oldest_s - drift_s);
        soonest_s_ = std::min(soonest_s_, arrival.before_s - newest_s + drift_s);
        if (latest_s_ - soonest_s_ > options_.latency_s) {
            throw Fault(
                FaultKind::bad_reply,
                fmt::format("{} delivers some tags {:.3g} s later than others, so they may "
                            "belong to another mask. Raise bench.counter.latency_s, and keep "
                            "pulses from its start input.",
                            name_, latest_s_ - soonest_s_));
        }
    }

    const QutoolsOptions& options_;
    double tick_s_;
    double gate_s_;
    std::string name_;
    double all_in_s_;
    std::optional<std::int64_t> origin_tick_;
    double origin_s_ = 0;  ///< the time of that tick in the gate
    double latest_s_ = -std::numeric_limits<double>::infinity();
    double soonest_s_ = std::numeric_limits<double>::infinity();
    bool has_later_tag_ = false;
};

class Qutools final : public CounterDevice {
public:
    Qutools(QutoolsOptions options, const std::stop_token& stop)
        : options_(std::move(options)),
          device_(options_.library, options_.device_id),
          gate_(options_.window, device_.tick_ps()) {
        device_.set_up(options_.channels, options_.threshold_v);
        sleep_for(options_.latency_s, stop);  // for tags from before the settings
    }

    Counts count(double dwell_s, const std::stop_token& stop, TagSink* sink) override {
        gate_.open(sink);
        device_.has_lost_tags();  // the flag is latched until it is read
        read_gate(dwell_s, stop);
        if (device_.has_lost_tags()) {
            throw link_fault::overflow(device_.name());
        }
        return gate_.close(dwell_s, device_.name());
    }

    Identity identity() const override {
        Identity identity = gate_.describe();
        identity.insert({{"driver", "qutools"}, {"model", device_.model()}});
        return identity;
    }

private:
    /// A pulled cable looks like darkness, so a dark gate ends only once the device has shown life
    /// after its last tag was due.
    void read_gate(double gate_s, const std::stop_token& stop) {
        constexpr double check_interval_s = 0.25;
        StreamGate stream(options_, device_.tick_ps(), gate_s, device_.name());
        const SteadyClock clock;
        device_.read();
        double last_read_s = 0;
        double life_s = 0;
        double checked_s = 0;
        while (true) {
            const double now_s = clock.now_s();
            const bool has_exposed = device_.has_exposed();
            const TdcTags tags = device_.read();
            if (tags.may_have_lost) {
                throw link_fault::overflow(device_.name());
            }
            stream.take(tags, {last_read_s, clock.now_s()}, gate_);
            if (stream.has_later_tag() || (has_exposed && last_read_s > stream.all_in_s())) {
                return;
            }
            last_read_s = now_s;
            if (has_exposed || !tags.ticks.empty()) {
                life_s = checked_s = now_s;
            } else if (now_s - life_s > options_.timeout_s) {
                throw link_fault::silent(device_.name());
            } else if (now_s - checked_s > check_interval_s) {
                device_.check_connection();
                checked_s = now_s;
            }
            sleep_for(0.002, stop);
        }
    }

    QutoolsOptions options_;
    TdcLibrary device_;
    TagGate gate_;
};

SettingSpec latency_setting() {
    return {.key = "bench.counter.latency_s",
            .label = "Latency of tags",
            .unit = "s",
            .default_value = 0.05,
            .minimum = 0.001,
            .maximum = 5,
            .help =
                "The longest that a tag takes from the detector to this computer. Each gate costs "
                "up to twice as much more; with too little, counts fall to the wrong mask.",
            .advanced = true};
}

std::unique_ptr<Counter> open_tdcbase(const Settings& settings) {
    const std::string port = settings.text("bench.counter.port");
    const std::optional<double> id = port.empty() ? -1 : parse_number(port);
    if (!id || !is_whole(*id) || std::abs(*id) > 1e9) {
        throw InputError(
            fmt::format("A qutools device is chosen by its ID, and '{}' is none. Set "
                        "bench.counter.port to that number, or leave it unset.",
                        excerpt(port)));
    }
    const QutoolsOptions options{
        .library = settings.text("bench.counter.library"),
        .device_id = static_cast<int>(*id),
        .channels = read_channels(settings, "A qutools device"),
        .window = read_window(settings),
        .threshold_v = settings.optional_number("bench.counter.threshold_v"),
        .latency_s = settings.number("bench.counter.latency_s"),
        .timeout_s = read_timeout_s(settings)};
    return make_counter({.connect = connect_to<Qutools>(options),
                         .gate_cost_s = [latency_s = options.latency_s](
                                            double dwell_s) { return dwell_s + 1.5 * latency_s; },
                         .abilities = time_tagger});
}

}  // namespace

CounterDriver qutools_driver() {
    return {.name = "qutools",
            .description = "qutools quTAU or quTAG",
            .settings = instrument_settings(
                {.channels = {1, 32}, .usual_channels = {1, 2}, .usual_window_ps = 2000.0},
                {within(counter_setting::threshold_v(), -2, 3), counter_setting::library(),
                 latency_setting()}),
            .open = open_tdcbase};
}

}  // namespace ghostphase
