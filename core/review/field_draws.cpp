#include "core/review/field_draws.hpp"

#include <algorithm>
#include <bit>
#include <random>
#include <set>

#include "core/base/error.hpp"
#include "core/base/geometry.hpp"
#include "core/base/split_mix.hpp"
#include "core/base/text.hpp"
#include "core/reconstruction/background.hpp"
#include "core/reconstruction/statistics.hpp"
#include "core/review/expected_result.hpp"
#include "core/review/sections.hpp"

namespace ghostphase {
namespace {

/// The typical noise of a pixel at right angles to itself, by its error bar; 0 if there are none.
double stated_noise(const Result& result) {
    std::vector<double> noises;
    for (std::size_t i = 1; i < result.phase_sigma_rad.size(); ++i) {
        if (result.phase_sigma_rad[i] < pi / 2) {
            noises.push_back(std::sin(result.phase_sigma_rad[i]) * std::abs(result.field[i]));
        }
    }
    return median(std::move(noises));
}

ScanData with_reading_noise(ScanData data, double sigma, std::uint64_t seed) {
    SplitMix64 random(seed);
    std::normal_distribution<double> normal;
    for (Record& record : data.records) {
        record.counts.coincidences += sigma * normal(random);
    }
    return data;
}

/// The noise of a table's readings that accounts for the error bars of its exact picture.
double noise_of_readings(const ScanData& data, const std::stop_token& stop) {
    double trial = 0;
    for (const Record& record : data.records) {
        trial += 1e-5 * std::abs(record.counts.coincidences) / std::ssize(data.records);
    }
    const Result exact = reconstruct(data, {}, nullptr, stop);
    const ComplexImage shaken = aligned_with(
        reconstruct(with_reading_noise(data, trial, 1), {}, nullptr, stop).field, exact.field);
    double power = 0;
    for (std::size_t i = 1; i < shaken.size(); ++i) {
        power += std::norm(shaken[i] - exact.field[i]) / (2.0 * shaken.size());
    }
    return power > 0 ? trial * stated_noise(exact) / std::sqrt(power) : 0;
}

std::uint64_t seed_of(const ScanData& data) {
    std::uint64_t seed = 0;
    for (const Record& record : data.records) {
        seed = SplitMix64(seed ^ std::bit_cast<std::uint64_t>(record.counts.coincidences))();
    }
    return seed;
}

ReconstructionOptions made_exact(ReconstructionOptions options) {
    options.method = Method::exact;
    return options;
}

bool is_complete_under_one_reference(const ScanData& data) {
    std::set<int> masks;
    std::set<int> references;
    for (const Record& record : data.records) {
        masks.insert(record.measurement.mask);
        references.insert(record.measurement.reference);
    }
    return data.has_hadamard_masks() && references.size() == 1 &&
           std::ssize(masks) == data.masks.pixel_count();
}

/// `fit`, plus the exact picture of the counts, less that of the counts that `fit` predicts.
ComplexImage with_residual(const ComplexImage& fit, const ScanData& data,
                           const ReconstructionOptions& options, const std::stop_token& stop) {
    // Whole counts, or the inversion would take them for noise-free and damp them differently.
    ScanData predicted = mean_counts(data, fit);
    const auto is_counted = [](const Record& gate) { return is_whole(gate.counts.coincidences); };
    if (std::ranges::all_of(data.records, is_counted)) {
        SplitMix64 random(1);
        std::uniform_real_distribution<double> dither;
        for (Record& record : predicted.records) {
            record.counts.coincidences = std::floor(record.counts.coincidences + dither(random));
        }
    }
    const auto picture_of = [&](const ScanData& counts) {
        return aligned_with(reconstruct(counts, made_exact(options), nullptr, stop).field, fit);
    };
    ComplexImage sum = fit;
    std::ranges::transform(sum, picture_of(data), sum.begin(), std::plus());
    std::ranges::transform(sum, picture_of(predicted), sum.begin(), std::minus());
    return sum;
}

}  // namespace

ScanData mean_counts(const ScanData& data, const ComplexImage& field) {
    ScanData means = expected_counts(data, field);
    const std::vector<double> background = expected_background(data.records);
    for (std::size_t i = 0; i < background.size(); ++i) {
        means.records[i].counts.coincidences += background[i];
        means.records[i].counts.accidentals = background[i];
    }
    return means;
}

ScanData with_shot_noise(ScanData means, std::uint64_t seed) {
    SplitMix64 random(SplitMix64{seed}());
    std::normal_distribution<double> normal;
    for (Record& record : means.records) {
        // The normal limit is far quicker, and as good from here on.
        constexpr double many = 200;
        double& counts = record.counts.coincidences;
        if (counts > many) {
            counts = std::round(counts + std::sqrt(counts) * normal(random));
        } else {
            counts = counts > 0 ? std::poisson_distribution<int>(counts)(random) : 0;
        }
    }
    return means;
}

double excess_noise(const Result& result, const Result& simulated) {
    // Below this, the two differ by chance.
    constexpr double clear_excess = 1.15;
    const double expected = stated_noise(simulated);
    const double ratio = expected > 0 ? stated_noise(result) / expected : 1;
    return ratio > clear_excess ? ratio : 1;
}

FieldDraws::FieldDraws(std::shared_ptr<const ScanData> data, const ReconstructionOptions& options,
                       std::shared_ptr<const Result> result)
    : data_(std::move(data)), options_(options), result_(std::move(result)), truth_(result_) {}

std::size_t FieldDraws::usual_count() const {
    const bool is_quick = options_.method != Method::regularised && data_->has_hadamard_masks();
    const std::size_t pixels = std::max<std::size_t>(result_->field.size(), 1);
    return is_quick ? std::clamp<std::size_t>((1U << 19U) / pixels, 16, 128)
                    : std::clamp<std::size_t>((1U << 17U) / pixels, 16, 32);
}

FieldDraws FieldDraws::unshrunk(const std::stop_token& stop) const {
    // The sum is then the exact picture, unless the fit has undone flaws of the bench.
    if (is_complete_under_one_reference(*data_) && data_->responses.empty()) {
        const ReconstructionOptions exact = made_exact(options_);
        return {data_, exact, std::make_shared<Result>(reconstruct(*data_, exact, nullptr, stop))};
    }
    FieldDraws draws(data_, options_, result_);
    if (data_->photon_counts && !result_->dark_reference) {
        auto result = std::make_shared<Result>(*result_);
        result->field = with_residual(result_->field, *data_, options_, stop);
        draws.result_ = std::move(result);
    }
    return draws;
}

void FieldDraws::prepare(const std::stop_token& stop) {
    if (!data_->photon_counts) {
        table_noise_ = noise_of_readings(*data_, stop);
        means_ = *data_;
        return;
    }
    ScanData means = mean_counts(*data_, truth_->field);
    const ReconstructionOptions exact = made_exact(options_);
    excess_ = excess_noise(
        options_.method == Method::exact ? *result_ : reconstruct(*data_, exact, nullptr, stop),
        reconstruct(with_shot_noise(means, 0), exact, nullptr, stop));
    means_ = std::move(means);
}

ComplexImage FieldDraws::draw_one(std::uint64_t seed, const std::stop_token& stop) const {
    const ScanData counts = data_->photon_counts ? with_shot_noise(*means_, seed)
                                                 : with_reading_noise(*means_, table_noise_, seed);
    ReconstructionOptions picture_only = options_;
    picture_only.wants_errors = false;
    ComplexImage field = reconstruct(counts, picture_only, nullptr, stop).field;
    if (truth_ != result_) {
        field = with_residual(field, counts, options_, stop);
    }
    field = aligned_with(field, truth_->field);
    for (std::size_t i = 0; i < field.size(); ++i) {
        field[i] = result_->field[i] + excess_ * (field[i] - truth_->field[i]);
    }
    return field;
}

const std::vector<ComplexImage>& FieldDraws::draw(std::size_t count, const std::stop_token& stop) {
    if (result_->dark_reference || data_->records.empty() || fields_.size() >= count) {
        return fields_;
    }
    if (!means_) {
        prepare(stop);
    }
    const std::uint64_t first_seed = seed_of(*data_);
    while (fields_.size() < count && (data_->photon_counts || table_noise_ > 0)) {
        throw_if_stopped(stop);
        fields_.push_back(draw_one(SplitMix64(first_seed + fields_.size())(), stop));
    }
    return fields_;
}

}  // namespace ghostphase
