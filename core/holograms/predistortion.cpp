#include "core/holograms/predistortion.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/geometry.hpp"
#include "core/holograms/cell_layout.hpp"
#include "core/holograms/hologram_renderer.hpp"

namespace ghostphase {
namespace {

/// The phase jumps where a wrap moves on by a pixel, so the steps shrink to come to rest there.
constexpr std::array step_shares = {0.9, 0.7, 0.5, 0.4, 0.3};
/// The phase of a fainter cell is mostly that of its edges.
constexpr double faintest_corrected = 0.3;

using PhaseImage = Image<float>;

/// Along the rows, and transposed, so that a second call does the columns.
PhaseImage smeared_and_turned(const PhaseImage& phase, const PanelResponse::Kernel& kernel) {
    PhaseImage result(phase.height(), phase.width());
    for (int row = 0; row < phase.height(); ++row) {
        for (int column = 0; column < phase.width(); ++column) {
            double sum = 0;
            for (int tap = 0; tap < std::ssize(kernel); ++tap) {
                const int source = column + tap - PanelResponse::reach_px;
                sum += kernel[tap] * phase(row, std::clamp(source, 0, phase.width() - 1));
            }
            result(column, row) = static_cast<float>(sum);
        }
    }
    return result;
}

class StillPanel {
public:
    StillPanel(const SlmProfile& profile, const PanelResponse& response, int size)
        : renderer_(profile), response_(response), layout_(profile, size) {
        for (int level = 0; level < level_count(profile.format); ++level) {
            wanted_rad_.push_back(level < std::ssize(profile.phase_by_grey_rad)
                                      ? profile.phase_by_grey_rad[level]
                                      : two_pi * level / profile.grey_2pi);
        }
        plain_ = phases(*renderer_.render_window(profile.usable_area()), {});
    }

    /// The light of each cell, over what a perfect panel would send for the same frame.
    ComplexImage distortion(const ComplexImage& asked) {
        const auto frame = renderer_.render(still_pattern(asked));
        const SlmProfile& profile = renderer_.profile();
        const double per_column = profile.grating_cycles_per_column();
        const double per_row = profile.grating_cycles_per_row();
        PanelResponse::Kernel first = response_.kernel_along();
        PanelResponse::Kernel second = response_.kernel_across();
        const bool runs_along_rows = std::abs(per_column) >= std::abs(per_row);
        if ((runs_along_rows ? per_column : per_row) < 0) {
            std::ranges::reverse(first);
        }
        if (!runs_along_rows) {
            std::swap(first, second);
        }
        ComplexImage light = cell_sums(
            smeared_and_turned(smeared_and_turned(phases(*frame, response_), first), second));
        std::ranges::transform(light, cell_sums(phases(*frame, {})), light.begin(),
                               [](Complex real, Complex perfect) {
                                   return std::norm(perfect) > 0 ? real / perfect : 1;
                               });
        return light;
    }

private:
    PhaseImage phases(const Frame& frame, const PanelResponse& response) const {
        std::vector<float> by_level;
        by_level.reserve(wanted_rad_.size());
        for (const double wanted_rad : wanted_rad_) {
            by_level.push_back(static_cast<float>(renderer_.profile().phase_sign *
                                                  response.true_phase_rad(wanted_rad)));
        }
        const PixelRect& bounds = layout_.bounds();
        PhaseImage phase(bounds.width, bounds.height);
        for (int row = 0; row < bounds.height; ++row) {
            for (int column = 0; column < bounds.width; ++column) {
                phase(row, column) = by_level[frame.level(bounds.top + row, bounds.left + column)];
            }
        }
        return phase;
    }

    ComplexImage cell_sums(const PhaseImage& phase) const {
        ComplexImage sums(layout_.size(), layout_.size());
        for (const CellLayout::Band& band : layout_.bands()) {
            for (int row = band.first_row; row < band.end_row; ++row) {
                int column = 0;
                for (const auto [cell, length_px] : band.runs) {
                    std::complex<float> sum;
                    for (const int end = column + length_px; column < end; ++column) {
                        sum += std::polar(1.0F, phase(row, column) - plain_(row, column));
                    }
                    if (cell < std::ssize(sums)) {
                        sums[cell] += sum;
                    }
                }
            }
        }
        return sums;
    }

    HologramRenderer renderer_;
    PanelResponse response_;
    CellLayout layout_;
    std::vector<double> wanted_rad_;  ///< by level
    PhaseImage plain_;                ///< the grating and the corrections
};

}  // namespace

ComplexImage predistorted(const ComplexImage& wanted, const SlmProfile& profile,
                          const PanelResponse& response) {
    if (profile.field_px < wanted.width() * profile.grating_period_px || wanted.size() == 1) {
        return wanted;
    }
    StillPanel panel(profile, response, wanted.width());
    // A background of phase 0 would sit right at a jump.
    const Complex half_step = std::polar(1.0, pi / profile.grating_period_px);
    ComplexImage asked = map_pixels(wanted, [&](Complex value) { return value * half_step; });
    for (const double share : step_shares) {
        ComplexImage errors = panel.distortion(asked);
        Complex common;
        for (std::size_t i = 0; i < errors.size(); ++i) {
            errors[i] *= asked[i] * std::conj(wanted[i]);
            common += errors[i];
        }
        for (std::size_t i = 0; i < errors.size(); ++i) {
            if (std::abs(wanted[i]) > faintest_corrected) {
                asked[i] *= std::polar(1.0, -share * std::arg(errors[i] * std::conj(common)));
            }
        }
    }
    return asked;
}

}  // namespace ghostphase
