#pragma once

#include "core/base/clock.hpp"
#include "core/bench/counter.hpp"
#include "core/settings/settings.hpp"
#include "drivers/simulated/optics.hpp"
#include "drivers/simulated/simulated_tags.hpp"

namespace ghostphase {

/// The pump and the detectors of the simulated bench.
struct SimulatedSource {
    double rate_hz = 0;
    double background_hz = 0;
    double accidentals_window_s = 0;
    double heralding = 1;
    double dark_hz = 0;
    bool noise = true;
    std::uint64_t seed = 0;
    double drift = 0;
    double coupling_drift = 0;
    double drift_time_s = 1;
    double wobble = 0;
    double wobble_period_s = 1;
    PairTiming timing{};
};

void declare_simulator_settings(Schema& schema);
SimulatedSource read_simulated_source(const Settings& settings);

/// Poisson counts of the light that the optics let through.
class SimulatedCounter final : public Counter {
public:
    SimulatedCounter(const SimulatedSource& source, std::shared_ptr<Optics> optics,
                     std::shared_ptr<Clock> clock);

    Counts count(double dwell_s, const std::stop_token& stop) override;
    void reopen(const std::stop_token& /*stop*/) override {}
    Identity identity() const override { return {{"driver", "simulated"}}; }
    bool set_tag_sink(TagSink* sink) override;

private:
    SimulatedSource source_;
    std::shared_ptr<Optics> optics_;
    std::shared_ptr<Clock> clock_;
    TagSink* sink_ = nullptr;
};

}  // namespace ghostphase
