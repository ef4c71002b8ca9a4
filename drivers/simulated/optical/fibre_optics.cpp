#include "drivers/simulated/optical/fibre_optics.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/holograms/zernike.hpp"

namespace ghostphase {
namespace {

/// The time that one sample of a gate may stand for. Samples crowd where the phase moves fast.
double sample_length_s(const LiquidCrystal& crystal, double time_s) {
    const double to_go = crystal.unsettled_at(time_s);
    return to_go > 0 ? crystal.time_constant_s() * 0.15 / std::pow(to_go, 0.6)
                     : std::numeric_limits<double>::infinity();
}

/// Of exp(−(r/radius)²) over the standard field of an arm with this waist.
double integral_over_field(double radius_px, double waist_px) {
    return pi * std::pow(radius_px * std::erf(half_field_waists * waist_px / radius_px), 2);
}

double open_amplitude(const HiddenOptics& hidden) {
    const double radius_px =
        1 / std::hypot(1 / hidden.a.waist_px, hidden.scale_x / hidden.b.waist_px);
    return integral_over_field(radius_px, hidden.a.waist_px);
}

/// The mean over a block. Beyond the sample the arm is clear.
Complex sample_in_block(const HiddenArm& arm, const FirstOrder& order, int row, int column) {
    const int size = arm.sample.width();
    const auto index = [&](int pixel, double beam_px) {
        const double share = 0.5 + (pixel + 0.5 - beam_px) / (2 * half_field_waists * arm.waist_px);
        return static_cast<int>(std::floor(share * size));
    };
    Complex sum;
    for (int y = order.rows().edges_px[row]; y < order.rows().edges_px[row + 1]; ++y) {
        for (int x = order.columns().edges_px[column]; x < order.columns().edges_px[column + 1];
             ++x) {
            const int down = index(y, arm.beam_y_px);
            const int right = index(x, arm.beam_x_px);
            const bool is_inside = std::min(down, right) >= 0 && std::max(down, right) < size;
            sum += is_inside ? arm.sample(down, right) : 1.0;
        }
    }
    return sum / (order.rows().length_px(row) * order.columns().length_px(column));
}

void add(Coupling& total, const Coupling& part, double weight) {
    total.pairs += weight * part.pairs;
    total.singles_a += weight * part.singles_a;
    total.singles_b += weight * part.singles_b;
}

/// The sum of `term` over the indices of the blocks in `lit`.
template <typename Term>
auto sum_over(const PixelRect& lit, int blocks_per_row, Term term) {
    decltype(term(0)) sum{};
    for (int row = lit.top; row < lit.bottom(); ++row) {
        for (int column = lit.left; column < lit.right(); ++column) {
            sum += term(row * blocks_per_row + column);
        }
    }
    return sum;
}

}  // namespace

FibreOptics::Panel::Panel(const HiddenArm& arm)
    : crystal(arm.delay_s, arm.time_constant_s),
      memory(arm.memory),
      order(arm),
      mode(order.fields().front()),
      power_share(mode.width(), mode.height()) {
    const double open_power = integral_over_field(arm.waist_px / std::numbers::sqrt2, arm.waist_px);
    const double half_field_px = half_field_waists * arm.waist_px;
    for (int row = 0; row < mode.height(); ++row) {
        for (int column = 0; column < mode.width(); ++column) {
            const FieldPoint point{
                (order.columns().centre_px(column) - arm.beam_x_px) / half_field_px,
                (arm.beam_y_px - order.rows().centre_px(row)) / half_field_px};
            const double amplitude = std::exp(-std::pow(point.radius() * half_field_waists, 2));
            mode(row, column) = std::polar(amplitude, zernike_phase_rad(arm.zernike_rad, point));
            power_share(row, column) = amplitude * amplitude * order.columns().length_px(column) *
                                       order.rows().length_px(row) / open_power;
            if (!arm.sample.empty()) {
                const Complex transmission = sample_in_block(arm, order, row, column);
                mode(row, column) *= transmission;
                power_share(row, column) *= std::norm(transmission);
            }
        }
    }
}

bool FibreOptics::Panel::move_to(double time_s) {
    FrameBlend blend = crystal.blend_at(time_s);
    if (memory > 0 && remembered && remembered != shown) {
        for (FrameShare& part : blend) {
            part.share *= 1 - memory;
        }
        blend.push_back({remembered, memory});
    }
    if (!order.update(blend)) {
        return false;
    }
    singles = 0;
    for (const ComplexImage& field : order.fields()) {
        singles += sum_over(order.lit(), field.width(), [&](int i) {
            return power_share[i] * finite_product(field[i], std::conj(field[i])).real();
        });
    }
    singles /= static_cast<double>(order.fields().size());
    return true;
}

FibreOptics::FibreOptics(const HiddenOptics& hidden)
    : a_(hidden.a),
      b_(hidden.b),
      map_(hidden, a_.order, b_.order),
      open_amplitude_(open_amplitude(hidden)),
      noise_{hidden.wander, hidden.jitter, hidden.seed},
      partners_(a_.order.fields().size(), b_.order.fields().front()) {}

void FibreOptics::show(Arm arm, const Hologram& hologram, double time_s) {
    Panel& panel = arm == Arm::a ? a_ : b_;
    panel.crystal.show(hologram.frame, time_s);
    panel.shown = hologram.frame;
}

void FibreOptics::follow_a() {
    for (std::size_t instant = 0; instant < partners_.size(); ++instant) {
        ComplexImage seen = a_.order.fields()[instant];
        std::ranges::transform(seen, a_.mode, seen.begin(), finite_product);
        ComplexImage& partner = partners_[instant];
        partner = map_.carry_to_b(seen, a_.order.lit());
        std::ranges::transform(partner, b_.mode, partner.begin(), finite_product);
    }
}

Coupling FibreOptics::coupling_at(double time_s) {
    const bool a_has_moved = a_.move_to(time_s);
    if (a_has_moved) {
        follow_a();
    }
    if (b_.move_to(time_s) || a_has_moved) {
        // The panels flicker each by itself, so every instant of A meets every one of B.
        pairs_ = 0;
        for (const ComplexImage& partner : partners_) {
            for (const ComplexImage& field : b_.order.fields()) {
                const Complex amplitude = sum_over(b_.order.lit(), field.width(), [&](int i) {
                    return finite_product(partner[i], field[i]);
                });
                pairs_ += std::norm(amplitude / open_amplitude_);
            }
        }
        pairs_ /= static_cast<double>(partners_.size() * b_.order.fields().size());
    }
    return {.pairs = pairs_, .singles_a = a_.singles, .singles_b = b_.singles};
}

void FibreOptics::integrate(double begin_s, double end_s, Coupling& total) {
    while (begin_s < end_s) {
        const double length_s = std::min({end_s - begin_s, sample_length_s(a_.crystal, begin_s),
                                          sample_length_s(b_.crystal, begin_s)});
        add(total, coupling_at(begin_s + length_s / 2), length_s);
        begin_s = std::max(begin_s + length_s, std::nextafter(begin_s, end_s));
    }
}

Coupling FibreOptics::coupling(double begin_s, double end_s) {
    Coupling mean = steady_coupling(begin_s, end_s);
    mean.pairs *= noise_.gain(begin_s, end_s);
    a_.remembered = a_.shown;
    b_.remembered = b_.shown;
    return mean;
}

Coupling FibreOptics::steady_coupling(double begin_s, double end_s) {
    a_.crystal.advance_to(begin_s);
    b_.crystal.advance_to(begin_s);
    if (end_s <= begin_s) {
        return coupling_at(begin_s);
    }
    Coupling total;
    for (double time_s = begin_s; time_s < end_s;) {
        const double next_s =
            std::min({end_s, a_.crystal.next_onset_s(time_s), b_.crystal.next_onset_s(time_s)});
        integrate(time_s, next_s, total);
        time_s = next_s;
    }
    Coupling mean;
    add(mean, total, 1 / (end_s - begin_s));
    return mean;
}

}  // namespace ghostphase
