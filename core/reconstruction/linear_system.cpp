#include "core/reconstruction/linear_system.hpp"

#include <algorithm>

#include "core/model/coefficient_map.hpp"
#include "core/model/conjugate_gradients.hpp"

namespace ghostphase {

ComplexVector LinearSystem::forward(std::size_t block, const ComplexVector& field) const {
    return coefficients_of(blocks[block].masks, blocks[block].pattern, field);
}

void LinearSystem::add_adjoint(std::size_t block, ComplexVector coefficients,
                               ComplexVector& field) const {
    const Block& part = blocks[block];
    std::ranges::transform(part.weights, coefficients, coefficients.begin(), std::multiplies());
    add_adjoint_of(part.masks, part.pattern, coefficients, field);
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
    return conjugate_gradients(
        [&](const ComplexVector& from, ComplexVector& to) { to = apply_normal(from, damping); },
        [](const ComplexVector& from, ComplexVector& to) { to = from; },
        {.most_steps = effort.most_iterations, .goal = goal, .stop = effort.stop},
        std::move(residual), field);
}

double squared_length(const ComplexVector& values) {
    return dot(values, values);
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
