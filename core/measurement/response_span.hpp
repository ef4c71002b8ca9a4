#pragma once

#include <map>
#include <mutex>
#include <tuple>

#include "core/holograms/mask_light.hpp"
#include "core/measurement/response.hpp"
#include "core/measurement/scan_data.hpp"

namespace ghostphase {

/// A response, with the cells of SLM B that it acted on, from some gate of a scan on.
/// Fits ask for the same steps again and again, so it keeps their light. Any thread may use it.
struct ResponseSpan {
    ResponseSpan(double from_s, const Response& measured, const CellGrating& cells)
        : start_s(from_s), response(measured), grating(cells), panel_(measured.panel_b, cells) {}

    /// It holds for the gates that end after this bench time. Leaving rows out does not move it.
    double start_s;
    Response response;
    CellGrating grating;

    std::shared_ptr<const MaskLight> mask_light(const ScanData& data, int reference,
                                                const Step& step) const;
    /// What a gate keeps of the one before it, under the same reference.
    SignTerms remembered(const ScanData& data, int reference, const Step& step,
                         const Step& before) const;

private:
    using Phase = std::shared_ptr<const RealImage>;

    const ComplexImage& base(const ScanData& data, const Phase& phase) const;

    mutable std::mutex mutex_;
    mutable PanelLight panel_;
    mutable std::pair<Phase, ComplexImage> last_base_;
    mutable std::map<std::pair<Phase, Step>, std::shared_ptr<const MaskLight>> mask_lights_;
    mutable std::map<std::tuple<Phase, Step, Step>, SignTerms> memories_;
};

/// The response that holds for a record, or for the gates to come if `record` is -1. Null for none.
const ResponseSpan* response_at(const ScanData& data, int record = -1);

/// Has `response` hold from the next gate on, unless it does already.
void add_response(ScanData& data, const Response& response, const CellGrating& grating);

}  // namespace ghostphase
