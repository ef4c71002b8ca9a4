#include "core/measurement/response_span.hpp"

#include "core/measurement/mask_pattern.hpp"

namespace ghostphase {
namespace {

std::array<Complex, 2> levels_of(const Step& step) {
    const Pattern pattern = mask_pattern({}, 0, step);
    return {pattern.level_plus, pattern.level_minus};
}

}  // namespace

const ComplexImage& ResponseSpan::base(const ScanData& data, const Phase& phase) const {
    if (last_base_.second.empty() || last_base_.first != phase) {
        last_base_ = {phase,
                      phase ? phasors_of(*phase) : ComplexImage(data.width(), data.height(), 1)};
    }
    return last_base_.second;
}

std::shared_ptr<const MaskLight> ResponseSpan::mask_light(const ScanData& data, int reference,
                                                          const Step& step) const {
    const Phase& phase = data.references.at(reference);
    const std::scoped_lock lock(mutex_);
    std::shared_ptr<const MaskLight>& light = mask_lights_[{phase, step}];
    if (!light) {
        const auto [plus, minus] = levels_of(step);
        light = std::make_shared<const MaskLight>(panel_, base(data, phase), plus, minus);
    }
    return light;
}

SignTerms ResponseSpan::remembered(const ScanData& data, int reference, const Step& step,
                                   const Step& before) const {
    const Phase& phase = data.references.at(reference);
    const std::scoped_lock lock(mutex_);
    const auto [entry, is_new] = memories_.try_emplace({phase, step, before});
    if (is_new) {
        entry->second =
            remembered_light(panel_, base(data, phase), levels_of(step), levels_of(before));
    }
    return entry->second;
}

const ResponseSpan* response_at(const ScanData& data, int record) {
    const ResponseSpan* found = nullptr;
    for (const auto& span : data.responses) {
        if (record < 0 || span->start_s == 0 || data.records[record].time_s > span->start_s) {
            found = span.get();
        }
    }
    return found;
}

void add_response(ScanData& data, const Response& response, const CellGrating& grating) {
    const ResponseSpan* last = response_at(data);
    if (last == nullptr || last->response != response || last->grating != grating) {
        data.responses.push_back(
            std::make_shared<const ResponseSpan>(elapsed_s(data), response, grating));
    }
}

}  // namespace ghostphase
