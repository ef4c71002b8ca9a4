#include "core/judging/gate_physics.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "core/base/geometry.hpp"
#include "core/masks/orders.hpp"

namespace ghostphase {

double open_share(const Measurement& gate) {
    return gate.mask == 0 ? gate.step.rate_for(1, 1)
                          : squared(gate.step.alpha) + squared(gate.step.beta);
}

double reference_share(const Measurement& gate) {
    return gate.mask == 0 ? gate.step.rate_for(1, 1) : squared(gate.step.alpha);
}

double middle_of(std::vector<double> values) {
    if (values.empty()) {
        return 0;
    }
    const auto middle = values.begin() + std::ssize(values) / 2;
    std::ranges::nth_element(values, middle);
    return *middle;
}

bool is_overflow_word(double count) {
    return std::ranges::any_of(std::array{0x1p15, 0x1p16, 0x1p20, 0x1p24, 0x1p31, 0x1p32},
                               [&](double range) { return count == range - 1; });
}

bool has_more_pairs_than_singles(const Counts& counts) {
    const double pairs = net_pairs(counts);
    const auto passes = [&](const std::optional<double>& singles) {
        return singles && pairs > *singles &&
               squared(pairs - *singles) > 36 * (counts.coincidences + *singles + 1);
    };
    return passes(counts.singles_a) || passes(counts.singles_b);
}

bool repeats_exactly(const Counts& before, const Counts& now) {
    return before.coincidences == now.coincidences && before.singles_a == now.singles_a &&
           before.singles_b == now.singles_b;
}

double surprise_at_repeat(const Counts& counts) {
    const auto surprise = [](double count) { return 0.5 * std::log(two_pi * count + 1); };
    return surprise(std::abs(counts.coincidences)) + surprise(counts.singles_a.value_or(0)) +
           surprise(counts.singles_b.value_or(0));
}

bool rates_agree(double first, double first_s, double second, double second_s, double slack) {
    const double rate_hz = (first + second + 2) / (first_s + second_s);
    const double noise_hz = std::sqrt(rate_hz / first_s + rate_hz / second_s);
    return std::abs(first / first_s - second / second_s) <= 5 * noise_hz + slack * rate_hz;
}

MaskShapes::MaskShapes(std::optional<MaskSet> masks) {
    if (!masks) {
        return;
    }
    half_cell_ = 0.5 / masks->size;
    const auto size = static_cast<unsigned>(masks->size);
    if (masks->family == MaskFamily::hadamard && std::has_single_bit(size)) {
        shift_ = std::countr_zero(size);
        last_ = masks->size - 1;
        for (int row = 0; row < masks->size; ++row) {
            sequencies_.push_back(sequency_of(row, masks->size).horizontal);
        }
    }
}

double MaskShapes::coarseness(int mask, double beam_sequency) const {
    if (sequencies_.empty()) {
        // The sum of random signs over the lit cells.
        return half_cell_ > 0 ? std::min(1.0, 5 * beam_sequency * half_cell_) : 1;
    }
    const auto along = [&](int row) {
        return beam_sequency / std::max(sequencies_[row & last_], beam_sequency);
    };
    return along(mask >> shift_) * along(mask);
}

double gap_between_steps(const StepRate& first, const StepRate& second, double least_c_0,
                         double most_c_0) {
    const auto centre = [](const Step& step) {
        return std::polar(1.0, -step.phi_rad) * step.alpha / step.beta;
    };
    const auto radius = [](const Step& step, double rate_hz) {
        return std::sqrt(std::max(rate_hz, 0.0)) / std::abs(step.beta);
    };
    const double distance = std::abs(centre(first.step) - centre(second.step));
    const double most_first = radius(first.step, first.most);
    const double most_second = radius(second.step, second.most);
    // A real panel gives each step its own efficiency.
    constexpr double efficiency = 0.75;
    const double inside = std::max(efficiency * radius(first.step, first.least) - most_second,
                                   efficiency * radius(second.step, second.least) - most_first);
    return std::max(distance * least_c_0 - most_first - most_second, inside - distance * most_c_0);
}

}  // namespace ghostphase
