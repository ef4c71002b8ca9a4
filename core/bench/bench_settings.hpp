#pragma once

#include "core/settings/schema.hpp"
#include "core/settings/settings.hpp"

namespace ghostphase {

/// The bench's timing and its behaviour on faults. Devices declare their own settings.
void declare_bench_settings(Schema& schema);

/// Whether the counts of this bench come from the simulator.
bool is_simulated(const Settings& settings);

}  // namespace ghostphase
