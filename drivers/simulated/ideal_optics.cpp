#include "drivers/simulated/ideal_optics.hpp"

#include <bit>

#include "core/masks/walsh_transform.hpp"
#include "core/measurement/objects.hpp"

namespace ghostphase {
namespace {

ComplexImage enlarged(const ComplexImage& cells, int size) {
    ComplexImage fine(size, size);
    for (int row = 0; row < size; ++row) {
        for (int column = 0; column < size; ++column) {
            fine(row, column) = cells(row * cells.width() / size, column * cells.width() / size);
        }
    }
    return fine;
}

/// A still pattern may have any size.
bool has_transform(const MaskSet& masks) {
    return masks.family == MaskFamily::hadamard &&
           std::has_single_bit(static_cast<unsigned>(masks.size));
}

}  // namespace

void IdealOptics::show(Arm arm, const Hologram& hologram, double /*time_s*/) {
    // Only a pattern sends light to the fibre here; a test picture sends none.
    const Pattern pattern = hologram.pattern.value_or(Pattern{.level_plus = 0});
    if (arm == Arm::a) {
        is_weighed_ = is_weighed_ && pattern == a_;
        a_ = pattern;
    } else {
        is_weighed_ = is_weighed_ && pattern.base == b_.base && pattern.masks == b_.masks &&
                      pattern.region == b_.region;
        b_ = pattern;
    }
}

void IdealOptics::weigh_cells() {
    if (b_.size() < a_.size() && b_.region.is_whole()) {
        b_ = still_pattern(enlarged(b_.transmission(), a_.size()));
    }
    const RealImage envelope = standard_envelope(b_.size(), b_.region);
    const bool is_plain = sample_.empty() && b_.region.is_whole();
    const ComplexImage arm_a =
        is_plain ? enlarged(a_.transmission(), b_.size()) : overlaid(a_.transmission(), sample_);
    field_ = cell_means(arm_a, b_.region, b_.size());
    power_b_ = envelope;
    power_a_ = 0;
    const RealImage beam_a = standard_envelope(arm_a.width());
    for (std::size_t i = 0; i < beam_a.size(); ++i) {
        power_a_ += beam_a[i] * std::norm(arm_a[i]);
    }
    for (std::size_t i = 0; i < envelope.size(); ++i) {
        const Complex base = b_.base ? (*b_.base)[i] : 1;
        field_[i] *= envelope[i] * base;
        power_b_[i] *= std::norm(base);
    }
    if (has_transform(b_.masks)) {
        walsh_transform(std::span(field_.data(), field_.size()));
        walsh_transform(std::span(power_b_.data(), power_b_.size()));
    }
    open_ = sums_under(0);
    is_weighed_ = true;
}

IdealOptics::Sums IdealOptics::sums_under(int mask) const {
    if (has_transform(b_.masks)) {
        return {field_[mask], power_b_[mask]};
    }
    Sums sums;
    const Image<std::int8_t> signs = b_.masks.mask(mask);
    for (std::size_t i = 0; i < signs.size(); ++i) {
        sums.field += field_[i] * static_cast<double>(signs[i]);
        sums.power_b += power_b_[i] * signs[i];
    }
    return sums;
}

Coupling IdealOptics::coupling(double /*begin_s*/, double /*end_s*/) {
    if (!is_weighed_) {
        weigh_cells();
    }
    // Half the sum and half the difference are the totals over the plus and the minus cells.
    const Sums masked = sums_under(b_.mask);
    const Complex field = b_.level_plus * (open_.field + masked.field) / 2.0 +
                          b_.level_minus * (open_.field - masked.field) / 2.0;
    const double power_b = std::norm(b_.level_plus) * (open_.power_b + masked.power_b) / 2 +
                           std::norm(b_.level_minus) * (open_.power_b - masked.power_b) / 2;
    return {.pairs = std::norm(field), .singles_a = power_a_, .singles_b = power_b};
}

}  // namespace ghostphase
