#include "core/reconstruction/background.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/base/text.hpp"

namespace ghostphase {
namespace {

/// The estimates of gates that should have the same background rate.
struct Pool {
    double counts = 0;
    double dwell_s = 0;
    double squares = 0;  ///< Σ counts² / dwell
    int gates = 0;

    void add(double accidentals, double gate_s) {
        counts += accidentals;
        dwell_s += gate_s;
        squares += accidentals * accidentals / gate_s;
        ++gates;
    }

    double rate_hz() const { return counts / dwell_s; }

    /// The variance of the true rate between gates: what shot noise cannot explain.
    double excess_variance() const {
        const double freedom = gates - 1;
        const double shot_noise = rate_hz() * (freedom + 3 * std::sqrt(2 * freedom));
        return std::max(0.0, squares - counts * rate_hz() - shot_noise) / dwell_s;
    }

    double expected(const Counts& gate) const {
        const double pooled = rate_hz() * gate.dwell_s;
        const double spread = excess_variance() * gate.dwell_s * gate.dwell_s;
        if (!gate.accidentals || spread <= 0) {
            return pooled;
        }
        return pooled + (*gate.accidentals - pooled) * spread / (spread + pooled);
    }
};

}  // namespace

std::vector<double> expected_background(std::span<const Record> records) {
    Pool all;
    std::map<Step, Pool> by_step;
    bool counted = true;
    for (const Record& record : records) {
        const Counts& gate = record.counts;
        if (gate.accidentals && gate.dwell_s > 0) {
            all.add(*gate.accidentals, gate.dwell_s);
            by_step[record.measurement.step].add(*gate.accidentals, gate.dwell_s);
            counted = counted && is_whole(*gate.accidentals) && is_whole(gate.coincidences);
        }
    }
    if (all.gates == 0) {
        return {};
    }
    const bool uniform = all.excess_variance() == 0;
    std::vector<double> background;
    background.reserve(records.size());
    for (const Record& record : records) {
        if (!counted && record.counts.accidentals) {
            // Worked out from the singles, or noise-free: precise as it is.
            background.push_back(*record.counts.accidentals);
            continue;
        }
        const auto pool = uniform ? by_step.end() : by_step.find(record.measurement.step);
        background.push_back((pool == by_step.end() ? all : pool->second).expected(record.counts));
    }
    return background;
}

}  // namespace ghostphase
