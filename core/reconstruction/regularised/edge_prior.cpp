#include "core/reconstruction/regularised/edge_prior.hpp"

#include <algorithm>
#include <cmath>

#include "core/reconstruction/regularised/field_features.hpp"

namespace ghostphase {
namespace {

// See docs/method.md. Each holds at a noise of 1, and differences are shares of the field's
// brightness.
constexpr float tie_power = -0.87F;  ///< of the noise
constexpr float slope_radius_px = 1.3F;
constexpr float slope_radius_power = 0.45F;
constexpr float least_slope_rad = 0.035F;
constexpr float modulus_tie = 3.0F;

/// A constant of the firm prior and of the gentle one.
struct FirmOrGentle {
    float firm = 0;
    float gentle = 0;

    float at(const PriorStage& stage) const {
        return firm * std::pow(gentle / firm, stage.gentleness);
    }
};

constexpr FirmOrGentle straight_tie = {0.155F, 0.11F};
constexpr FirmOrGentle diagonal_tie = {0.13F, 0.068F};
constexpr FirmOrGentle outline_tie = {3.7F, 10.0F};
constexpr FirmOrGentle least_tie = {0.08F, 0.19F};  ///< as if the difference were 1/√this
constexpr FirmOrGentle least_difference = {0.049F, 0.033F};
constexpr FirmOrGentle first_difference = {10.5F, 43.0F};  ///< times as much, at sharpness 0
constexpr FirmOrGentle next_tie_share = {0.13F, 0.04F};
constexpr FirmOrGentle lone_pixel_sigmas = {6.0F, 3.8F};

constexpr float tiny = 1e-18F;

/// target *= factor, or its conjugate where `sign` is -1.
void multiply(Planes& target, const Planes& factor, float sign) {
    const int count = target.size();
#pragma omp simd
    for (int i = 0; i < count; ++i) {
        const float re = target.re[i] * factor.re[i] - sign * target.im[i] * factor.im[i];
        target.im[i] = sign * target.re[i] * factor.im[i] + target.im[i] * factor.re[i];
        target.re[i] = re;
    }
}

/// Clears the pixels whose neighbour is off the field.
void clear_border(Plane& plane, int right, int down) {
    for (int row = 0; row < plane.height() && right != 0; ++row) {
        plane(row, right > 0 ? plane.width() - 1 : 0) = 0;
    }
    if (down != 0) {
        std::ranges::fill(plane.row(plane.height() - 1), 0.0F);
    }
}

/// |F_q − e^{i·slope}·F_p|² for the pixel q that lies `offset` after each p.
Plane squared_differences(const Planes& field, const Planes& slope, int offset) {
    Plane squares(field.width(), field.height());
    const int count = field.size() - offset;
#pragma omp simd
    for (int i = 0; i < count; ++i) {
        const float re =
            field.re[i + offset] - (slope.re[i] * field.re[i] - slope.im[i] * field.im[i]);
        const float im =
            field.im[i + offset] - (slope.re[i] * field.im[i] + slope.im[i] * field.re[i]);
        squares[i] = re * re + im * im;
    }
    return squares;
}

/// Noise leaves an edge's place uncertain, so a tie shares the differences of the next in line.
Plane shared_along(const Plane& squares, int offset, float share) {
    const int count = static_cast<int>(squares.size());
    std::vector<float> padded(count + 2 * offset);
    std::ranges::copy(squares, padded.begin() + offset);
    Plane shared(squares.width(), squares.height());
#pragma omp simd
    for (int i = 0; i < count; ++i) {
        shared[i] = (squares[i] + share * (padded[i] + padded[i + 2 * offset])) / (1 + 2 * share);
    }
    return shared;
}

Plane tie_weights(const Plane& squares, const Plane& alignment, float tie,
                  const PriorStage& stage) {
    const float unit2 = stage.brightness * stage.brightness;
    const float scale = stage.strength * std::pow(stage.noise, tie_power) / unit2;
    const float least =
        least_difference.at(stage) * std::pow(first_difference.at(stage), 1 - stage.sharpness);
    const float floor = least_tie.at(stage) * std::min(stage.noise, 2.0F);
    const float outline = outline_tie.at(stage);
    Plane weights(squares.width(), squares.height());
    const int count = static_cast<int>(squares.size());
#pragma omp simd
    for (int i = 0; i < count; ++i) {
        const float firmness = floor + unit2 / (squares[i] + least * least * unit2);
        weights[i] = scale * (tie * firmness + outline * alignment[i]);
    }
    return weights;
}

}  // namespace

EdgePrior::EdgePrior(int width, int height)
    : ties_{{{1, 0}, {0, 1}, {1, 1}, {-1, 1}}}, diagonal_(width, height) {}

/// e^{i·slope} from each pixel to its neighbour, averaged over the inside of its patch.
Planes EdgePrior::slope_along(const Tie& tie, const Planes& field, const PriorStage& stage) const {
    Planes turn(field.width(), field.height());
    const int step = offset(tie);
    const int count = interior_.empty() ? 0 : reach(tie);
#pragma omp simd
    for (int i = 0; i < count; ++i) {
        const float trust = interior_[i] * interior_[i];
        turn.re[i] = trust * (field.re[i + step] * field.re[i] + field.im[i + step] * field.im[i]);
        turn.im[i] = trust * (field.im[i + step] * field.re[i] - field.re[i + step] * field.im[i]);
    }
    turn = blur(turn, std::max(0.7F, slope_radius_px * std::pow(stage.noise, slope_radius_power)));
    const Plane length = modulus(turn);
    const int pixels = field.size();
#pragma omp simd
    for (int i = 0; i < pixels; ++i) {
        // The tangent of half the angle; slopes that noise could have made are dropped.
        const float raw = turn.im[i] / std::max(length[i] + turn.re[i], length[i] + tiny);
        const float half = raw * raw * raw / (raw * raw + least_slope_rad * least_slope_rad / 4);
        turn.re[i] = (1 - half * half) / (1 + half * half);
        turn.im[i] = 2 * half / (1 + half * half);
    }
    return turn;
}

void EdgePrior::adapt(const Planes& found, const PriorStage& stage) {
    const Planes field =
        without_lone_pixels(found, lone_pixel_sigmas.at(stage) * stage.noise * stage.brightness);
    const Planes slope_x = slope_along(ties_[0], field, stage);
    const Planes slope_y = slope_along(ties_[1], field, stage);
    const Outlines outlines(field, slope_x, slope_y);
    const std::array<Plane, 2> growth = envelope_growth(field, interior_);
    const int pixels = field.size();
    std::ranges::fill(diagonal_, 0.0F);
    for (Tie& tie : ties_) {
        const bool slanted = tie.right != 0 && tie.down != 0;
        tie.coupling = tie.down != 0 ? slope_y : slope_x;
        if (slanted) {
            multiply(tie.coupling, slope_x, static_cast<float>(tie.right));
        }
#pragma omp simd
        for (int i = 0; i < pixels; ++i) {
            const float gain = 1 + static_cast<float>(tie.right) * growth[0][i] +
                               static_cast<float>(tie.down) * growth[1][i];
            tie.coupling.re[i] *= gain;
            tie.coupling.im[i] *= gain;
        }
        const int step = offset(tie);
        Plane squares = squared_differences(field, tie.coupling, step);
        clear_border(squares, tie.right, tie.down);
        tie.weight =
            tie_weights(shared_along(squares, step, next_tie_share.at(stage) * stage.noise),
                        outlines.alignment(tie.right, tie.down, stage.brightness),
                        (slanted ? diagonal_tie : straight_tie).at(stage), stage);
        clear_border(tie.weight, tie.right, tie.down);
        const int count = reach(tie);
#pragma omp simd
        for (int i = 0; i < count; ++i) {
            diagonal_[i] += tie.weight[i] * (tie.coupling.re[i] * tie.coupling.re[i] +
                                             tie.coupling.im[i] * tie.coupling.im[i]);
            tie.coupling.re[i] *= tie.weight[i];
            tie.coupling.im[i] *= tie.weight[i];
        }
#pragma omp simd
        for (int i = 0; i < count; ++i) {
            diagonal_[i + step] += tie.weight[i];
        }
    }
    interior_ = ties_[0].weight;
    const float firmest = std::ranges::max(interior_) + tiny;
    for (int i = 0; i < field.size(); ++i) {
        interior_[i] = std::min(interior_[i], ties_[1].weight[i]) / firmest;
    }
    if (stage.phase_only) {
        hold_modulus(field, stage);
    }
}

/// Draws the modulus towards the beam's envelope, which is its own average over a wide area.
void EdgePrior::hold_modulus(const Planes& field, const PriorStage& stage) {
    const Plane length = modulus(field);
    Plane lit = interior_;
    for (int i = 0; i < field.size(); ++i) {
        lit[i] *= length[i];
    }
    const float radius_px = static_cast<float>(std::max(field.width(), field.height())) / 16;
    envelope_ = blur(lit, radius_px);
    const Plane support = blur(interior_, radius_px);
    const float weight =
        modulus_tie * stage.strength * stage.sharpness / (stage.noise * stage.noise);
    radial_ = field;
    for (int i = 0; i < field.size(); ++i) {
        // Less so at an edge, whose pixels may hold some of either side.
        const float root =
            std::sqrt(weight * std::min(1.0F, 0.1F + 10 * interior_[i])) / stage.brightness;
        envelope_[i] *= root / (support[i] + tiny);
        radial_.set(i, field.at(i) * static_cast<double>(root / (length[i] + tiny)));
    }
}

void EdgePrior::curvature(const Planes& change, Planes& result) const {
    const int pixels = change.size();
    const float* re = change.re.data();
    const float* im = change.im.data();
    float* out_re = result.re.data();
    float* out_im = result.im.data();
#pragma omp simd
    for (int i = 0; i < pixels; ++i) {
        out_re[i] = diagonal_[i] * re[i];
        out_im[i] = diagonal_[i] * im[i];
    }
    for (const Tie& tie : ties_) {
        const int step = offset(tie);
        const int count = reach(tie);
        const float* tie_re = tie.coupling.re.data();
        const float* tie_im = tie.coupling.im.data();
#pragma omp simd
        for (int i = 0; i < count; ++i) {
            out_re[i] -= tie_re[i] * re[i + step] + tie_im[i] * im[i + step];
            out_im[i] -= tie_re[i] * im[i + step] - tie_im[i] * re[i + step];
        }
#pragma omp simd
        for (int i = 0; i < count; ++i) {
            out_re[i + step] -= tie_re[i] * re[i] - tie_im[i] * im[i];
            out_im[i + step] -= tie_re[i] * im[i] + tie_im[i] * re[i];
        }
    }
    const int held = radial_.size();
#pragma omp simd
    for (int i = 0; i < held; ++i) {
        const float outward = radial_.re[i] * re[i] + radial_.im[i] * im[i];
        out_re[i] += outward * radial_.re[i];
        out_im[i] += outward * radial_.im[i];
    }
}

Planes EdgePrior::descent(const Planes& field) const {
    Planes gradient(field.width(), field.height());
    curvature(field, gradient);
    Planes result(field.width(), field.height());
    add_scaled(result, -1, gradient);
    for (int i = 0; i < radial_.size(); ++i) {
        result.re[i] += envelope_[i] * radial_.re[i];
        result.im[i] += envelope_[i] * radial_.im[i];
    }
    return result;
}

void EdgePrior::add_noise(Planes& target, SplitMix64& random) const {
    for (const Tie& tie : ties_) {
        const Plane re = random_signs(target.width(), target.height(), random);
        const Plane im = random_signs(target.width(), target.height(), random);
        const int step = offset(tie);
        for (int i = 0; i < reach(tie); ++i) {
            const float root = std::sqrt(tie.weight[i]) + tiny;
            target.re[i + step] += root * re[i];
            target.im[i + step] += root * im[i];
            target.re[i] -= (tie.coupling.re[i] * re[i] + tie.coupling.im[i] * im[i]) / root;
            target.im[i] -= (tie.coupling.re[i] * im[i] - tie.coupling.im[i] * re[i]) / root;
        }
    }
}

}  // namespace ghostphase
