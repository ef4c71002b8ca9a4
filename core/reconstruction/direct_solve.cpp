#include "core/reconstruction/direct_solve.hpp"

#include <Eigen/Cholesky>
#include <bit>

#include "core/base/error.hpp"

namespace ghostphase {
namespace {

/// The lower half of MᵀM: two pixels agree under every mask but those where their bits differ.
Eigen::MatrixXd gram_matrix(const MaskOperator& masks, const std::stop_token& stop) {
    const std::size_t count = masks.masks().size();
    const std::size_t words = (count + 63) / 64;
    const auto pixels = static_cast<Eigen::Index>(masks.pixel_count());
    std::vector<std::uint64_t> bits(words * pixels);
    for (Eigen::Index pixel = 0; pixel < pixels; ++pixel) {
        for (std::size_t k = 0; k < count; ++k) {
            bits[pixel * words + k / 64] |= static_cast<std::uint64_t>(masks.is_negative(k, pixel))
                                            << (k % 64);
        }
    }
    Eigen::MatrixXd gram = Eigen::MatrixXd::Zero(pixels, pixels);
    for (Eigen::Index column = 0; column < pixels; ++column) {
        throw_if_stopped(stop);
        for (Eigen::Index row = column; row < pixels; ++row) {
            int differing = 0;
            for (std::size_t word = 0; word < words; ++word) {
                differing += std::popcount(bits[row * words + word] ^ bits[column * words + word]);
            }
            gram(row, column) = static_cast<double>(count) - 2.0 * differing;
        }
    }
    return gram;
}

/// Cholesky's factor in place, a panel at a time so that a stop is answered.
void factorise(Eigen::MatrixXd& matrix, const std::stop_token& stop) {
    constexpr Eigen::Index panel_width = 128;
    for (Eigen::Index first = 0; first < matrix.rows(); first += panel_width) {
        throw_if_stopped(stop);
        const Eigen::Index width = std::min(panel_width, matrix.rows() - first);
        const Eigen::Index rest = matrix.rows() - first - width;
        Eigen::Ref<Eigen::MatrixXd> corner = matrix.block(first, first, width, width);
        const Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>> factor(corner);
        if (rest > 0) {
            auto panel = matrix.block(first + width, first, rest, width);
            factor.matrixU().solveInPlace<Eigen::OnTheRight>(panel);
            matrix.bottomRightCorner(rest, rest)
                .selfadjointView<Eigen::Lower>()
                .rankUpdate(panel, -1);
        }
    }
}

void substitute(const Eigen::MatrixXd& factor, ComplexVector& values) {
    // The real and the imaginary parts are two right-hand sides.
    Eigen::Map<Eigen::MatrixXd> parts(reinterpret_cast<double*>(values.data()), 2, factor.rows());
    const auto lower = factor.triangularView<Eigen::Lower>();
    lower.transpose().solveInPlace<Eigen::OnTheRight>(parts);
    lower.solveInPlace<Eigen::OnTheRight>(parts);
}

}  // namespace

ComplexVector solve_directly(const MaskOperator& masks, const ComplexVector& values,
                             const std::stop_token& stop) {
    Eigen::MatrixXd factor = gram_matrix(masks, stop);
    // A trace of damping lets masks that miss some pattern through. Refinement takes it out again.
    factor.diagonal().array() += 1e-11 * static_cast<double>(values.size());
    factorise(factor, stop);

    constexpr int refinements = 8;
    ComplexVector field(masks.pixel_count());
    ComplexVector predicted(values.size());
    ComplexVector excess(field.size());
    for (int round = 0; round < refinements; ++round) {
        masks.forward(field, predicted);
        masks.adjoint(difference(predicted, values), excess);
        substitute(factor, excess);
        field = difference(std::move(field), excess);
    }
    return field;
}

}  // namespace ghostphase
