#include "drivers/counters/picoquant/picoquant.hpp"

#include <fmt/core.h>

#include <utility>

#include <cmath>

#include "core/base/text.hpp"
#include "core/counting/t2_decoder.hpp"
#include "drivers/counters/counter_device.hpp"
#include "drivers/counters/counter_settings.hpp"
#include "drivers/counters/picoquant/picoquant_library.hpp"
#include "drivers/counters/tag_gate.hpp"
#include "drivers/transports/deadline.hpp"
#include "drivers/transports/link_faults.hpp"

namespace ghostphase {
namespace {

constexpr int mode_t2 = 2;
constexpr int internal_clock = 0;
constexpr int zero_cross_mv = 10;
constexpr double longest_gate_s = 360'000;
constexpr int multiharp_read_records = 1 << 20;  // MHLib cannot be told to read fewer
constexpr int other_read_records = 1 << 17;
constexpr std::size_t decode_records = 4096;  // the tags of this many stay in the cache
/// Records may still be on their way when the device says that the time is up.
constexpr int empty_reads_at_end = 6;

struct HarpOptions {
    Harp harp = Harp::multi;
    std::string library;
    std::string serial_number;
    ChannelPair channels;
    CoincidenceWindow window;
    int threshold_mv = 0;
    double timeout_s = 0;
};

/// The device is set up once, and times each gate as a measurement of its own. Thus no relation
/// between its clock and the computer's is needed to keep the masks apart.
class PicoQuant final : public CounterDevice {
public:
    PicoQuant(HarpOptions options, const std::stop_token& stop)
        : options_(std::move(options)),
          device_(HarpLibrary(harp_family(options_.harp), options_.library),
                  options_.serial_number),
          tick_ps_(set_up()),
          gate_(options_.window, tick_ps_),
          records_(is(Harp::multi) ? multiharp_read_records : other_read_records) {
        sleep_for(0.2, stop);  // for the inputs to settle, as in the maker's examples
    }

    Counts count(double dwell_s, const std::stop_token& stop, TagSink* sink) override {
        if (std::exchange(is_counting_, true)) {
            device_.call("StopMeas");
            while (!read_fifo().empty()) {
                throw_if_stopped(stop);
            }
        }
        const int gate_ms = static_cast<int>(whole_steps(dwell_s, 1000));
        gate_.open(sink);
        device_.call("StartMeas", gate_ms);
        read_gate(gate_ms / 1000.0, stop);
        device_.call("StopMeas");
        is_counting_ = false;
        return gate_.close(gate_ms / 1000.0, device_.name());
    }

    Identity identity() const override {
        Identity identity = gate_.describe();
        identity.insert({{"driver", device_.library().family().driver},
                         {"model", model_},
                         {"serial_number", device_.serial_number()},
                         {"library_version", device_.library().version()}});
        return identity;
    }

private:
    bool is(Harp harp) const { return options_.harp == harp; }

    /// Gives the tick.
    double set_up() {
        if (is(Harp::pico)) {
            device_.call("Initialize", mode_t2);
        } else {
            device_.call("Initialize", mode_t2, internal_clock);
        }
        std::array<std::array<char, 256>, 3> texts{};
        device_.call("GetHardwareInfo", texts[0].data(), texts[1].data(), texts[2].data());
        model_ = excerpt(texts[0].data());
        if (!is(Harp::multi)) {
            device_.call("Calibrate");
        }
        device_.call("SetSyncDiv", 1);
        if (is(Harp::pico)) {
            set_up_picoharp_inputs();
        } else {
            set_up_inputs();
        }
        double tick_ps = 0;
        device_.call("GetResolution", &tick_ps);
        if (!(tick_ps > 0 && tick_ps < 1e6)) {
            throw link_fault::garbled(device_.name(), "reports an impossible resolution");
        }
        return tick_ps;
    }

    void set_up_picoharp_inputs() {
        for (const int input : {0, 1}) {
            device_.call("SetInputCFD", input, -options_.threshold_mv, zero_cross_mv);
        }
        for (const char* setting : {"SetSyncOffset", "SetBinning", "SetOffset"}) {
            device_.call(setting, 0);
        }
    }

    void set_up_inputs() {
        int inputs = 0;
        device_.call("GetNumOfInputChannels", &inputs);
        check_channels(options_.channels, device_.name(), {0, inputs});
        const auto is_used = [&](int channel) -> int {
            return channel == options_.channels.a || channel == options_.channels.b;
        };
        // A discriminator takes a depth and a zero cross, a trigger a level and an edge.
        const std::string trigger = is(Harp::multi) ? "EdgeTrg" : "CFD";
        const int level_mv = is(Harp::multi) ? options_.threshold_mv : -options_.threshold_mv;
        const int detail = is(Harp::multi) ? int{level_mv > 0} : zero_cross_mv;
        device_.call("SetSync" + trigger, level_mv, detail);
        device_.call("SetSyncChannelOffset", 0);
        if (device_.library().has("SetSyncChannelEnable")) {
            device_.call("SetSyncChannelEnable", is_used(0));
        }
        for (int input = 0; input < inputs; ++input) {
            device_.call("SetInput" + trigger, input, level_mv, detail);
            device_.call("SetInputChannelOffset", input, 0);
            device_.call("SetInputChannelEnable", input, is_used(input + 1));
        }
    }

