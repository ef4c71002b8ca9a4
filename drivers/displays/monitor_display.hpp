#pragma once

#include <mutex>

#include "core/holograms/screen.hpp"
#include "core/holograms/slm_profile.hpp"
#include "core/settings/settings.hpp"
#include "drivers/displays/display_driver.hpp"
#include "drivers/displays/keep_awake.hpp"
#include "drivers/displays/panel_window.hpp"

namespace ghostphase {

/// One screen that is an SLM. It serves one arm, or both.
class Monitor {
public:
    Monitor(ScreenInfo screen, PixelFormat format, std::unique_ptr<PanelWindow> window);

    /// Shows `area` of the frame. Returns the count of disturbances to hand to `verify`.
    int show(const Frame& frame, const std::optional<PixelRect>& area, const std::stop_token& stop);
    void verify(int disturbances_when_shown);
    void restore(const std::stop_token& stop);
    /// For a new piece of work. Anything may have befallen the screen since the last, so the next
    /// frame restores the window first.
    void take_over();
    Identity identity() const;
    std::vector<std::string> warnings() const;

private:
    const ScreenInfo screen_;
    KeepAwake keep_awake_;
    mutable std::mutex mutex_;
    std::unique_ptr<PanelWindow> window_;
    Frame shown_;
    bool needs_restoring_ = false;
    bool is_in_doubt_ = true;  ///< whether the screen may hold something other than `shown_`
};

/// The `monitor` display: one arm's use of a Monitor.
class MonitorDisplay final : public Display {
public:
    /// `share` is this arm's part of a shared panel.
    MonitorDisplay(std::shared_ptr<Monitor> monitor, std::optional<PixelRect> share)
        : monitor_(std::move(monitor)), share_(share) {}

    bool needs_frames() const override { return true; }
    void show(const Hologram& hologram, const std::stop_token& stop) override {
        disturbances_ = monitor_->show(*hologram.frame, share_, stop);
    }
    void verify() override { monitor_->verify(disturbances_); }
    void reopen(const std::stop_token& stop) override { monitor_->restore(stop); }
    Identity identity() const override { return monitor_->identity(); }
    const std::shared_ptr<Monitor>& monitor() const { return monitor_; }

private:
    std::shared_ptr<Monitor> monitor_;
    std::optional<PixelRect> share_;
    int disturbances_ = 0;
};

/// The screen of the SLM whose settings are below `key`. Throws an InputError that lists the
/// others.
ScreenInfo named_screen(const Settings& settings, const std::string& key,
                        const std::vector<ScreenInfo>& screens);

/// Opens a black window on that screen, or takes over the one that is still open there. Call it on
/// the window's thread. Throws InputError or Fault.
std::shared_ptr<Monitor> open_monitor(const Settings& settings, const SlmProfile& profile);

DisplayDriver monitor_driver();

}  // namespace ghostphase
