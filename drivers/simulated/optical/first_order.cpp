#include "drivers/simulated/optical/first_order.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/base/geometry.hpp"

namespace ghostphase {
namespace {

constexpr int shortest_block_px = 4;
constexpr std::size_t kept_rows = 6;

/// Makes the weights blind to a flat phase, also in a block that is no whole number of periods.
void reject_zero_order(std::span<Complex> weights) {
    const Complex sum = std::accumulate(weights.begin(), weights.end(), Complex());
    const double gain = 1 - std::norm(sum);
    for (Complex& weight : weights) {
        weight = gain > 0.1 ? (weight - sum / static_cast<double>(weights.size())) / gain : 0;
    }
}

/// One edge lies at `middle_px`, so that the standard field's cells hold whole blocks.
BlockAxis make_axis(int begin_px, int end_px, int middle_px, double cycles_per_px,
                    bool runs_along_grating) {
    int length_px = shortest_block_px;
    if (runs_along_grating) {
        const double period_px = 1 / std::abs(cycles_per_px);
        length_px = std::lround(period_px * std::ceil(shortest_block_px / period_px));
    }
    BlockAxis axis{.edges_px = {begin_px}, .weights = std::vector<Complex>(end_px)};
    for (int edge = begin_px + 1; edge <= end_px; ++edge) {
        if (edge != end_px && (edge - middle_px) % length_px != 0) {
            continue;
        }
        const int first = axis.edges_px.back();
        for (int pixel = first; pixel < edge; ++pixel) {
            axis.weights[pixel] = std::polar(1.0 / (edge - first), -two_pi * cycles_per_px * pixel);
        }
        if (runs_along_grating) {
            reject_zero_order(std::span(axis.weights).subspan(first, edge - first));
        }
        axis.edges_px.push_back(edge);
    }
    return axis;
}

bool grating_runs_along_rows(const HiddenArm& arm) {
    return std::abs(arm.cycles_per_column) >= std::abs(arm.cycles_per_row);
}

/// Entries to a turn: the rounding is a sixteenth of that of a grey level.
constexpr int phasor_count = 4096;

const std::vector<Complex>& phasor_table() {
    static const std::vector<Complex> table = [] {
        std::vector<Complex> phasors(phasor_count);
        for (int i = 0; i < phasor_count; ++i) {
            phasors[i] = std::polar(1.0, two_pi * i / phasor_count);
        }
        return phasors;
    }();
    return table;
}

/// Two instants give the mean over a sine exactly, up to the third power of its height.
std::vector<float> flicker_ripples(double flicker) {
    const auto swing = static_cast<float>(flicker / std::numbers::sqrt2);
    return flicker > 0 ? std::vector{1 - swing, 1 + swing} : std::vector{1.0F};
}

}  // namespace

int BlockAxis::block_at(double place_px) const {
    const auto beyond = std::upper_bound(edges_px.begin() + 1, edges_px.end() - 1, place_px);
    return static_cast<int>(beyond - edges_px.begin()) - 1;
}

FirstOrder::FirstOrder(const HiddenArm& arm)
    : phase_(arm),
      columns_(make_axis(arm.area.left, arm.area.right(), arm.middle.x, arm.cycles_per_column,
                         grating_runs_along_rows(arm))),
      rows_(make_axis(arm.area.top, arm.area.bottom(), arm.middle.y, arm.cycles_per_row,
                      !grating_runs_along_rows(arm))),
      strokes_(columns_.count(), rows_.count()),
      stroke_varies_(arm.stroke_rise != 0),
      ripples_(flicker_ripples(arm.flicker)),
      recent_rows_(kept_rows,
                   {.sums = ComplexImage(columns_.count(), static_cast<int>(ripples_.size()))}),
      fields_(ripples_.size(), ComplexImage(columns_.count(), rows_.count())) {
    const double corner_px2 = 2 * std::pow(half_field_waists * arm.waist_px, 2);
    for (int row = 0; row < rows_.count(); ++row) {
        for (int column = 0; column < columns_.count(); ++column) {
            const double away_px2 = std::norm(Complex(columns_.centre_px(column) - arm.middle.x,
                                                      rows_.centre_px(row) - arm.middle.y));
            strokes_(row, column) = static_cast<float>(
                arm.stroke * (1 + arm.stroke_rise * std::min(away_px2 / corner_px2, 1.0)));
        }
    }
}

bool FirstOrder::update(const FrameBlend& blend) {
    if (!phase_.show(blend)) {
        return false;
    }
    clear_and_find_lit();
    for (int block = lit_.top; block < lit_.bottom(); ++block) {
        if (block == lit_.top || stroke_varies_) {
            std::ranges::for_each(recent_rows_, [](RowSums& recent) { recent.row = -1; });
        }
        for (int row = rows_.edges_px[block]; row < rows_.edges_px[block + 1]; ++row) {
            sums_of(row, block).weight += rows_.weights[row];
        }
        for (RowSums& recent : recent_rows_) {
            add_to_fields(recent, block);
        }
    }
    return true;
}

void FirstOrder::clear_and_find_lit() {
    for (ComplexImage& field : fields_) {
        for (int row = lit_.top; row < lit_.bottom(); ++row) {
            std::fill_n(&field(row, lit_.left), lit_.width, Complex());
        }
    }
    const PixelRect& pixels = phase_.patterned();
    const int left = columns_.block_at(pixels.left);
    const int top = rows_.block_at(pixels.top);
    lit_ = pixels.empty() ? PixelRect()
                          : PixelRect{left, top, columns_.block_at(pixels.right() - 1) + 1 - left,
                                      rows_.block_at(pixels.bottom() - 1) + 1 - top};
}

FirstOrder::RowSums& FirstOrder::sums_of(int row, int block_row) {
    auto found = std::ranges::find_if(recent_rows_, [&](const RowSums& recent) {
        return recent.row >= 0 && phase_.rows_are_equal(recent.row, row);
    });
    if (found == recent_rows_.end()) {
        --found;
        add_to_fields(*found, block_row);
        found->row = row;
        sum_row(*found, block_row);
    }
    std::rotate(recent_rows_.begin(), found, found + 1);
    return recent_rows_.front();
}

void FirstOrder::sum_row(RowSums& row, int block_row) {
    const int* const edges_px = columns_.edges_px.data();
    const float* const turns =
        phase_.row(row.row, edges_px[lit_.left], edges_px[lit_.right()]).data();
    const Complex* const phasors = phasor_table().data();
    const Complex* const weights = columns_.weights.data();
    // Whole turns that keep a falling phase positive, and half an entry for the rounding.
    constexpr float lift = 16 * phasor_count + 0.5F;
    for (int instant = 0; instant < row.sums.height(); ++instant) {
        for (int block = lit_.left; block < lit_.right(); ++block) {
            const float scale = phasor_count * ripples_[instant] * strokes_(block_row, block);
            Complex sum;
            for (int pixel = edges_px[block]; pixel < edges_px[block + 1]; ++pixel) {
                const auto entry = static_cast<std::int64_t>(turns[pixel] * scale + lift);
                sum += finite_product(weights[pixel], phasors[entry & (phasor_count - 1)]);
            }
            row.sums(instant, block) = sum;
        }
    }
}

void FirstOrder::add_to_fields(RowSums& row, int block_row) {
    const Complex weight = std::exchange(row.weight, 0);
    for (int instant = 0; instant < row.sums.height() && weight != 0.0; ++instant) {
        const std::span<Complex> blocks = fields_[instant].row(block_row);
        for (int block = lit_.left; block < lit_.right(); ++block) {
            blocks[block] += finite_product(weight, row.sums(instant, block));
        }
    }
}

}  // namespace ghostphase
