#include "core/reconstruction/regularised/misfit.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "core/masks/orders.hpp"
#include "core/reconstruction/regularised/nuisance.hpp"
#include "core/reconstruction/statistics.hpp"

namespace ghostphase {
namespace {

/// How far the light of the reference beam may be from what the model says, as a share.
constexpr double reference_tolerance = 0.03;
/// The same for what the finest mask's edges add to it, as a share of the open mask's light.
constexpr double edge_tolerance = 0.02;
/// In a smaller picture the corner pixel matters too much to be given up for the offsets.
constexpr int fewest_pixels_for_offsets = 256;

int fineness_of(const ScanData& data, int mask) {
    if (!data.has_hadamard_masks()) {
        return mask;
    }
    const Sequency sequency = sequency_of(mask, data.masks.size);
    return (sequency.vertical + 1) * (sequency.horizontal + 1);
}

}  // namespace

double Evidence::unit() const {
    return std::ranges::max_element(spectra, {}, &Spectrum::a)->a;
}

Misfit::Misfit(const Evidence& evidence, int coarsening)
    : data_(&evidence.data),
      has_counts_(evidence.has_counts()),
      coarsening_(coarsening),
      width_(evidence.data.width() / coarsening),
      height_(evidence.data.height() / coarsening),
      pixel_unit_(evidence.unit() / (width_ * height_)),
      main_reference_(main_spectrum(evidence.spectra).reference),
      model_(evidence.data, has_counts_ ? list_counts(evidence) : list_coefficients(evidence),
             coarsening),
      values_(readings_.size()),
      light_(static_cast<int>(readings_.size()), 1) {
    for (std::vector<float>* slopes : {&slopes_re_, &slopes_im_, &offset_slopes_}) {
        slopes->resize(readings_.size());
    }
    if (has_counts_ && !data_->responses.empty()) {
        allow_for_nuisance(evidence);
    }
}

void Misfit::allow_for_nuisance(const Evidence& evidence) {
    nuisance_ = std::make_shared<Nuisance>(*data_, model_.gates(), evidence.tally.drift);
    for (Series& series : series_) {
        if (series.offset_variance > 0) {
            nuisance_->add_series(series.first, series.end,
                                  std::sqrt(std::exchange(series.offset_variance, 0)),
                                  edge_tolerance * evidence.unit());
        }
    }
}

double Misfit::offset_variance(double reference_amplitude) const {
    return width_ * height_ < fewest_pixels_for_offsets
               ? 0
               : std::pow(reference_tolerance * reference_amplitude, 2);
}

std::vector<Gate> Misfit::list_counts(const Evidence& evidence) {
    std::vector<Gate> gates;
    for (const Spectrum& spectrum : evidence.spectra) {
        std::map<std::pair<Step, bool>, std::vector<std::pair<int, const Reading*>>> by_step;
        for (const TalliedMask& mask : spectrum.masks) {
            if (GateModel::resolves(*data_, mask.mask, coarsening_)) {
                for (const Reading& reading : evidence.tally.readings_of(mask)) {
                    by_step[{reading.step, mask.mask == 0}].emplace_back(mask.mask, &reading);
                }
            }
        }
        for (const auto& [key, members] : by_step) {
            const auto& [step, is_open] = key;
            const auto first = static_cast<int>(gates.size());
            for (const auto& [mask, reading] : members) {
                gates.push_back({spectrum.reference, mask, step, reading->record,
                                 reading->exposure_s, reading->background});
                readings_.push_back(reading->counts);
            }
            series_.push_back({spectrum.reference, first, static_cast<int>(gates.size()),
                               is_open ? 0 : offset_variance(step.alpha * spectrum.a)});
        }
    }
    return gates;
}

/// A coefficient is two readings, of the light that its mask alone would pass.
std::vector<Gate> Misfit::list_coefficients(const Evidence& evidence) {
    std::vector<Gate> gates;
    for (const Spectrum& spectrum : evidence.spectra) {
        for (std::size_t part = 0; part < 2; ++part) {
            const auto first = static_cast<int>(gates.size());
            for (std::size_t k = 0; k < spectrum.masks.size(); ++k) {
                const int mask = spectrum.masks[k].mask;
                const Coefficient& coefficient = spectrum.coefficients[k];
                const Complex axis = coefficient.covariance.inverse().square_root()[part];
                if (std::norm(axis) > 0 && GateModel::resolves(*data_, mask, coarsening_)) {
                    gates.push_back({spectrum.reference, mask, {.beta = 1}});
                    readings_.push_back(dot(axis, coefficient.value));
                    slopes_re_.push_back(static_cast<float>(axis.real() * pixel_unit_));
                    slopes_im_.push_back(static_cast<float>(axis.imag() * pixel_unit_));
                    offset_slopes_.push_back(mask == 0 ? 0 : static_cast<float>(std::abs(axis)));
                }
            }
            series_.push_back({spectrum.reference, first, static_cast<int>(gates.size()),
                               offset_variance(spectrum.a)});
        }
    }
    return gates;
}

Planes Misfit::first_guess() const {
    Planes guess = grid_pattern(*data_, main_reference_, coarsening_);
    for (float& part : guess.im) {
        part = -part;
    }
    return guess;
}

void Misfit::linearise_counts(const Planes& field, bool only_fringes) {
    const ComplexVector light = model_.light(field, pixel_unit_);
    // Keeps the weight of a reading finite where the model predicts no light at all.
    const double faintest_hz = 1e-8 * std::pow(pixel_unit_ * width_ * height_, 2);
    std::vector<float> gain_slopes(nuisance_ ? light.size() : 0);
    for (std::size_t k = 0; k < light.size(); ++k) {
        const Gate& gate = model_.gates()[k];
        if (only_fringes && gate.step.alpha == 0) {
            values_[k] = slopes_re_[k] = slopes_im_[k] = offset_slopes_[k] = 0;
            continue;
        }
        const double mean = gate.mean_counts(light[k]);
        const double shot = std::max(mean, 0.0) + faintest_hz * gate.exposure_s;
        const double variance = gate.count_variance(shot);
        const double noise = std::sqrt(variance);
        // Fisher scoring, but in amplitude where the count is far higher: it would overshoot.
        const double seen = std::sqrt(std::max(noise * noise, readings_[k] - 3 * noise - 3));
        const double gain = 2 * gate.exposure_s / noise;
        values_[k] = static_cast<float>(2 * (readings_[k] - mean) / (noise + seen));
        slopes_re_[k] = static_cast<float>(gain * pixel_unit_ * light[k].real());
        slopes_im_[k] = static_cast<float>(gain * pixel_unit_ * light[k].imag());
        offset_slopes_[k] = static_cast<float>(2 * std::sqrt(gate.exposure_s * (shot / variance)));
        // The repeats of mask 0 are added up, and so belong to no one time.
        if (nuisance_ && gate.mask != 0) {
            gain_slopes[k] = static_cast<float>((mean - gate.background) / noise);
        }
    }
    if (nuisance_) {
        nuisance_->linearise(offset_slopes_, gain_slopes);
    }
}

Planes Misfit::linearise(const Planes& field, bool only_fringes) {
    if (has_counts_) {
        linearise_counts(field, only_fringes);
    } else {
        read_changes(field);
        for (std::size_t k = 0; k < values_.size(); ++k) {
            values_[k] = static_cast<float>(readings_[k] - values_[k]);
        }
    }
    information_ = 0;
    for (Series& series : series_) {
        double offset_slopes = 0;
        for (int k = series.first; k < series.end; ++k) {
            information_ +=
                model_.sensitivity(k) * std::norm(Complex(slopes_re_[k], slopes_im_[k])) / 2;
            offset_slopes += std::pow(offset_slopes_[k], 2);
        }
        series.offset_share = series.offset_variance / (series.offset_variance * offset_slopes + 1);
    }
    Planes descent(width_, height_);
    spread(1, descent);
    squared_residuals_ = 0;
    for (const double residual : values_) {
        squared_residuals_ += residual * residual;
    }
    return descent;
}

void Misfit::read_changes(const Planes& change) {
    model_.forward(change, light_);
    const int count = light_.size();
#pragma omp simd
    for (int k = 0; k < count; ++k) {
        values_[k] = slopes_re_[k] * light_.re[k] + slopes_im_[k] * light_.im[k];
    }
}

void Misfit::spread(float factor, Planes& result) {
    if (nuisance_) {
        nuisance_->remove_from(values_);
    }
    for (const Series& series : series_) {
        const int end = series.end;
        double along_offset = 0;
#pragma omp simd reduction(+ : along_offset)
        for (int k = series.first; k < end; ++k) {
            along_offset += offset_slopes_[k] * values_[k];
        }
        const auto offset = static_cast<float>(along_offset * series.offset_share);
#pragma omp simd
        for (int k = series.first; k < end; ++k) {
            values_[k] -= offset * offset_slopes_[k];
            light_.re[k] = values_[k] * slopes_re_[k];
            light_.im[k] = values_[k] * slopes_im_[k];
        }
    }
    model_.add_adjoint(light_, factor, result);
}

void Misfit::add_curvature(const Planes& change, float factor, Planes& result) {
    read_changes(change);
    spread(factor, result);
}

Planes Misfit::noise_gradient(SplitMix64& random) {
    for (float& value : values_) {
        value = static_cast<float>(random() & 2U) - 1;
    }
    Planes gradient(width_, height_);
    spread(1, gradient);
    return gradient;
}

double Misfit::coarse_share() const {
    if (!data_->has_hadamard_masks() || width_ < 2) {
        return 0.25;
    }
    double coarse = 0;
    for (std::size_t k = 0; k < values_.size(); ++k) {
        if (GateModel::resolves(*data_, model_.gates()[k].mask, 2 * coarsening_)) {
            coarse += model_.sensitivity(k) * std::norm(Complex(slopes_re_[k], slopes_im_[k]));
        }
    }
    return coarse / (2 * information_);
}

double Misfit::variance_of_finest() const {
    constexpr double median_of_squared_normal = 0.455;
    std::vector<double> squares;
    for (const Series& series : series_) {
        std::vector<std::pair<int, double>> finest;
        for (int k = series.first; k < series.end && series.reference == main_reference_; ++k) {
            finest.emplace_back(fineness_of(*data_, model_.gates()[k].mask), readings_[k]);
        }
        std::ranges::stable_sort(finest, std::greater(), &std::pair<int, double>::first);
        // Differences, so that an offset does not pass for noise.
        for (std::size_t k = 1; k < (finest.size() + 4) / 3 && k < finest.size(); ++k) {
            squares.push_back(std::pow(finest[k].second - finest[k - 1].second, 2) / 2);
        }
    }
    return median(std::move(squares)) / median_of_squared_normal;
}

}  // namespace ghostphase
