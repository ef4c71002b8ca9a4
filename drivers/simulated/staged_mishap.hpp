#pragma once

#include <memory>

#include "core/base/clock.hpp"
#include "core/bench/counter.hpp"
#include "core/settings/settings.hpp"
#include "drivers/simulated/optics.hpp"

namespace ghostphase {

void declare_mishap_settings(Schema& schema);

// Each returns what it is given, with `bench.simulator.mishap` in front if that is one of its own.
std::shared_ptr<Optics> with_staged_mishap(const Settings& settings,
                                           std::shared_ptr<Optics> optics);
std::shared_ptr<Counter> with_staged_mishap(const Settings& settings,
                                            std::shared_ptr<Counter> counter,
                                            std::shared_ptr<const Clock> clock);

}  // namespace ghostphase
