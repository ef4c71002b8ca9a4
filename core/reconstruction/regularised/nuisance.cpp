#include "core/reconstruction/regularised/nuisance.hpp"

#include <algorithm>
#include <cmath>

#include "core/masks/orders.hpp"

namespace ghostphase {
namespace {

constexpr std::size_t time_blocks = 64;
/// Beyond this many, pauses begin no block of their own.
constexpr std::size_t most_time_blocks = 160;
/// Shares of the efficiency: what may have gone unseen in a whole scan, and in any gap or block.
constexpr double least_drift = 0.03;
constexpr double greatest_step = 0.2;

}  // namespace

Nuisance::Nuisance(const ScanData& data, std::span<const Gate> gates, double drift) {
    const double variance_per_s =
        std::pow(std::max(drift, least_drift), 2) / (elapsed_s(data) + 1e-9);
    const std::size_t block_length = data.records.size() / time_blocks + 1;
    std::vector<int> blocks;
    double begin_s = 0;
    for (std::size_t i = 0, length = 0; i < data.records.size(); ++i, ++length) {
        const Record& record = data.records[i];
        const double block_s = std::abs(record.time_s - begin_s);
        // The drift goes on in a pause.
        const bool ends_pause =
            i > 0 && record.gap_s > block_s && step_variances_.size() < most_time_blocks;
        if (length == block_length || ends_pause) {
            step_variances_.push_back(std::clamp(variance_per_s * (block_s + record.gap_s), 1e-8,
                                                 greatest_step * greatest_step));
            begin_s = record.time_s;
            length = 0;
        }
        blocks.push_back(static_cast<int>(step_variances_.size()));
    }
    for (const Gate& gate : gates) {
        Row& row = rows_.emplace_back(Row{.block = gate.record < 0 ? 0 : blocks[gate.record]});
        if (data.has_hadamard_masks()) {
            const Sequency sequency = sequency_of(gate.mask, data.masks.size);
            row.edges_x =
                static_cast<float>(sequency.horizontal) / static_cast<float>(data.masks.size);
            row.edges_y =
                static_cast<float>(sequency.vertical) / static_cast<float>(data.masks.size);
        }
    }
}

void Nuisance::add_series(int first, int end, double offset, double edge_offset) {
    for (int k = first; k < end; ++k) {
        rows_[k].series = static_cast<int>(step_variances_.size() + 1 + series_variances_.size());
    }
    series_variances_.insert(series_variances_.end(), {offset * offset, edge_offset * edge_offset,
                                                       edge_offset * edge_offset});
}

template <typename Visit>
void Nuisance::visit_terms(const Row& row, Visit visit) {
    visit(row.block, row.gain_slope);
    if (row.series >= 0) {
        visit(row.series, row.offset_slope);
        visit(row.series + 1, row.offset_slope * row.edges_x);
        visit(row.series + 2, row.offset_slope * row.edges_y);
    }
}

void Nuisance::linearise(std::span<const float> offset_slopes, std::span<const float> gain_slopes) {
    const Eigen::Index blocks = std::ssize(step_variances_) + 1;
    const Eigen::Index count = blocks + std::ssize(series_variances_);
    Eigen::MatrixXd information = Eigen::MatrixXd::Zero(count, count);
    for (Eigen::Index term = 0; term < count; ++term) {
        information(term, term) =
            1 / (term < blocks ? greatest_step * greatest_step : series_variances_[term - blocks]);
    }
    for (Eigen::Index block = 0; block + 1 < blocks; ++block) {
        information.block<2, 2>(block, block) +=
            Eigen::Matrix2d{{1, -1}, {-1, 1}} / step_variances_[block];
    }
    for (std::size_t k = 0; k < rows_.size(); ++k) {
        Row& row = rows_[k];
        row.offset_slope = offset_slopes[k];
        row.gain_slope = gain_slopes[k];
        visit_terms(row, [&](int term, double slope) {
            visit_terms(row, [&](int other, double other_slope) {
                information(term, other) += slope * other_slope;
            });
        });
    }
    factors_.compute(information);
}

void Nuisance::remove_from(std::span<float> values) const {
    Eigen::VectorXd terms = Eigen::VectorXd::Zero(factors_.rows());
    for (std::size_t k = 0; k < rows_.size(); ++k) {
        visit_terms(rows_[k], [&](int term, double slope) { terms[term] += slope * values[k]; });
    }
    factors_.solveInPlace(terms);
    for (std::size_t k = 0; k < rows_.size(); ++k) {
        double explained = 0;
        visit_terms(rows_[k], [&](int term, double slope) { explained += slope * terms[term]; });
        values[k] -= static_cast<float>(explained);
    }
}

}  // namespace ghostphase
