#pragma once

#include <Eigen/Cholesky>
#include <span>

#include "core/model/gate_model.hpp"

namespace ghostphase {

/// What a rough bench adds to many readings at once, and no calibration can pin down well enough:
/// what is left of the drift, and errors of the reference beam that grow with a mask's edges. Left
/// to the field, they would pile up towards the top left of the picture.
class Nuisance {
public:
    /// `drift` is the range of the efficiency that was corrected, as a share.
    Nuisance(const ScanData& data, std::span<const Gate> gates, double drift);

    /// The gates from `first` to `end` share a step and a reference. The errors of its light are
    /// about `offset` for all masks, and `edge_offset` more for the finest.
    void add_series(int first, int end, double offset, double edge_offset);
    /// By how much each reading rises, in units of its noise, with its light and with the
    /// efficiency.
    void linearise(std::span<const float> offset_slopes, std::span<const float> gain_slopes);
    /// Takes out of the values what the terms can explain.
    void remove_from(std::span<float> values) const;

private:
    struct Row {
        int block = 0;    ///< of time, which is its first term
        int series = -1;  ///< the first of its three other terms
        float edges_x = 0;
        float edges_y = 0;
        float offset_slope = 0;
        float gain_slope = 0;
    };

    template <typename Visit>
    static void visit_terms(const Row& row, Visit visit);

    std::vector<Row> rows_;
    /// Of the efficiency's step from each block to the next.
    std::vector<double> step_variances_;
    std::vector<double> series_variances_;
    Eigen::LLT<Eigen::MatrixXd> factors_;
};

}  // namespace ghostphase
