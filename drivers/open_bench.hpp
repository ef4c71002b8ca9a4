#pragma once

#include "core/bench/bench.hpp"
#include "core/formats/file_codecs.hpp"
#include "core/lab/lab_services.hpp"
#include "core/settings/settings.hpp"

namespace ghostphase {

/// Core's settings and those of every driver.
std::shared_ptr<const Schema> full_schema();

/// Whether opening this bench takes a QGuiApplication.
bool bench_needs_screens(const Settings& settings);

/// Opens what the bench settings name. If it needs screens, call it on the window's thread and
/// keep that thread's event loop running. Throws InputError or Fault.
Bench open_bench(const Settings& settings, const FileCodecs& codecs);

/// All the drivers, for a lab.
LabServices driver_services();

}  // namespace ghostphase
