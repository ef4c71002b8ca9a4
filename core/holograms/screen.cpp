#include "core/holograms/screen.hpp"

#include <fmt/core.h>

namespace ghostphase {

std::string describe_screen(const ScreenInfo& screen) {
    std::string text =
        fmt::format("{} ({} × {}", screen.name, screen.size_px.width, screen.size_px.height);
    if (screen.refresh_hz > 0) {
        text += fmt::format(", {:.0f} Hz", screen.refresh_hz);
    }
    for (const std::string& detail : {screen.model, screen.serial}) {
        text += detail.empty() ? "" : ", " + detail;
    }
    return text + (screen.is_primary ? ", the main screen)" : ")");
}

const ScreenInfo* find_screen(const std::vector<ScreenInfo>& screens, const std::string& name) {
    const auto found = std::ranges::find(screens, name, &ScreenInfo::name);
    return found == screens.end() ? nullptr : &*found;
}

}  // namespace ghostphase
