#include "core/holograms/mask_light.hpp"

#include <bit>
#include <map>

#include "core/base/split_mix.hpp"

namespace ghostphase {
namespace {

using CellLevels = std::array<PanelLight::Cell, 2>;

/// `light` takes 0 for the sign +1, and 1 for -1.
template <typename Light>
SignTerms sign_terms(Light light) {
    const std::array<Complex, 4> of{light(0, 0), light(0, 1), light(1, 0), light(1, 1)};
    const auto term = [&](double first, double second) {
        return std::complex<float>((of[0] + second * of[1] + first * (of[2] + second * of[3])) /
                                   4.0);
    };
    return {term(1, 1), term(-1, 1), term(1, -1), term(-1, -1)};
}

}  // namespace

MaskLight::MaskLight(PanelLight& panel, const ComplexImage& base, Complex plus, Complex minus)
    : cells(base.width(), base.height()), right_edges(cells), lower_edges(cells) {
    const int size = base.width();
    const auto count = static_cast<double>(base.size());
    std::map<int, Complex> opens;
    const auto tally = [&](const SignTerms& terms, int first, int second) {
        const Complex field = std::conj(base[first] + base[second]) / (2 * count);
        opens[0] += field * Complex(terms.constant);
        opens[first ^ second] += field * Complex(terms.both);
        masked += field * Complex(terms.first + terms.second);
    };
    std::vector<CellLevels> line(size);
    for (int i = 0; i < size * size; ++i) {
        const int column = i % size;
        const CellLevels own{panel.cell(base[i] * plus), panel.cell(base[i] * minus)};
        cells[i] = sign_terms([&](int sign, int) { return own[sign].light; });
        tally(cells[i], i, i);
        const auto edge_from = [&](const CellLevels& other, bool is_right) {
            return sign_terms([&](int first, int second) {
                return panel.edge(other[first], own[second], is_right);
            });
        };
        if (column > 0) {
            right_edges[i - 1] = edge_from(line[column - 1], true);
            tally(right_edges[i - 1], i - 1, i);
        }
        if (i >= size) {
            lower_edges[i - size] = edge_from(line[column], false);
            tally(lower_edges[i - size], i - size, i);
        }
        line[column] = own;
    }
    opens_.assign(opens.begin(), opens.end());
}

Complex MaskLight::open(int mask) const {
    Complex sum;
    for (const auto& [cell, light] : opens_) {
        sum += std::popcount(static_cast<unsigned>(mask & cell)) % 2 == 0 ? light : -light;
    }
    return sum;
}

SignTerms remembered_light(PanelLight& panel, const ComplexImage& base,
                           const std::array<Complex, 2>& levels,
                           const std::array<Complex, 2>& levels_before) {
    return sign_terms([&](int now, int before) {
        constexpr int samples = 48;
        SplitMix64 random(1);
        Complex sum;
        for (int sample = 0; sample < samples; ++sample) {
            const Complex factor = base[random() % base.size()];
            sum += std::conj(factor) * panel.remembered(panel.cell(factor * levels[now]),
                                                        panel.cell(factor * levels_before[before]));
        }
        return sum / static_cast<double>(samples);
    });
}

}  // namespace ghostphase
