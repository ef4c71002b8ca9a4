#include "drivers/counters/counter_device.hpp"

#include "drivers/transports/deadline.hpp"

namespace ghostphase {
namespace {

class DeviceCounter final : public Counter {
public:
    explicit DeviceCounter(DeviceRecipe recipe) : recipe_(std::move(recipe)) { reopen({}); }

    Counts count(double dwell_s, const std::stop_token& stop) override {
        throw_if_stopped(stop);
        gate_cost_s(dwell_s);  // refuses a gate that the device cannot make
        if (!device_) {
            reopen(stop);
        }
        try {
            return with_accidentals(device_->count(dwell_s, stop, tags_));
        } catch (const Fault&) {
            device_.reset();
            throw;
        }
    }

    void reopen(const std::stop_token& stop) override {
        device_.reset();  // first, since a device admits one connection at a time
        device_ = recipe_.connect(stop);
        identity_ = device_->identity();
    }

    Identity identity() const override { return identity_; }
    double gate_cost_s(double dwell_s) const override { return recipe_.gate_cost_s(dwell_s); }

    bool set_tag_sink(TagSink* sink) override {
        tags_ = sink;
        return recipe_.abilities.tags;
    }

    CounterAbilities abilities() const override { return recipe_.abilities; }

private:
    Counts with_accidentals(Counts counts) const {
        if (!counts.accidentals) {
            counts.accidentals = accidentals_from_singles(counts, recipe_.window);
        }
        return counts;
    }

    DeviceRecipe recipe_;
    std::unique_ptr<CounterDevice> device_;
    Identity identity_;
    TagSink* tags_ = nullptr;
};

}  // namespace

std::unique_ptr<Counter> make_counter(DeviceRecipe recipe) {
    return std::make_unique<DeviceCounter>(std::move(recipe));
}

std::int64_t whole_steps(double dwell_s, double steps_per_s) {
    return std::max<std::int64_t>(1, std::llround(dwell_s * steps_per_s));
}

std::optional<double> accidentals_from_singles(const Counts& counts,
                                               const CoincidenceWindow& window) {
    const double width_ps = accidentals_width_ps(window.window_ps, window.pump_rate_hz);
    if (!counts.singles_a || !counts.singles_b || width_ps == 0) {
        return std::nullopt;
    }
    return *counts.singles_a * *counts.singles_b * width_ps * 1e-12 / counts.dwell_s;
}

}  // namespace ghostphase
