#include "drivers/displays/monitor_display.hpp"

#include <fmt/core.h>

#include <cstdlib>
#include <cstring>
#include <map>

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "drivers/displays/qt_window.hpp"
#include "drivers/displays/screens.hpp"
#ifdef GHOSTPHASE_X11
#include "core/base/log.hpp"
#include "drivers/displays/x11/x11_window.hpp"
#endif

namespace ghostphase {
namespace {

/// A rectangle around all differences within `area`. Sending pixels costs far more than comparing.
PixelRect find_changes(const Frame& before, const Frame& after, const PixelRect& area) {
    constexpr int step_px = 16;
    const auto differ = [&](int row, int from, int to) {
        return from < to && std::memcmp(before.bytes_at(row, from), after.bytes_at(row, from),
                                        (to - from) * after.bytes_per_pixel()) != 0;
    };
    int left = area.right();
    int right = area.left;
    int top = area.bottom();
    int bottom = area.top;
    for (int row = area.top; row < area.bottom(); ++row) {
        if (!differ(row, area.left, area.right())) {
            continue;
        }
        top = std::min(top, row);
        bottom = row + 1;
        while (differ(row, area.left, left)) {
            left = std::max(left - step_px, area.left);
        }
        while (differ(row, right, area.right())) {
            right = std::min(right + step_px, area.right());
        }
    }
    return top < bottom ? PixelRect{left, top, right - left, bottom - top} : PixelRect{};
}

std::unique_ptr<PanelWindow> open_window([[maybe_unused]] const Settings& settings,
                                         [[maybe_unused]] const std::string& key,
                                         const ScreenInfo& screen) {
#ifdef GHOSTPHASE_X11
    if (runs_on_x11() && settings.text(key + ".window_system") != "qt") {
        const std::string wait = settings.text(key + ".vertical_blank");
        return open_x11_window(screen.name, wait == "always"  ? BlankWait::always
                                            : wait == "never" ? BlankWait::never
                                                              : BlankWait::automatic);
    }
#endif
    return open_qt_window(screen);
}

/// ":0", "unix:0" and ":0.0" are one desktop.
std::string desktop_name() {
    const char* x11 = std::getenv("DISPLAY");
    if (x11 == nullptr || *x11 == '\0') {
        const char* wayland = std::getenv("WAYLAND_DISPLAY");
        return wayland != nullptr ? wayland : "";
    }
    const std::string name = std::string(x11).starts_with("unix:") ? x11 + 4 : x11;
    return name.substr(0, name.find('.', name.rfind(':')));
}

std::shared_ptr<Display> open_monitor_display(const DisplayRequest& request) {
    std::shared_ptr<Monitor> monitor;
    if (request.sharer) {
        monitor = dynamic_cast<const MonitorDisplay&>(*request.sharer).monitor();
    } else {
        monitor = open_monitor(request.settings, request.profile);
        std::ranges::copy(monitor->warnings(), std::back_inserter(request.warnings));
    }
    return std::make_shared<MonitorDisplay>(monitor, request.profile.share_px);
}

}  // namespace

Monitor::Monitor(ScreenInfo screen, PixelFormat format, std::unique_ptr<PanelWindow> window)
    : screen_(std::move(screen)), window_(std::move(window)), shown_(screen_.size_px, format) {}

int Monitor::show(const Frame& frame, const std::optional<PixelRect>& area,
                  const std::stop_token& stop) {
    const std::scoped_lock lock(mutex_);
    if (frame.size() != shown_.size() || frame.format() != shown_.format()) {
        throw std::logic_error("The frame was not made for screen " + screen_.name);
    }
    if (needs_restoring_) {
        is_in_doubt_ = true;
        window_->restore(stop);
        needs_restoring_ = false;
    }
    const PixelRect whole{0, 0, frame.width(), frame.height()};
    const PixelRect changed = find_changes(shown_, frame, area.value_or(whole));
    shown_.copy_from(frame, changed);
    const PixelRect sent = std::exchange(is_in_doubt_, true) ? whole : changed;
    program_log().debug("To screen {}: {} × {} pixels at {}, {}", screen_.name, sent.width,
                        sent.height, sent.left, sent.top);
    window_->present(shown_, sent, stop);
    program_log().debug("From screen {}: shown", screen_.name);
    is_in_doubt_ = false;
    return window_->disturbances();
}

void Monitor::verify(int disturbances_when_shown) {
    const std::scoped_lock lock(mutex_);
    if (window_->disturbances() != disturbances_when_shown) {
        throw Fault(FaultKind::screen_lost,
                    fmt::format("Screen {} {}.", screen_.name, window_->last_disturbance()));
    }
}

void Monitor::restore(const std::stop_token& stop) {
    const std::scoped_lock lock(mutex_);
    is_in_doubt_ = true;
    window_->restore(stop);
}

void Monitor::take_over() {
    const std::scoped_lock lock(mutex_);
    needs_restoring_ = true;
}

Identity Monitor::identity() const {
    const std::scoped_lock lock(mutex_);
    Identity identity = window_->abilities();
    identity.insert(
        {{"display", "monitor"},
         {"screen", screen_.name},
         {"maker", screen_.maker},
         {"model", screen_.model},
         {"serial", screen_.serial},
         {"size_px", fmt::format("{} × {}", shown_.width(), shown_.height())},
         {"refresh_hz", screen_.refresh_hz > 0 ? fmt::format("{:.2f}", screen_.refresh_hz) : ""}});
    std::erase_if(identity, [](const auto& entry) { return entry.second.empty(); });
    return identity;
}

std::vector<std::string> Monitor::warnings() const {
    const std::scoped_lock lock(mutex_);
    std::vector<std::string> warnings = window_->warnings();
    if (screen_.is_primary) {
        warnings.push_back(fmt::format(
            "Screen {} is the main screen, where menus and messages open. Make the desk's monitor "
            "the main one.",
            screen_.name));
    }
    return warnings;
}

ScreenInfo named_screen(const Settings& settings, const std::string& key,
                        const std::vector<ScreenInfo>& screens) {
    const std::string name = settings.text(key + ".screen");
    const ScreenInfo* screen = name.empty() ? nullptr : find_screen(screens, name);
    if (screen == nullptr) {
        std::vector<std::string> listed;
        std::ranges::transform(screens, std::back_inserter(listed), describe_screen);
        throw InputError(fmt::format(
            "{}.screen {}. The screens are: {}. Name one of them, or plug the SLM in and extend "
            "the desktop to it.",
            key,
            name.empty() ? "is not set"
                         : fmt::format("is \"{}\", and there is no such screen", excerpt(name)),
            listed.empty() ? "none" : join(listed, "; ")));
    }
    return *screen;
}

std::shared_ptr<Monitor> open_monitor(const Settings& settings, const SlmProfile& profile) {
    const ScreenInfo screen = named_screen(settings, profile.key, list_screens());
    if (screen.size_px != profile.size_px) {
        throw InputError(fmt::format(
            "{0} needs a signal of {1} × {2} pixels, and its screen is {3}. Frames are never "
            "scaled: change the screen's mode, or put {0}.panel or {0}.size_px right.",
            profile.key, profile.size_px.width, profile.size_px.height, describe_screen(screen)));
    }
    static std::map<std::string, std::weak_ptr<Monitor>> open_by_manner;
    std::weak_ptr<Monitor>& open = open_by_manner[fmt::format(
        "{} {} {} {}", describe_screen(screen), static_cast<int>(profile.format),
        settings.text(profile.key + ".window_system"),
        settings.text(profile.key + ".vertical_blank"))];
    std::shared_ptr<Monitor> monitor = open.lock();
    if (monitor) {
        monitor->take_over();
    } else {
        open = monitor = std::make_shared<Monitor>(screen, profile.format,
                                                   open_window(settings, profile.key, screen));
    }
    return monitor;
}

DisplayDriver monitor_driver() {
    return {.name = "monitor",
            .open = open_monitor_display,
            .name_device = [](const Settings& settings, const std::string& key) {
                const std::string screen = settings.text(key + ".screen");
                return DeviceName{"screen\n" + desktop_name() + '\n' + screen, "Screen " + screen,
                                  true};
            }};
}

}  // namespace ghostphase
