#include "core/reconstruction/linear_system.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/base/error.hpp"

namespace ghostphase {
namespace {

double inner(const ComplexVector& a, const ComplexVector& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0, std::plus(), dot);
}

}  // namespace

ComplexVector LinearSystem::forward(std::size_t block, const ComplexVector& field) const {
    const Block& part = blocks[block];
    ComplexVector shown = field;
    std::ranges::transform(shown, part.pattern, shown.begin(), std::multiplies());
    ComplexVector coefficients(part.masks.masks().size());
    part.masks.forward(shown, coefficients);
    return coefficients;
}

void LinearSystem::add_adjoint(std::size_t block, ComplexVector coefficients,
                               ComplexVector& field) const {
    const Block& part = blocks[block];
    std::ranges::transform(part.weights, coefficients, coefficients.begin(), std::multiplies());
    ComplexVector shown(field.size());
    part.masks.adjoint(coefficients, shown);
    for (std::size_t i = 0; i < field.size(); ++i) {
        field[i] += part.pattern.empty() ? shown[i] : shown[i] * std::conj(part.pattern[i]);
    }
}

ComplexVector LinearSystem::apply_normal(const ComplexVector& field, double damping) const {
    ComplexVector result(field.size());
    std::ranges::transform(field, result.begin(), [&](Complex value) { return damping * value; });
    for (std::size_t block = 0; block < blocks.size(); ++block) {
        add_adjoint(block, forward(block, field), result);
    }
    return result;
}

bool LinearSystem::solve(const std::vector<ComplexVector>& values, double damping,
                         const Effort& effort, ComplexVector& field) const {
    ComplexVector residual(field.size());
    for (std::size_t block = 0; block < blocks.size(); ++block) {
        add_adjoint(block, values[block], residual);
    }
    const double goal = effort.tolerance * effort.tolerance * squared_length(residual);
    if (squared_length(field) > 0) {
        residual = difference(std::move(residual), apply_normal(field, damping));
    }
    ComplexVector direction = residual;
    double remaining = squared_length(residual);
    for (int iteration = 0; iteration < effort.most_iterations && remaining > goal; ++iteration) {
        throw_if_stopped(effort.stop);
        const ComplexVector image = apply_normal(direction, damping);
        const double curvature = inner(direction, image);
        if (!(curvature > 0)) {
            break;
        }
        const double stride = remaining / curvature;
        for (std::size_t i = 0; i < field.size(); ++i) {
            field[i] += stride * direction[i];
            residual[i] -= stride * image[i];
        }
        const double before = std::exchange(remaining, squared_length(residual));
        for (std::size_t i = 0; i < field.size(); ++i) {
            direction[i] = residual[i] + remaining / before * direction[i];
        }
    }
    return remaining <= goal;
}

double squared_length(const ComplexVector& values) {
    return inner(values, values);
}

ComplexVector difference(ComplexVector from, const ComplexVector& less) {
    std::ranges::transform(from, less, from.begin(), std::minus());
    return from;
}

ComplexVector probe_signs(std::size_t count, int number) {
    constexpr std::uint64_t unlike_any_mask_seed = 0xA5A5'0000'0000'0000U;
    ComplexVector signs(count);
    for (std::size_t i = 0; i < count; ++i) {
        const std::uint64_t bits =
            random_mask_word(unlike_any_mask_seed + number, 1, static_cast<int>(i));
        signs[i] = {(bits & 1U) != 0 ? 1.0 : -1.0, (bits & 2U) != 0 ? 1.0 : -1.0};
    }
    return signs;
}

}  // namespace ghostphase
