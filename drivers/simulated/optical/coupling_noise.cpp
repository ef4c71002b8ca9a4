#include "drivers/simulated/optical/coupling_noise.hpp"

#include <bit>
#include <cmath>

#include "core/base/geometry.hpp"
#include "core/base/split_mix.hpp"

namespace ghostphase {
namespace {

constexpr double longest_walk_s = 0x1p32;
constexpr double shortest_step_s = 0x1p-7;

/// A standard normal number that belongs to this seed and time.
double normal_at(std::uint64_t seed, double time_s) {
    SplitMix64 random(SplitMix64(seed)() ^ SplitMix64(~std::bit_cast<std::uint64_t>(time_s))());
    const auto uniform = [&] { return static_cast<double>((random() >> 11U) + 1) * 0x1p-53; };
    const double radius = std::sqrt(-2 * std::log(uniform()));
    return radius * std::cos(two_pi * uniform());
}

/// Lévy's construction: the middle of a stretch is drawn about the mean of its ends.
double brownian_at(std::uint64_t seed, double time_s) {
    double begin_s = 0;
    double at_begin = 0;
    double at_end = std::sqrt(longest_walk_s) * normal_at(seed, longest_walk_s);
    double length_s = longest_walk_s;
    while (length_s > shortest_step_s) {
        length_s /= 2;
        const double middle_s = begin_s + length_s;
        const double at_middle =
            (at_begin + at_end) / 2 + std::sqrt(length_s / 2) * normal_at(seed, middle_s);
        if (time_s < middle_s) {
            at_end = at_middle;
        } else {
            begin_s = middle_s;
            at_begin = at_middle;
        }
    }
    return at_begin;
}

}  // namespace

double CouplingNoise::gain(double begin_s, double end_s) const {
    const double walk = wander > 0 ? wander * brownian_at(seed, (begin_s + end_s) / 2) : 0;
    return std::exp(walk + (jitter > 0 ? jitter * normal_at(~seed, begin_s) : 0));
}

}  // namespace ghostphase
