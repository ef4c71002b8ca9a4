#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/counting/tags.hpp"

namespace ghostphase {

/// Finds the rate of a pulsed pump, from 240 kHz to 2.6 GHz, in the tags of any number of gates.
///
/// It takes the lags between clicks of one detector, which hold no peak of pairs and need no delay
/// to be known. Under pulses they gather at whole periods. With a tick longer than half a period
/// it finds an alias, whose multiples serve as well.
class PulseFinder final : public TagSink {
public:
    /// Another tick than before starts the search afresh.
    void begin_gate(double tick_ps) override;
    void add(const TagBlock& block) override;

    std::uint64_t lags() const { return lags_; }
    /// More lags would show nothing more, and are not taken.
    bool is_full() const;
    /// Nothing for a continuous pump, or while there are too few lags to tell.
    std::optional<double> rate_hz() const;

private:
    double tick_ps_ = 0;
    double bin_ps_ = 0;
    double lower_edge_ps_ = 0;
    std::vector<std::uint32_t> bins_;
    std::uint64_t lags_ = 0;
    std::array<std::optional<std::int64_t>, 2> starts_ps_{};  ///< of each detector's lags
};

}  // namespace ghostphase
