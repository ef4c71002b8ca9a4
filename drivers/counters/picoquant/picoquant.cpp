#include "drivers/counters/picoquant/picoquant.hpp"

#include <fmt/core.h>

#include <utility>

#include <cmath>

#include "core/base/text.hpp"
#include "core/counting/t2_decoder.hpp"
#include "drivers/counters/counter_device.hpp"
#include "drivers/counters/counter_settings.hpp"
#include "drivers/counters/picoquant/harp_setup.hpp"
#include "drivers/counters/tag_gate.hpp"
#include "drivers/transports/deadline.hpp"
#include "drivers/transports/link_faults.hpp"

namespace ghostphase {
namespace {

constexpr double longest_gate_s = 360'000;
constexpr int unbidden_read_records = 1 << 20;  // where the library cannot be told to read fewer
constexpr int bidden_read_records = 1 << 17;
constexpr std::size_t decode_records = 4096;  // the tags of this many stay in the cache

struct HarpOptions {
    const HarpFamily* family = nullptr;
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
          family_(*options_.family),
          device_(HarpLibrary(family_, options_.library), options_.serial_number),
          facts_(set_up_harp(device_, options_.channels, options_.threshold_mv)),
          gate_(options_.window, facts_.tick_ps),
          records_(family_.reads_in_background ? unbidden_read_records : bidden_read_records) {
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
        identity.insert({{"driver", family_.driver},
                         {"model", facts_.model},
                         {"serial_number", device_.serial_number()},
                         {"library_version", device_.library().version()}});
        return identity;
    }

private:
    void read_gate(double gate_s, const std::stop_token& stop) {
        T2Decoder decoder(family_.harp == Harp::pico ? T2Format::picoharp : T2Format::hydraharp_v2,
                          facts_.tick_ps, options_.channels.a, options_.channels.b);
        const Deadline gate_end(gate_s);
        const Deadline overdue(gate_s + options_.timeout_s);
        // As in the maker's examples. Where a read waits for records, each one more costs time.
        const int empty_reads_at_end = family_.reads_in_background ? 6 : 1;
        bool has_ended = false;
        for (int empty_reads = 0; empty_reads < empty_reads_at_end;) {
            throw_if_stopped(stop);
            const bool last = overdue.has_passed();
            has_ended = has_ended || time_is_up();
            if (last && !has_ended) {
                throw link_fault::silent(device_.name());
            }
            std::span<const std::uint32_t> records = read_fifo();
            check_flags();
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
        if (family_.reads_in_background) {
            device_.call("ReadFiFo", records_.data(), &size);
        } else {
            device_.call("ReadFiFo", records_.data(), bidden_read_records, &size);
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
        int flags = 0;
        device_.call("GetFlags", &flags);
        if ((flags & family_.lost_events_flags) != 0) {
            throw link_fault::overflow(device_.name());
        }
        if ((flags & family_.device_fault_flags) != 0) {
            throw Fault(FaultKind::bad_reply,
                        device_.name() +
                            " reports a fault of its own. Switch it off and on; if that "
                            "does not help, contact PicoQuant.");
        }
    }

    HarpOptions options_;
    const HarpFamily& family_;
    HarpHandle device_;
    HarpFacts facts_;
    TagGate gate_;
    std::vector<std::uint32_t> records_;
    bool is_counting_ = false;
};

double gate_cost_s(const HarpFamily& family, double dwell_s) {
    if (dwell_s > longest_gate_s) {
        throw InputError("A PicoQuant device cannot count for over 100 h. Lower scan.dwell_s.");
    }
    const double gate_s = static_cast<double>(whole_steps(dwell_s, 1000)) / 1000;
    const double wait_s = family.short_read_wait_s;
    // The gate ends during a read that waits, and an empty one follows.
    return 0.002 + (wait_s > 0 ? wait_s * (std::ceil(gate_s / wait_s) + 1) : gate_s);
}

std::unique_ptr<Counter> open_harp(const HarpFamily& family, const Settings& settings) {
    const double threshold_v = settings.number("bench.counter.threshold_v");
    const HarpOptions options{.family = &family,
                              .library = settings.text("bench.counter.library"),
                              .serial_number = settings.text("bench.counter.port"),
                              .channels = read_channels(settings, "The " + family.device),
                              .window = read_window(settings),
                              .threshold_mv = static_cast<int>(std::lround(1000 * threshold_v)),
                              .timeout_s = read_timeout_s(settings)};
    return make_counter(
        {.connect = connect_to<PicoQuant>(options),
         .gate_cost_s = [&family](double dwell_s) { return gate_cost_s(family, dwell_s); },
         .abilities = time_tagger});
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

}  // namespace

std::vector<CounterDriver> picoquant_drivers() {
    std::vector<CounterDriver> drivers;
    for (const HarpFamily& family : harp_families()) {
        const InstrumentInputs inputs{
            .channels = {0, family.last_channel},
            .usual_channels = family.last_channel == 1 ? ChannelPair{0, 1} : ChannelPair{1, 2},
            .usual_window_ps = 2000.0};
        const SettingSpec threshold =
            within(counter_setting::threshold_v(), family.lowest_threshold_v,
                   family.highest_threshold_v, -0.1);
        drivers.push_back(
            {.name = family.driver,
             .description = "PicoQuant " + family.device + family.models,
             .settings = instrument_settings(inputs, {threshold, counter_setting::library()}),
             .open = [&family](const Settings& settings) { return open_harp(family, settings); },
             .find = [&family](const Settings& settings) { return find(family, settings); }});
    }
    return drivers;
}

}  // namespace ghostphase
