#pragma once

#include "drivers/files/library_codecs.hpp"
#include "drivers/files/zip_files.hpp"
#include "drivers/open_bench.hpp"
#include "ui/services.hpp"

namespace ghostphase::test {

/// The real drivers, with everything saved below `home` and simulated scans at full speed.
inline ui::Services services_in(const Path& home) {
    ui::Services services{driver_services(), nullptr, [] { return std::vector<ScreenInfo>(); },
                          home / "config", home / "sessions"};
    services.lock_folder = home / "locks";
    services.zip = &library_zip();
    return services;
}

}  // namespace ghostphase::test
