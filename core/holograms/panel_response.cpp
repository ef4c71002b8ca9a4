#include "core/holograms/panel_response.hpp"

#include <cmath>

namespace ghostphase {
namespace {

PanelResponse::Kernel even_kernel(const double* shares) {
    constexpr int middle = PanelResponse::reach_px;
    PanelResponse::Kernel kernel{};
    kernel[middle] = 1;
    for (int away = 1; away <= middle; ++away) {
        kernel[middle - away] = kernel[middle + away] = shares[away - 1];
        kernel[middle] -= 2 * shares[away - 1];
    }
    return kernel;
}

}  // namespace

double PanelResponse::true_phase_rad(double wanted_rad) const {
    return terms[stroke] * wanted_rad + terms[bend_rad] * std::sin(wanted_rad / 2) +
           terms[bend_rad + 1] * std::sin(wanted_rad);
}

PanelResponse::Kernel PanelResponse::kernel_along() const {
    Kernel kernel = even_kernel(&terms[crosstalk_along]);
    kernel[reach_px - 1] -= terms[crosstalk_skew];
    kernel[reach_px + 1] += terms[crosstalk_skew];
    return kernel;
}

PanelResponse::Kernel PanelResponse::kernel_across() const {
    return even_kernel(&terms[crosstalk_across]);
}

double PanelResponse::crosstalk_share() const {
    return 1 - (kernel_along()[reach_px] + kernel_across()[reach_px]) / 2;
}

std::span<const PanelTermGroup> panel_term_groups() {
    using enum PanelResponse::Term;
    static constexpr auto groups = std::to_array<PanelTermGroup>({
        {"stroke", stroke, 1, 0.15, "The true phase over the wanted one."},
        {"bend_rad", bend_rad, 2, 0.15,
         "What the phase has beyond that: the heights of sin(φ/2) and sin φ."},
        {"crosstalk_along", crosstalk_along, 3, 0.25,
         "A pixel's share of the phase 1, 2 and 3 pixels away along the grating, on each side."},
        {"crosstalk_across", crosstalk_across, 3, 0.25, "The same along the grating's lines."},
        {"crosstalk_skew", crosstalk_skew, 1, 0.05,
         "How much more it takes of the next pixel up the grating, and less of the one before."},
        {"memory", memory, 1, 0.1, "The share of the last gate's phase that is still there."},
        {"grey_terms", grey_terms, 4, 0.02,
         "Free terms in the light of a grey cell: two complex numbers."},
        {"edge_terms", edge_terms, 4, 0.1,
         "Free terms in the light of an edge between cells: two complex numbers."},
    });
    return groups;
}

}  // namespace ghostphase
