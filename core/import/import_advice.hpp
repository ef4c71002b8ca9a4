#pragma once

#include "core/import/mask_places.hpp"
#include "core/measurement/protocol.hpp"

namespace ghostphase {

struct ImportAdvice {
    std::optional<std::string> order;
    std::optional<int> lag;
};

/// Looks for an order or a lag that fits far better than those in use. `masks` supplies the
/// patterns, and `order` turns places into them. A named order is tried only if `may_reorder`.
ImportAdvice advise(std::span<const PlacedReadings> files, const Protocol& protocol,
                    const ScanData& masks, const std::vector<int>& order, int lag,
                    bool may_reorder);

}  // namespace ghostphase
