#include <algorithm>
#include <numeric>

#include "core/base/error.hpp"
#include "core/measurement/objects.hpp"
#include "core/reconstruction/blur.hpp"
#include "core/review/field_draws.hpp"
#include "core/review/joint_scan.hpp"
#include "core/review/sections.hpp"

namespace ghostphase {
namespace {

constexpr ReconstructionOptions plain_inversion{.correct_drift = false};
constexpr int simulated_pairs = 12;
/// A difference in power must pass the simulated mean by this share and this many deviations.
constexpr double spare_share = 0.2;
constexpr double spare_deviations = 6;
constexpr double most_unseen_noise_power = 3;

ScanData part_of(const JointScan& joint, std::size_t number) {
    const std::vector<Record>& all = joint.levelled.records;
    const std::size_t end =
        number + 1 < joint.starts.size() ? joint.starts[number + 1] : all.size();
    ScanData part{.masks = joint.levelled.masks,
                  .references = joint.levelled.references,
                  .is_judged = true,
                  .responses = joint.levelled.responses};
    part.records.assign(all.begin() + static_cast<std::ptrdiff_t>(joint.starts[number]),
                        all.begin() + static_cast<std::ptrdiff_t>(end));
    return part;
}

/// The mean power of the difference in pixels, in blocks of 2 × 2, and so on up to 4 × 4 blocks.
std::vector<double> difference_powers(const Result& first, const Result& second) {
    const bool has_phase = first.has_phase && second.has_phase;
    const auto comparable = [&](const ComplexImage& field) {
        return map_pixels(without_corner(field),
                          [&](Complex pixel) { return has_phase ? pixel : pixel.real(); });
    };
    ComplexImage difference = comparable(first.field);
    std::ranges::transform(difference, aligned_with(comparable(second.field), difference),
                           difference.begin(), std::minus());
    std::vector<double> powers;
    for (int size = difference.width(); powers.empty() || size >= 4; size /= 2) {
        double power = 0;
        for (const Complex block : cell_means(difference, {}, size)) {
            power += std::norm(block) / (size * size);
        }
        powers.push_back(power);
    }
    return powers;
}

/// A scan's own picture, and those that it would give of the joint one.
struct Repeats {
    Result own;
    std::vector<Result> simulated{};
    double excess = 1;
};

Repeats repeats_of(const JointScan& joint, std::size_t number, const ComplexImage& truth,
                   const std::stop_token& stop) {
    const ScanData part = part_of(joint, number);
    const ScanData means = mean_counts(part, truth);
    Repeats repeats{reconstruct(part, plain_inversion, nullptr, stop)};
    for (int k = 0; k < simulated_pairs; ++k) {
        throw_if_stopped(stop);
        repeats.simulated.push_back(reconstruct(
            with_shot_noise(means, number * simulated_pairs + k), plain_inversion, nullptr, stop));
    }
    repeats.excess = excess_noise(repeats.own, repeats.simulated.front());
    return repeats;
}

/// In RMS; 0 if noise explains it.
double excess_difference(const Repeats& first, const Repeats& second) {
    // Two pictures that mean nothing cannot disagree, and the joint one will say why.
    if (first.own.dark_reference && second.own.dark_reference) {
        return 0;
    }
    const std::vector<double> found = difference_powers(first.own, second.own);
    std::vector<double> sums(found.size());
    std::vector<double> squares(found.size());
    for (int k = 0; k < simulated_pairs; ++k) {
        const auto powers = difference_powers(first.simulated[k], second.simulated[k]);
        for (std::size_t level = 0; level < found.size(); ++level) {
            sums[level] += powers[level] / simulated_pairs;
            squares[level] += powers[level] * powers[level] / simulated_pairs;
        }
    }
    double noisier = std::pow(std::max(first.excess, second.excess), 2);
    // Two steps a mask cannot show that a coupling jitters. The finest detail of the difference
    // does, since jitter is alike at every scale and a change of the sample seldom is.
    if (found.size() > 1 && sums[0] > sums[1]) {
        const double finest = (found[0] - found[1]) / (sums[0] - sums[1]);
        noisier = std::max(noisier, std::min(finest, most_unseen_noise_power));
    }
    double worst = 0;
    for (std::size_t level = 0; level < found.size(); ++level) {
        // A dozen pairs may scatter less by chance than so many independent blocks must.
        const double blocks_a_side = first.own.field.width() >> level;
        const double mean = sums[level];
        const double deviation =
            std::max(std::sqrt(std::max(squares[level] - mean * mean, 0.0)), mean / blocks_a_side);
        if (found[level] > noisier * (mean * (1 + spare_share) + spare_deviations * deviation)) {
            worst = std::max(worst, std::sqrt(found[level] / (noisier * mean)));
        }
    }
    return worst;
}

}  // namespace

std::optional<Disagreement> find_disagreement(const JointScan& joint, const std::stop_token& stop) {
    std::vector<double> counts;
    for (std::size_t number = 0; number < joint.starts.size(); ++number) {
        const std::vector<Record> records = part_of(joint, number).records;
        counts.push_back(std::accumulate(
            records.begin(), records.end(), 0.0,
            [](double sum, const Record& record) { return sum + record.counts.coincidences; }));
    }
    const auto best = static_cast<std::size_t>(std::ranges::max_element(counts) - counts.begin());
    const ComplexImage truth = reconstruct(joint.levelled, plain_inversion, nullptr, stop).field;
    const Repeats base = repeats_of(joint, best, truth, stop);
    for (std::size_t number = 0; number < counts.size(); ++number) {
        const double excess =
            number == best ? 0 : excess_difference(base, repeats_of(joint, number, truth, stop));
        if (excess > 0) {
            return Disagreement{std::min(best, number), std::max(best, number), excess};
        }
    }
    return {};
}

}  // namespace ghostphase
