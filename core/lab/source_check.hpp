#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/base/progress.hpp"
#include "core/bench/bench.hpp"
#include "core/settings/settings.hpp"

namespace ghostphase {

/// The share of one arm's clicks whose partner the other arm caught, accidentals aside.
struct Heralding {
    std::optional<double> arm_a;  ///< true pairs over the singles of B
    std::optional<double> arm_b;
};
Heralding heralding_of(const Counts& counts);

/// e^{i·charge·θ} on as many cells as the field allows.
Pattern vortex_pattern(int charge, int field_px);

/// True pairs with a vortex of this charge on SLM A, and the opposite one on SLM B.
struct SpiralRate {
    int charge = 0;
    double rate_hz = 0;
    double sigma_hz = 0;
};

/// The morning's check of the source.
struct SourceCheck {
    std::string time;   ///< ISO 8601, UTC
    std::string bench;  ///< its devices, by which its earlier checks are found
    Counts open;        ///< with a plain grating on both SLMs
    std::vector<SpiralRate> spiral{};
    /// The pairs that a charge of ±1 on one SLM alone leaves, as a share of the open rate. It is
    /// 0 if both holograms are centred on the beam.
    std::optional<double> crosstalk{};

    double true_pairs_hz() const;
    std::optional<double> ratio_to_accidentals() const;
    /// The spectrum's full width at half height; nothing if it is wider than what was measured.
    std::optional<double> spiral_width() const;
};

struct CheckOptions {
    double dwell_s = 1;  ///< for each charge; the open rates get five times as long
    int most_charge = 5;
};

/// A check needs no recipe, and must not fail for one.
Settings settings_for_check(Settings settings);

/// Fills in all but `bench`. Throws Fault or Cancelled.
SourceCheck measure_source(const Bench& bench, const CheckOptions& options,
                           const Progress& progress);

}  // namespace ghostphase
