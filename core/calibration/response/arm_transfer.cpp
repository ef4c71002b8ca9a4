#include "core/calibration/response/arm_transfer.hpp"

#include <algorithm>
#include <cmath>

#include "core/holograms/panel_light.hpp"

namespace ghostphase {
namespace {

constexpr double wave_depth_rad = 1.3;
/// The RMS phase that a displacement on purpose leaves, at the waves' steepest.
constexpr double trial_phase_rad = 1.1;
/// The displacement is taken to be the same over a tile.
constexpr int tiles_per_side = 8;
constexpr int tile_count = tiles_per_side * tiles_per_side;
constexpr int overlap_reach = 3;
constexpr int overlap_side = 2 * overlap_reach + 1;

enum TransferParameter { turn, stretch, shift_x, shift_y, width_x, width_y, tail };

/// In cells from the middle, as column + i·row.
Complex cell_place(int size, double row, double column) {
    return {column - (size - 1) / 2.0, row - (size - 1) / 2.0};
}

template <typename Phase>
Cells phase_cells(int size, Phase phase_rad) {
    ComplexImage cells(size, size);
    for (int row = 0; row < size; ++row) {
        for (int column = 0; column < size; ++column) {
            cells(row, column) = std::polar(1.0, phase_rad(cell_place(size, row, column)));
        }
    }
    return shared_cells(std::move(cells));
}

/// A tilt of any steepness that the cells can show: the pairs give the transfer function.
std::array<Cells, 2> tilts(Prober& prober, int size) {
    const double along =
        pi * std::min(1.15 * prober.random(), 1.0) * (prober.random() < 0.5 ? 1 : -1);
    const double kind = prober.random();
    const Complex wave = kind < 0.4   ? Complex(along, 0)
                         : kind < 0.8 ? Complex(0, along)
                                      : 0.8 * along * prober.random_phasor();
    const auto tilt = [&](double sign) {
        return phase_cells(size, [&, constant_rad = two_pi * prober.random()](Complex place) {
            return sign * (place * std::conj(wave)).real() + constant_rad;
        });
    };
    return {tilt(1), tilt(-1)};
}

/// Ripples, with B's shifted, turned or stretched, as `trial` says.
std::array<Cells, 2> ripples(Prober& prober, int size, int trial) {
    const Complex direction = prober.random_phasor();
    const double rad_per_cell = two_pi / (4 + 3 * prober.random());
    const double start_rad = two_pi * prober.random();
    const double away =
        (trial % 2 == 0 ? 1 : -1) * trial_phase_rad / (wave_depth_rad * rad_per_cell);
    const int kind = trial / 2 % 4;
    const Complex shift = kind < 2 ? away * direction : 0;
    const Complex warp =
        (kind == 2 ? Complex(0, 1) : Complex(kind == 3 ? 0.5 : 0)) * away / (0.25 * size);
    const auto ripple = [&](double sign, double displaced) {
        return phase_cells(size, [&, constant_rad = two_pi * prober.random()](Complex place) {
            const Complex from = place + displaced * (shift + warp * place);
            return sign * wave_depth_rad *
                       std::sin(rad_per_cell * (from * std::conj(direction)).real() + start_rad) +
                   constant_rad;
        });
    };
    return {ripple(1, 0), ripple(-1, 1)};
}

/// For each tile, the sum of B's cells times those of A that lie so many rows and columns on.
using Overlaps = std::vector<Complex>;

Overlaps overlaps_of(const ComplexImage& a, const ComplexImage& b, const RealImage& weights) {
    const int size = a.width();
    Overlaps overlaps(std::size_t{tile_count} * overlap_side * overlap_side);
    for (int row = 0; row < size; ++row) {
        for (int column = 0; column < size; ++column) {
            const int tile =
                row * tiles_per_side / size * tiles_per_side + column * tiles_per_side / size;
            const Complex own = weights(row, column) * b(row, column);
            for (int y = std::max(row - overlap_reach, 0);
                 y <= std::min(row + overlap_reach, size - 1); ++y) {
                const int line = (tile * overlap_side + y - row + overlap_reach) * overlap_side +
                                 overlap_reach - column;
                for (int x = std::max(column - overlap_reach, 0);
                     x <= std::min(column + overlap_reach, size - 1); ++x) {
                    overlaps[line + x] += own * a(y, x);
                }
            }
        }
    }
    return overlaps;
}

/// What each of the overlaps counts for. Lengths are in cells.
std::vector<double> overlap_shares(std::span<const double> values, int size) {
    std::vector<double> shares;
    const double tile_cells = static_cast<double>(size) / tiles_per_side;
    const Complex warp = std::polar(1 + values[stretch], -values[turn]);
    for (int tile = 0; tile < tile_count; ++tile) {
        const auto [tile_row, tile_column] = std::div(tile, tiles_per_side);
        const Complex place = tile_cells * cell_place(tiles_per_side, tile_row, tile_column);
        const Complex moved = place - (place - Complex(values[shift_x], values[shift_y])) / warp;
        const AxisBlur x{values[width_x], values[tail], moved.real()};
        const AxisBlur y{values[width_y], values[tail], moved.imag()};
        std::array<double, overlap_side> along_row{};
        for (int i = 0; i < overlap_side; ++i) {
            along_row[i] = x.share(i - overlap_reach);
        }
        for (int away = -overlap_reach; away <= overlap_reach; ++away) {
            const double of_row = y.share(away);
            for (const double share : along_row) {
                shares.push_back(of_row * share);
            }
        }
    }
    return shares;
}

}  // namespace

TransferProbes probe_transfer(Prober& prober, int gates, int size) {
    TransferProbes taken{.a = prober.profile(Arm::a), .b = prober.profile(Arm::b)};
    for (int gate = 0, trial = 0; gate < gates; ++gate) {
        const auto& [a, b] = taken.shown.emplace_back(
            gate % 5 < 2 ? tilts(prober, size) : ripples(prober, size, trial++));
        taken.probes.push_back(prober.take(a, b));
    }
    return taken;
}

ArmTransfer fit_transfer(const TransferProbes& probes, const Response& panels,
                         const ProbeNoise& noise, const Envelope& envelope) {
    const int size = probes.shown[0][0]->width();
    const RealImage weights = envelope.weights(size);
    PanelLight a(panels.panel_a, cell_grating(probes.a, size));
    PanelLight b(panels.panel_b, cell_grating(probes.b, size));
    std::vector<Overlaps> overlaps;
    for (std::size_t i = 1; i < probes.shown.size(); ++i) {
        overlaps.push_back(overlaps_of(a.light_of(*probes.shown[i][0], *probes.shown[i - 1][0]),
                                       b.light_of(*probes.shown[i][1], *probes.shown[i - 1][1]),
                                       weights));
    }
    const auto powers = [&](std::span<const double> values) {
        const std::vector<double> shares = overlap_shares(values, size);
        std::vector<double> norms;
        for (const Overlaps& gate : overlaps) {
            Complex light;
            for (std::size_t i = 0; i < shares.size(); ++i) {
                light += shares[i] * gate[i];
            }
            norms.push_back(std::norm(light));
        }
        return norms;
    };
    const std::vector<FitParameter> start{{0, -0.4, 0.4},     {0, -0.3, 0.3}, {0, -2, 2},
                                          {0, -2, 2},         {0.2, 1e-3, 2}, {0.2, 1e-3, 2},
                                          {0, -0.3, 0.6, 0.2}};
    ArmTransfer found;
    found.probes =
        fit_probes(std::span(probes.probes).subspan(1), noise, powers, start, "Blur and register");
    const RateFit& fit = found.probes.fit;
    const auto in_px = [&](int parameter) {
        const double cell_px = static_cast<double>(probes.b.field_px) / size;
        return Measured{fit.parameter(parameter).value * cell_px,
                        fit.parameter(parameter).uncertainty * cell_px};
    };
    found.rotation_rad = fit.parameter(turn);
    found.stretch = fit.parameter(stretch);
    found.shift_px = {in_px(shift_x), in_px(shift_y)};
    found.width_px = {in_px(width_x), in_px(width_y)};
    found.tail = fit.parameter(tail);
    return found;
}

}  // namespace ghostphase
