#include "drivers/simulated/optical/panel_phase.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numeric>

#include "core/base/geometry.hpp"

namespace ghostphase {
namespace {

std::vector<float> crosstalk_kernel(double sigma_px) {
    const int reach_px = static_cast<int>(std::lround(3.3 * sigma_px));
    std::vector<float> kernel(2 * reach_px + 1, 1);
    for (int away = 1; away <= reach_px; ++away) {
        kernel[reach_px - away] = kernel[reach_px + away] =
            static_cast<float>(std::exp(-away * away / (2 * sigma_px * sigma_px)));
    }
    const float sum = std::accumulate(kernel.begin(), kernel.end(), 0.0F);
    for (float& weight : kernel) {
        weight /= sum;
    }
    return kernel;
}

void add_weighted(float weight, const float* source, float* target, int count) {
#pragma omp simd
    for (int i = 0; i < count; ++i) {
        target[i] += weight * source[i];
    }
}

/// From the first column that differs from the area's corner to one past the last.
std::pair<int, int> patterned_columns(const Frame& frame, const PixelRect& area, int row) {
    const int flat = frame.level(area.top, area.left);
    int left = area.left;
    int right = area.right();
    while (left < right && frame.level(row, left) == flat) {
        ++left;
    }
    while (left < right && frame.level(row, right - 1) == flat) {
        --right;
    }
    return {left, right};
}

}  // namespace

PanelPhase::PanelPhase(const HiddenArm& arm)
    : area_(arm.area),
      kernel_(crosstalk_kernel(arm.crosstalk_px)),
      reach_px_(static_cast<int>(kernel_.size() / 2)),
      twins_(area_.height + 2 * reach_px_),
      half_blurred_(area_.bottom()),
      sharp_(area_.width + 2 * reach_px_),
      row_(area_.right()) {
    for (const double phase_rad : arm.phase_by_level_rad) {
        turns_by_level_.push_back(static_cast<float>(phase_rad / two_pi));
    }
}

bool PanelPhase::show(const FrameBlend& blend) {
    if (blend == blend_) {
        return false;
    }
    const bool has_same_frames =
        std::ranges::equal(blend, blend_, {}, &FrameShare::frame, &FrameShare::frame);
    blend_ = blend;
    if (!has_same_frames) {
        find_twins();
    }
    for (std::vector<float>& row : half_blurred_) {
        row.clear();
    }
    return true;
}

void PanelPhase::find_twins() {
    const auto repeats = [&](int row, int earlier) {
        return earlier >= area_.top && std::ranges::all_of(blend_, [&](const FrameShare& part) {
                   return std::memcmp(part.frame->bytes_at(row, area_.left),
                                      part.frame->bytes_at(earlier, area_.left),
                                      area_.width * part.frame->bytes_per_pixel()) == 0;
               });
    };
    std::vector<bool> is_patterned(area_.bottom());
    const std::span<int> twins = std::span(twins_).subspan(reach_px_, area_.height);
    PixelPoint first{area_.right(), area_.bottom()};
    PixelPoint end;
    for (int i = 0; i < area_.height; ++i) {
        const int row = area_.top + i;
        // Two rows back, for the fill of dark cells.
        twins[i] = repeats(row, row - 1)   ? twins[i - 1]
                   : repeats(row, row - 2) ? twins[i - 2]
                                           : row;
        for (std::size_t part = 0; twins[i] == row && part < blend_.size(); ++part) {
            if (const auto [left, right] = patterned_columns(*blend_[part].frame, area_, row);
                left < right) {
                is_patterned[row] = true;
                first.x = std::min(first.x, left);
                end.x = std::max(end.x, right);
            }
        }
        if (is_patterned[twins[i]]) {
            first.y = std::min(first.y, row);
            end.y = row + 1;
        }
    }
    std::fill_n(twins_.begin(), reach_px_, twins.front());
    std::fill_n(twins_.rbegin(), reach_px_, twins.back());
    patterned_ = area_.overlap({first.x - reach_px_, first.y - reach_px_,
                                end.x - first.x + 2 * reach_px_, end.y - first.y + 2 * reach_px_});
}

std::span<const int> PanelPhase::twins_around(int row) const {
    return std::span(twins_).subspan(row - area_.top, kernel_.size());
}

bool PanelPhase::rows_are_equal(int first, int second) const {
    return std::ranges::equal(twins_around(first), twins_around(second));
}

const float* PanelPhase::half_blurred(int row) {
    std::vector<float>& blurred = half_blurred_[row];
    if (!blurred.empty()) {
        return blurred.data();
    }
    float* const sharp = sharp_.data() + reach_px_;
    const int begin = patterned_.left - area_.left;
    const int end = begin + patterned_.width;
    float flat = 0;
    for (const auto& [frame, share] : blend_) {
        flat += static_cast<float>(share) * turns_by_level_[frame->level(area_.top, area_.left)];
    }
    std::ranges::fill(sharp_, flat);
    std::fill(sharp + begin, sharp + end, 0.0F);
    for (const auto& [frame, share] : blend_) {
        const auto add = [&, weight = static_cast<float>(share)](const auto* levels) {
            for (int i = begin; i < end; ++i) {
                sharp[i] += weight * turns_by_level_[levels[i]];
            }
        };
        if (frame->format() == PixelFormat::grey_8_bit) {
            add(&frame->grey(row, area_.left));
        } else {
            add(&frame->santec_codes(row, area_.left));
        }
    }
    std::fill_n(sharp_.begin(), reach_px_, sharp[0]);
    std::fill_n(sharp_.rbegin(), reach_px_, sharp[area_.width - 1]);
    blurred.assign(area_.right(), flat);
    std::fill_n(&blurred[patterned_.left], patterned_.width, 0.0F);
    for (std::size_t tap = 0; tap < kernel_.size(); ++tap) {
        add_weighted(kernel_[tap], &sharp_[begin + tap], &blurred[patterned_.left], end - begin);
    }
    return blurred.data();
}

std::span<const float> PanelPhase::row(int row, int begin_column, int end_column) {
    const std::span<const int> twins = twins_around(row);
    if (std::ranges::count(twins, twins.front()) == std::ssize(twins)) {
        return {half_blurred(twins.front()), row_.size()};
    }
    std::fill(row_.begin() + begin_column, row_.begin() + end_column, 0.0F);
    for (std::size_t tap = 0; tap < kernel_.size(); ++tap) {
        add_weighted(kernel_[tap], half_blurred(twins[tap]) + begin_column, &row_[begin_column],
                     end_column - begin_column);
    }
    return row_;
}

}  // namespace ghostphase
