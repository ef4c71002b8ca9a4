#include "core/scan/gate_taker.hpp"

#include <algorithm>
#include <future>

#include "core/measurement/mask_pattern.hpp"

namespace ghostphase {

Pattern GateTaker::pattern_for(const Measurement& measurement, const ScanData& data) {
    std::shared_ptr<const ComplexImage> base;
    if (measurement.reference != 0) {
        const auto held = std::ranges::find_if(
            bases_, [&](const auto& entry) { return entry.first == measurement.reference; });
        if (held != bases_.end()) {
            base = held->second;
        } else {
            base = reference_base(*data.references.at(measurement.reference));
            bases_.emplace(bases_.begin(), measurement.reference, base);
            bases_.resize(std::min<std::size_t>(bases_.size(), 4));
        }
    }
    return mask_pattern(data.masks, measurement.mask, measurement.step, std::move(base), region_);
}

Counts GateTaker::take(const Pattern& pattern, double dwell_s, const std::optional<Pattern>& next,
                       const std::stop_token& stop) {
    if (!shows_object_) {
        bench_.slm_a.display->show(bench_.slm_a.prepare(object_), stop);
        shows_object_ = true;
    }
    if (prepared_.pattern != pattern) {
        prepared_ = bench_.slm_b.prepare(pattern);
    }
    bench_.slm_b.display->show(prepared_, stop);

    std::future<Hologram> upcoming;
    if (next && bench_.slm_b.display->needs_frames()) {
        upcoming = std::async(std::launch::async, [&] { return bench_.slm_b.prepare(*next); });
    }
    const Counts counts = bench_.settle_and_count(dwell_s, stop);
    if (upcoming.valid()) {
        prepared_ = upcoming.get();
    }
    return counts;
}

void GateTaker::reopen(FaultKind kind, const std::stop_token& stop) const {
    if (kind == FaultKind::screen_lost) {
        bench_.slm_a.display->reopen(stop);
        bench_.slm_b.display->reopen(stop);
    } else if (kind != FaultKind::disk && kind != FaultKind::singles_out_of_range) {
        bench_.counter->reopen(stop);
    }
}

std::map<std::string, Identity> identify_devices(const Bench& bench) {
    return {{"slm_a", bench.slm_a.display->identity()},
            {"slm_b", bench.slm_b.display->identity()},
            {"counter", bench.counter->identity()}};
}

}  // namespace ghostphase
