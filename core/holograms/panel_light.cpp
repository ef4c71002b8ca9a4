#include "core/holograms/panel_light.hpp"

#include <algorithm>
#include <cmath>

namespace ghostphase {
namespace {

constexpr int crosstalk_reach = PanelResponse::reach_px;

SlmProfile two_periods_of(const CellGrating& grating) {
    return {.size_px = {2 * grating.period_px, 1},
            .grating_period_px = static_cast<double>(grating.period_px),
            .encoding = grating.encoding,
            .phase_sign = grating.phase_sign};
}

/// e^{i·phase} to eleven digits, and several times as fast as the library's.
Complex quick_phasor(double phase_rad) {
    constexpr int entries = 2048;
    static const auto table = [] {
        std::array<Complex, entries> phasors;
        for (int i = 0; i < entries; ++i) {
            phasors[i] = std::polar(1.0, two_pi * i / entries);
        }
        return phasors;
    }();
    const double place = phase_rad * (entries / two_pi) + 64 * entries;
    const auto whole = static_cast<std::int64_t>(place);
    const double rest = (place - static_cast<double>(whole)) * (two_pi / entries);
    const double cosine = 1 - rest * rest / 2;
    const double sine = rest * (1 - rest * rest / 6);
    const Complex near = table[whole & (entries - 1)];
    return {near.real() * cosine - near.imag() * sine, near.real() * sine + near.imag() * cosine};
}

}  // namespace

PanelLight::PanelLight(const PanelResponse& response, const CellGrating& grating)
    : response_(response),
      grating_(grating),
      encoder_(two_periods_of(grating)),
      modulator_(two_periods_of(grating)),
      along_(response.kernel_along()),
      across_(response.kernel_across()) {
    for (std::size_t level = 0; level < true_phase_rad_.size(); ++level) {
        const double turns = static_cast<double>(level) / true_phase_rad_.size();
        // A panel that falls short shows the nearer of its last grey and its first.
        const double wanted_rad = 2 * turns > 1 + grating.highest_turns
                                      ? 0
                                      : two_pi * std::min(turns, grating.highest_turns);
        true_phase_rad_[level] = grating.phase_sign * response.true_phase_rad(wanted_rad);
    }
    const Complex open = cell(1).light;
    per_open_cell_ = std::abs(open) > 1e-3 ? 1.0 / open : 1;
}

Complex PanelLight::free_term(int first) const {
    return {response_.terms[first], response_.terms[first + 1]};
}

PanelLight::Cell PanelLight::exact_cell(Complex wanted) const {
    const int period = grating_.period_px;
    std::array<CellWave, CellGrating::longest_period_px> waves;
    std::array<Turns, CellGrating::longest_period_px> turns{};
    std::fill_n(waves.begin(), period, encoder_.encode(wanted));
    modulator_.phases({grating_.first_step, 0}, std::span(waves).first(period), turns);
    Cell cell{.wanted = wanted};
    for (int pixel = 0; pixel < period; ++pixel) {
        // To the nearest grey level, which decides on which side of a wrap a pixel falls.
        cell.sharp_rad[pixel] = true_phase_rad_[static_cast<Turns>(turns[pixel] + 128) / 256];
    }
    for (int tap = 0; tap < std::ssize(along_); ++tap) {
        int source = (tap - crosstalk_reach + 2 * period) % period;
        for (int pixel = 0; pixel < period; ++pixel) {
            cell.smooth_rad[pixel] += along_[tap] * cell.sharp_rad[source];
            source = source + 1 == period ? 0 : source + 1;
        }
    }
    cell.plain_light = first_order(cell.smooth_rad, cell.smooth_rad, 0);
    return cell;
}

Complex PanelLight::first_order(const Cell::Period& first_rad, const Cell::Period& second_rad,
                                double second_share) const {
    const double step_rad = two_pi / grating_.period_px;
    Complex sum;
    for (int pixel = 0; pixel < grating_.period_px; ++pixel) {
        sum +=
            quick_phasor(first_rad[pixel] + second_share * (second_rad[pixel] - first_rad[pixel]) -
                         step_rad * (grating_.first_step + pixel));
    }
    return sum / static_cast<double>(grating_.period_px);
}

/// Of an edge that cuts the grating, which rises from `first` into `second`.
Complex PanelLight::cut_light(const Cell& first, const Cell& second) const {
    const int period = grating_.period_px;
    const auto wrapped = [&](int pixel) { return (pixel + 4 * period) % period; };
    Complex sum;
    for (int pixel = -crosstalk_reach; pixel < crosstalk_reach; ++pixel) {
        const Cell& own = pixel < 0 ? first : second;
        const Cell& other = pixel < 0 ? second : first;
        double pull_rad = 0;
        for (int away = -crosstalk_reach; away <= crosstalk_reach; ++away) {
            if ((pixel + away < 0) != (pixel < 0)) {
                const int source = wrapped(pixel + away);
                pull_rad += along_[away + crosstalk_reach] *
                            (other.sharp_rad[source] - own.sharp_rad[source]);
            }
        }
        const double alone_rad =
            own.smooth_rad[wrapped(pixel)] - two_pi * (grating_.first_step + pixel) / period;
        sum += quick_phasor(alone_rad + pull_rad) - quick_phasor(alone_rad);
    }
    return sum / grating_.cell_px;
}

Complex PanelLight::exact(Part part, const Cell& first, const Cell& second) const {
    if (part == Part::inside) {
        return first.plain_light;
    }
    if (part == Part::cut) {
        return cut_light(first, second);
    }
    if (part == Part::memory) {
        return first_order(first.smooth_rad, second.smooth_rad,
                           response_.terms[PanelResponse::memory]) -
               first.plain_light;
    }
    // A seam runs with the grating, and the lines of pixels beside it mix the two cells' phases.
    Complex sum;
    double share = 0;
    for (int tap = 0; tap < crosstalk_reach; ++tap) {
        share += across_[tap];
        sum += first_order(first.smooth_rad, second.smooth_rad, share) +
               first_order(second.smooth_rad, first.smooth_rad, share) - first.plain_light -
               second.plain_light;
    }
    return sum / grating_.cell_px;
}

Complex PanelLight::mean(Part part, Complex first, Complex second) {
    constexpr int places = 8;
    constexpr double fineness = 512;
    const auto rounded = [](double value) { return std::lround(value * fineness); };
    const Complex lead = std::norm(first) > 0 ? first : std::norm(second) > 0 ? second : 1;
    const Complex turn = lead / std::sqrt(std::norm(lead));
    const std::array<std::int64_t, 3> key{rounded((first * std::conj(turn)).real()),
                                          rounded((second * std::conj(turn)).real()),
                                          rounded((second * std::conj(turn)).imag())};
    auto packed = static_cast<std::uint64_t>(part);
    for (const std::int64_t number : key) {
        packed = packed << 16U | static_cast<std::uint16_t>(number);
    }
    const auto [entry, is_new] = means_.try_emplace(packed);
    for (int place = 0; is_new && place < places; ++place) {
        // Spread evenly over the period, and over the step from one pixel to the next.
        const Complex shift =
            std::polar(1.0, two_pi * (place + (place + 0.5) / grating_.period_px) / places);
        const auto shifted = [&](double real, double imag) {
            const Complex value = Complex(real, imag) / fineness;
            // Rounding must not make a full blaze grey.
            return exact_cell(shift * value * (std::abs(value) > 0.997 ? 1.01 : 1));
        };
        entry->second += exact(part, shifted(static_cast<double>(key[0]), 0),
                               shifted(static_cast<double>(key[1]), static_cast<double>(key[2]))) *
                         std::conj(shift) / static_cast<double>(places);
    }
    return entry->second * turn;
}

Complex PanelLight::light(Part part, const Cell& first, const Cell& second) {
    if (part != Part::inside && first.wanted == second.wanted) {
        return 0;
    }
    return per_open_cell_ * (grating_.is_regular ? exact(part, first, second)
                                                 : mean(part, first.wanted, second.wanted));
}

PanelLight::Cell PanelLight::cell(Complex wanted) {
    Cell cell = grating_.is_regular ? exact_cell(wanted) : Cell{.wanted = wanted};
    const double grey = 1 - std::sqrt(std::norm(wanted));
    cell.light = light(Part::inside, cell, cell) *
                 (1.0 + grey * free_term(PanelResponse::grey_terms) +
                  4 * grey * (1 - grey) * free_term(PanelResponse::grey_terms + 2));
    return cell;
}

Complex PanelLight::edge(const Cell& first, const Cell& second, bool is_right) {
    if (is_right != grating_.runs_along_rows) {
        return light(Part::seam, first, second) * (1.0 + free_term(PanelResponse::edge_terms + 2));
    }
    const Cell& lower = grating_.is_reversed ? second : first;
    const Cell& upper = grating_.is_reversed ? first : second;
    return light(Part::cut, lower, upper) * (1.0 + free_term(PanelResponse::edge_terms));
}

Complex PanelLight::remembered(const Cell& now, const Cell& before) {
    return light(Part::memory, now, before);
}

ComplexImage PanelLight::light_of(const ComplexImage& wanted, const ComplexImage& before) {
    ComplexImage light(wanted.width(), wanted.height());
    std::vector<Cell> line(wanted.width());
    for (int row = 0; row < wanted.height(); ++row) {
        for (int column = 0; column < wanted.width(); ++column) {
            const Cell own = cell(wanted(row, column));
            Complex& sum = light(row, column);
            sum += own.light + (before.empty() ? 0 : remembered(own, cell(before(row, column))));
            const auto share = [&](Complex of_edge, Complex& neighbour) {
                sum += of_edge / 2.0;
                neighbour += of_edge / 2.0;
            };
            if (column > 0) {
                share(edge(line[column - 1], own, true), light(row, column - 1));
            }
            if (row > 0) {
                share(edge(line[column], own, false), light(row - 1, column));
            }
            line[column] = own;
        }
    }
    return light;
}

}  // namespace ghostphase
