#pragma once

#include "core/bench/bench.hpp"
#include "core/formats/file_codecs.hpp"
#include "core/settings/settings.hpp"
#include "drivers/simulated/optics.hpp"

namespace ghostphase {

void declare_hidden_sample_settings(Schema& schema);

/// The light of `bench.simulator.mode`, for a bench that has its renderers. Adds to its warnings.
std::shared_ptr<Optics> open_optics(const Settings& settings, const FileCodecs& codecs,
                                    Bench& bench);

}  // namespace ghostphase
