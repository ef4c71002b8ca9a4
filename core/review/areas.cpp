#include "core/review/areas.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/error.hpp"
#include "core/base/geometry.hpp"
#include "core/reconstruction/blur.hpp"
#include "core/reconstruction/statistics.hpp"
#include "core/review/phase_tools.hpp"

namespace ghostphase {
namespace {

/// The mean of noisy pixels' phases is pulled towards 0, and the phase of their sum is not the mean
/// where the area slopes. So a smooth guide carries the shape, and only the rest is summed.
class AreaGauge {
public:
    AreaGauge(const ComplexImage& field, const CropBox& area, double noise) : area_(area) {
        const ComplexImage part = cut_out(field, area);
        double power = 0;
        for (const Complex pixel : part) {
            power += std::norm(pixel);
            lit_ += pixel == 0.0 ? 0 : 1;
        }
        // A Gaussian of σ pixels lowers white noise by 2√π·σ.
        constexpr double guide_signal_to_noise = 12;
        const double signal = std::sqrt(std::max(power / lit_ - noise * noise, 1e-300));
        const double calming = guide_signal_to_noise * noise / signal;
        const ComplexImage guide =
            blurred(part, calming > 1 ? std::clamp(calming / (2 * std::sqrt(pi)), 0.5, 1e3) : 0);
        const RealImage guide_rad = unwrapped_phase_rad(guide);
        const RealImage strength = amplitude_of(guide);
        const double faintest = 0.2 * std::ranges::max(strength);
        guide_mean_rad_ = mean_within(guide_rad, part, {0, 0, area.width, area.height});
        for (std::size_t i = 0; i < part.size(); ++i) {
            levelling_.push_back(part[i] == 0.0 ? 0 : std::polar(1.0, -guide_rad[i]));
            weights_.push_back(1 / std::max(strength[i], faintest));
        }
    }

    /// The mean amplitude and the mean phase.
    std::pair<double, double> read(const ComplexImage& field) const {
        const ComplexImage part = cut_out(field, area_);
        Complex sum;
        Complex evenly;
        for (std::size_t i = 0; i < part.size(); ++i) {
            sum += part[i] * levelling_[i];
            evenly += part[i] * levelling_[i] * weights_[i];
        }
        return {std::abs(sum) / lit_, guide_mean_rad_ + std::arg(evenly)};
    }

    /// Without the picture's corner pixel, which collects the errors that all masks share.
    static ComplexImage cut_out(const ComplexImage& field, const CropBox& area) {
        ComplexImage part(area.width, area.height);
        for (int row = 0; row < area.height; ++row) {
            std::ranges::copy(field.row(area.top + row).subspan(area.left, area.width),
                              part.row(row).begin());
        }
        if (area.left == 0 && area.top == 0 && part.size() > 1) {
            part[0] = 0;
        }
        return part;
    }

private:
    CropBox area_;
    double lit_ = 0;
    double guide_mean_rad_ = 0;
    std::vector<Complex> levelling_;
    std::vector<double> weights_;
};

}  // namespace

double mean_within(const RealImage& values, const ComplexImage& field, const CropBox& area) {
    double sum = 0;
    double count = 0;
    for (int row = area.top; row < area.top + area.height; ++row) {
        for (int column = area.left; column < area.left + area.width; ++column) {
            sum += field(row, column) == 0.0 ? 0 : values(row, column);
            count += field(row, column) == 0.0 ? 0 : 1;
        }
    }
    return count > 0 ? sum / count : 0;
}

void check_areas(std::span<const CropBox> areas, int width, int height) {
    for (std::size_t i = 0; i < areas.size(); ++i) {
        const CropBox& box = areas[i];
        if (box.left < 0 || box.top < 0 || box.width < 1 || box.height < 1 ||
            box.width > width - box.left || box.height > height - box.top) {
            throw InputError(fmt::format(
                "Area {}, of {} × {} pixels from column {}, row {}, does not fit in the {} × {} "
                "picture. Columns and rows count from 0.",
                i + 1, box.width, box.height, box.left, box.top, width, height));
        }
    }
}

std::vector<AreaMeans> measure_areas(const ComplexImage& field, std::span<const ComplexImage> draws,
                                     std::span<const CropBox> areas,
                                     const RealImage& unwrapped_rad) {
    check_areas(areas, field.width(), field.height());
    std::vector<AreaMeans> means;
    double base_rad = 0;
    std::vector<double> drawn_bases_rad;
    for (const CropBox& area : areas) {
        const ComplexImage part = AreaGauge::cut_out(field, area);
        if (std::ranges::all_of(part, [](Complex pixel) { return pixel == 0.0; })) {
            throw InputError(fmt::format(
                "Area {} lies where the picture is blank. Move it into the lit circle, and to "
                "where the flat field reaches.",
                means.size() + 1));
        }
        // After a flat field the noise differs from place to place.
        const bool is_large = std::min(area.width, area.height) >= 6;
        const AreaGauge gauge(field, area, std::sqrt(noise_power_of(is_large ? part : field)));
        const auto [amplitude, phase_rad] = gauge.read(field);
        base_rad = means.empty() ? phase_rad : base_rad;
        AreaMeans mean{{wrap_phase(phase_rad - base_rad)}, {amplitude}};
        double phase_squares = 0;
        double amplitude_squares = 0;
        for (std::size_t k = 0; k < draws.size(); ++k) {
            const auto [drawn_amplitude, drawn_rad] = gauge.read(draws[k]);
            if (means.empty()) {
                drawn_bases_rad.push_back(drawn_rad);
            }
            phase_squares +=
                std::pow(wrap_phase(drawn_rad - drawn_bases_rad[k] - mean.phase_rad.value), 2);
            amplitude_squares += std::pow(drawn_amplitude - amplitude, 2);
        }
        if (!draws.empty()) {
            mean.phase_rad.sigma = std::sqrt(phase_squares / std::ssize(draws));
            mean.amplitude.sigma = std::sqrt(amplitude_squares / std::ssize(draws));
        }
        if (!unwrapped_rad.empty()) {
            const double climb_rad = mean_within(unwrapped_rad, field, area) -
                                     mean_within(unwrapped_rad, field, areas.front());
            mean.phase_rad.value +=
                two_pi * std::round((climb_rad - mean.phase_rad.value) / two_pi);
        }
        means.push_back(mean);
    }
    return means;
}

}  // namespace ghostphase
