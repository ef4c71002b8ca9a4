#include "core/reconstruction/regularised/misfit.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/masks/orders.hpp"
#include "core/reconstruction/statistics.hpp"

namespace ghostphase {
namespace {

/// How far the light of the reference beam may be from what the model says, as a share.
constexpr double reference_tolerance = 0.03;
/// In a smaller picture the corner pixel matters too much to be given up for the offsets.
constexpr int fewest_pixels_for_offsets = 256;

int fineness_of(const ScanData& data, int mask) {
    if (!data.has_hadamard_masks()) {
        return mask;
    }
    const Sequency sequency = sequency_of(mask, data.masks.size);
    return (sequency.vertical + 1) * (sequency.horizontal + 1);
}

/// Two vectors whose outer products add up to `weight`.
std::array<Complex, 2> square_root(const Symmetric& weight) {
    if (weight.xx <= 1e-12 * weight.yy) {
        return {0, Complex(0, std::sqrt(std::max(weight.yy, 0.0)))};
    }
    const double first = std::sqrt(weight.xx);
    const double rest = weight.is_full() ? std::sqrt(weight.determinant() / weight.xx) : 0;
    return {Complex(first, weight.xy / first), Complex(0, rest)};
}

}  // namespace

double Evidence::unit() const {
    return std::ranges::max_element(spectra, {}, &Spectrum::a)->a;
}

Misfit::Misfit(const Evidence& evidence, int coarsening)
    : has_counts_(evidence.has_counts()),
      has_hadamard_masks_(evidence.data.has_hadamard_masks()),
      width_(evidence.data.width() / coarsening),
      height_(evidence.data.height() / coarsening),
      pixel_unit_(evidence.unit() / (width_ * height_)),
      main_block_(&main_spectrum(evidence.spectra) - evidence.spectra.data()) {
    for (const Spectrum& spectrum : evidence.spectra) {
        Block& block = blocks_.emplace_back(GridMasks(evidence.data, spectrum, coarsening));
        block.coefficients = block.masks.no_coefficients();
        if (has_counts_) {
            add_counts(evidence, spectrum, block);
        } else {
            add_coefficients(evidence, spectrum, block);
        }
    }
}

double Misfit::offset_variance(double reference_amplitude) const {
    return width_ * height_ < fewest_pixels_for_offsets
               ? 0
               : std::pow(reference_tolerance * reference_amplitude, 2);
}

void Misfit::add_counts(const Evidence& evidence, const Spectrum& spectrum, Block& block) const {
    std::map<std::pair<Step, bool>, Series> by_step;
    for (std::size_t k = 0; k < spectrum.masks.size(); ++k) {
        const int slot = block.masks.slot(k);
        if (slot < 0) {
            continue;
        }
        for (const Reading& reading : evidence.tally.readings_of(spectrum.masks[k])) {
            Series& series = by_step[{reading.step, slot == 0}];
            series.rows.push_back({.slot = slot});
            series.sources.push_back({reading.counts, reading.exposure_s, reading.background});
        }
    }
    for (auto& [key, series] : by_step) {
        const auto& [step, is_open] = key;
        series.open = static_cast<float>(step.alpha);
        series.masked = std::complex<float>(std::polar(step.beta, step.phi_rad));
        series.offset_variance = is_open ? 0 : offset_variance(step.alpha * spectrum.a);
        block.series.push_back(std::move(series));
    }
}

void Misfit::add_coefficients(const Evidence& evidence, const Spectrum& spectrum,
                              Block& block) const {
    block.series.resize(2);
    for (std::size_t k = 0; k < spectrum.masks.size(); ++k) {
        const int slot = block.masks.slot(k);
        const int mask = spectrum.masks[k].mask;
        const Coefficient& coefficient = spectrum.coefficients[k];
        const std::array<Complex, 2> axes = square_root(coefficient.covariance.inverse());
        for (std::size_t part = 0; part < 2 && slot >= 0; ++part) {
            const Complex axis = axes[part];
            if (std::norm(axis) > 0) {
                Series& series = block.series[part];
                series.offset_variance = offset_variance(spectrum.a);
                series.rows.push_back({slot, static_cast<float>(axis.real() * pixel_unit_),
                                       static_cast<float>(axis.imag() * pixel_unit_),
                                       mask == 0 ? 0 : static_cast<float>(std::abs(axis))});
                series.sources.push_back({.reading = dot(axis, coefficient.value),
                                          .fineness = fineness_of(evidence.data, mask)});
            }
        }
    }
}

Planes Misfit::first_guess() const {
    Planes guess = blocks_[main_block_].masks.pattern();
    for (float& part : guess.im) {
        part = -part;
    }
    return guess;
}

void Misfit::linearise_counts(const Planes& coefficients, Series& series) const {
    const Complex reference = pixel_unit_ * series.open * coefficients.at(0);
    const Complex masked = pixel_unit_ * Complex(series.masked);
    // Keeps the weight of a reading finite where the model predicts no light at all.
    const double faintest_hz = 1e-8 * std::pow(pixel_unit_ * width_ * height_, 2);
    for (std::size_t k = 0; k < series.rows.size(); ++k) {
        Row& row = series.rows[k];
        const Source& source = series.sources[k];
        const Complex light = reference + masked * coefficients.at(row.slot);
        const double mean = std::norm(light) * source.exposure_s + source.background;
        const double noise = std::sqrt(std::max(mean, 0.0) + faintest_hz * source.exposure_s);
        // Fisher scoring, but in amplitude where the count is far higher: it would overshoot.
        const double seen = std::sqrt(std::max(noise * noise, source.reading - 3 * noise - 3));
        const double gain = 2 * source.exposure_s / noise;
        row.value = static_cast<float>(2 * (source.reading - mean) / (noise + seen));
        row.slope_re = static_cast<float>(gain * pixel_unit_ * light.real());
        row.slope_im = static_cast<float>(gain * pixel_unit_ * light.imag());
        row.offset_slope = static_cast<float>(2 * std::sqrt(source.exposure_s));
    }
}

Planes Misfit::linearise(const Planes& field, bool only_fringes) {
    Planes pull(width_, height_);
    information_ = 0;
    squared_residuals_ = 0;
    for (Block& block : blocks_) {
        block.masks.forward(field, block.coefficients);
        for (Series& series : block.series) {
            if (!has_counts_) {
                read_changes(block.coefficients, series);
                for (std::size_t k = 0; k < series.rows.size(); ++k) {
                    Row& row = series.rows[k];
                    row.value = static_cast<float>(series.sources[k].reading - row.value);
                }
            } else if (only_fringes && series.open == 0) {
                std::ranges::for_each(series.rows, [](Row& row) { row = {.slot = row.slot}; });
            } else {
                linearise_counts(block.coefficients, series);
            }
            double slopes = 0;
            double offset_slopes = 0;
            for (const Row& row : series.rows) {
                slopes += std::norm(Complex(row.slope_re, row.slope_im));
                offset_slopes += std::pow(row.offset_slope, 2);
            }
            information_ += std::norm(series.masked) * slopes / 2;
            series.offset_share =
                series.offset_variance / (series.offset_variance * offset_slopes + 1);
        }
        spread(block, 1, pull);
        for (const Series& series : block.series) {
            for (const Row& row : series.rows) {
                squared_residuals_ += std::pow(row.value, 2);
            }
        }
    }
    return pull;
}

void Misfit::read_changes(const Planes& coefficients, Series& series) {
    const float open_re = series.open * coefficients.re[0];
    const float open_im = series.open * coefficients.im[0];
    const float masked_re = series.masked.real();
    const float masked_im = series.masked.imag();
    for (Row& row : series.rows) {
        const float re = coefficients.re[row.slot];
        const float im = coefficients.im[row.slot];
        row.value = row.slope_re * (open_re + masked_re * re - masked_im * im) +
                    row.slope_im * (open_im + masked_re * im + masked_im * re);
    }
}

void Misfit::spread(Block& block, float factor, Planes& result) {
    Planes& coefficients = block.coefficients;
    std::ranges::fill(coefficients.re, 0.0F);
    std::ranges::fill(coefficients.im, 0.0F);
    for (Series& series : block.series) {
        double along_offset = 0;
        for (const Row& row : series.rows) {
            along_offset += row.offset_slope * row.value;
        }
        const auto offset = static_cast<float>(along_offset * series.offset_share);
        const float masked_re = factor * series.masked.real();
        const float masked_im = factor * series.masked.imag();
        Complex sum = 0;
        for (Row& row : series.rows) {
            row.value -= offset * row.offset_slope;
            const float re = row.value * row.slope_re;
            const float im = row.value * row.slope_im;
            sum += Complex(re, im);
            coefficients.re[row.slot] += masked_re * re + masked_im * im;
            coefficients.im[row.slot] += masked_re * im - masked_im * re;
        }
        coefficients.set(0, coefficients.at(0) + static_cast<double>(factor * series.open) * sum);
    }
    block.masks.add_adjoint(coefficients, result);
}

void Misfit::add_curvature(const Planes& change, float factor, Planes& result) {
    for (Block& block : blocks_) {
        block.masks.forward(change, block.coefficients);
        for (Series& series : block.series) {
            read_changes(block.coefficients, series);
        }
        spread(block, factor, result);
    }
}

Planes Misfit::noise_pull(SplitMix64& random) {
    Planes pull(width_, height_);
    for (Block& block : blocks_) {
        for (Series& series : block.series) {
            for (Row& row : series.rows) {
                row.value = static_cast<float>(random() & 2U) - 1;
            }
        }
        spread(block, 1, pull);
    }
    return pull;
}

double Misfit::coarse_share() const {
    if (!has_hadamard_masks_) {
        return 0.25;
    }
    double coarse = 0;
    for (const Block& block : blocks_) {
        for (const Series& series : block.series) {
            for (const Row& row : series.rows) {
                if (coarser_mask(row.slot, width_, width_ / 2) >= 0) {
                    coarse += std::norm(series.masked * std::complex(row.slope_re, row.slope_im));
                }
            }
        }
    }
    return coarse / (2 * information_);
}

std::size_t Misfit::reading_count() const {
    std::size_t count = 0;
    for (const Block& block : blocks_) {
        for (const Series& series : block.series) {
            count += series.rows.size();
        }
    }
    return count;
}

double Misfit::variance_of_finest() const {
    constexpr double median_of_squared_normal = 0.455;
    std::vector<double> squares;
    for (const Series& series : blocks_[main_block_].series) {
        std::vector<Source> finest = series.sources;
        std::ranges::stable_sort(finest, std::greater(), &Source::fineness);
        // Differences, so that an offset does not pass for noise.
        for (std::size_t k = 1; k < (finest.size() + 4) / 3 && k < finest.size(); ++k) {
            squares.push_back(std::pow(finest[k].reading - finest[k - 1].reading, 2) / 2);
        }
    }
    return median(std::move(squares)) / median_of_squared_normal;
}

}  // namespace ghostphase
