#pragma once

#include <optional>

#include "core/base/error.hpp"
#include "core/bench/bench.hpp"
#include "core/measurement/scan_data.hpp"

namespace ghostphase {

/// Turns a measurement into counts on the bench: hologram, display, settling, gate.
/// It belongs to the scan's thread.
class GateTaker {
public:
    GateTaker(Bench bench, Pattern object, Region region = {})
        : bench_(std::move(bench)), object_(std::move(object)), region_(region) {}

    /// What SLM B shows for it.
    Pattern pattern_for(const Measurement& measurement, const ScanData& data);
    /// The frame of `next` is rendered while this gate is open. Throws Fault or Cancelled.
    Counts take(const Pattern& pattern, double dwell_s, const std::optional<Pattern>& next,
                const std::stop_token& stop);
    /// After a pause or a fault, nothing is known of what the screens hold.
    void forget_screens() { shows_object_ = false; }
    /// Opens again the devices that such a fault can come from.
    void reopen(FaultKind kind, const std::stop_token& stop) const;

    const Bench& bench() const { return bench_; }

private:
    Bench bench_;
    Pattern object_;
    Region region_;
    bool shows_object_ = false;
    Hologram prepared_;
    /// By reference number. Only the latest few are held, since each is a whole complex image.
    std::vector<std::pair<int, std::shared_ptr<const ComplexImage>>> bases_;
};

std::map<std::string, Identity> identify_devices(const Bench& bench);

}  // namespace ghostphase