    void read_gate(double gate_s, const std::stop_token& stop) {
        T2Decoder decoder(is(Harp::pico) ? T2Format::picoharp : T2Format::hydraharp_v2, tick_ps_,
                          options_.channels.a, options_.channels.b);
        const Deadline gate_end(gate_s);
        const Deadline overdue(gate_s + options_.timeout_s);
        for (int empty_reads = 0; empty_reads < empty_reads_at_end;) {
            throw_if_stopped(stop);
            const bool last = overdue.has_passed();
            std::span<const std::uint32_t> records = read_fifo();
            check_flags();
            const bool has_ended = (records.empty() || last) && time_is_up();
            if (last && !has_ended) {
                throw link_fault::silent(device_.name());
            }
            empty_reads = records.empty() && has_ended ? empty_reads + 1 : 0;
            if (records.empty()) {
                sleep_for(std::clamp(gate_end.remaining_s(), 0.0002, 0.002), stop);
            }
            while (!records.empty()) {
                const std::size_t size = std::min(records.size(), decode_records);
                gate_.add(decoder.decode(records.first(size)));
                records = records.subspan(size);
            }
        }
    }

    std::span<const std::uint32_t> read_fifo() {
        int size = 0;
        if (is(Harp::multi)) {
            device_.call("ReadFiFo", records_.data(), &size);
        } else {
            device_.call("ReadFiFo", records_.data(), other_read_records, &size);
        }
        if (static_cast<std::size_t>(size) > records_.size()) {
            throw link_fault::garbled(device_.name(), "reports an impossible number of records");
        }
        return std::span(records_).first(size);
    }

    bool time_is_up() {
        int status = 0;
        device_.call("CTCStatus", &status);
        return status != 0;
    }

    void check_flags() {
        const int fifo_full = is(Harp::pico) ? 0x0003 : 0x0002;
        const int counts_dropped = is(Harp::multi) ? 0x0040 : 0;
        const int hardware_fault = is(Harp::pico) ? 0x0100 : 0x0010;
        int flags = 0;
        device_.call("GetFlags", &flags);
        if ((flags & (fifo_full | counts_dropped)) != 0) {
            throw link_fault::overflow(device_.name());
        }
        if ((flags & hardware_fault) != 0) {
            throw Fault(FaultKind::bad_reply,
                        device_.name() +
                            " reports a hardware fault. Switch it off and on; if that "
                            "does not help, contact PicoQuant.");
        }
    }

    HarpOptions options_;
    HarpHandle device_;
    std::string model_;
    double tick_ps_;
    TagGate gate_;
    std::vector<std::uint32_t> records_;
    bool is_counting_ = false;
};

double gate_cost_s(double dwell_s) {
    if (dwell_s > longest_gate_s) {
        throw InputError("A PicoQuant device cannot count for over 100 h. Lower scan.dwell_s.");
    }
    return (whole_steps(dwell_s, 1000) + 2) / 1000.0;
}

std::unique_ptr<Counter> open_harp(Harp harp, const Settings& settings) {
    const std::string name = "The " + harp_family(harp).device;
    // The two older devices take negative pulses only.
    const double lowest_v = harp == Harp::pico ? -0.8 : (harp == Harp::hydra ? -1 : -1.2);
    const double threshold_v =
        read_threshold_v(settings, name, lowest_v, harp == Harp::multi ? 1.2 : 0).value_or(-0.1);
    const HarpOptions options{.harp = harp,
                              .library = settings.text("bench.counter.library"),
                              .serial_number = settings.text("bench.counter.port"),
                              .channels = harp == Harp::pico
                                              ? read_channels(settings, name, {0, 1}, {0, 1})
                                              : read_channels(settings, name, {1, 2}, {0, 64}),
                              .window = read_window(settings, 2000),
                              .threshold_mv = static_cast<int>(std::lround(1000 * threshold_v)),
                              .timeout_s = read_timeout_s(settings)};
    return make_counter(
        {.connect = connect_to<PicoQuant>(options), .gate_cost_s = gate_cost_s, .has_tags = true});
}

std::vector<FoundCounter> find(const HarpFamily& family, const Settings& settings) {
    const bool is_chosen = settings.text("bench.counter.driver") == family.driver;
    try {
        return find_harps(
            HarpLibrary(family, is_chosen ? settings.text("bench.counter.library") : ""));
    } catch (const Fault& fault) {
        // Most labs have none of these libraries, and need not hear of it.
        if (!is_chosen) {
            return {};
        }
        return {{family.driver, "", family.device, fault.what()}};
    }
}

SettingSpec library_setting() {
    return {.key = "bench.counter.library",
            .label = "Maker's library",
            .type = SettingType::text,
            .help =
                "The file of PHLib, HHLib or MHLib. Unset, it is looked for under its usual "
                "names, where the system looks for libraries.",
            .advanced = true,
            .may_name_files = true,
            .names_device = true};
}

CounterDriver driver(Harp harp, const std::string& description) {
    return {.name = harp_family(harp).driver,
            .description = description,
            .settings = instrument_settings({counter_setting::threshold_v(), library_setting()}),
            .open = [harp](const Settings& settings) { return open_harp(harp, settings); },
            .find = [harp](const Settings& settings) { return find(harp_family(harp), settings); }};
}

}  // namespace

CounterDriver picoharp_driver() {
    return driver(Harp::pico, "PicoQuant PicoHarp 300");
}

CounterDriver hydraharp_driver() {
    return driver(Harp::hydra, "PicoQuant HydraHarp 400");
}

CounterDriver multiharp_driver() {
    return driver(Harp::multi, "PicoQuant MultiHarp 150 or 160");
}

}  // namespace ghostphase
