#pragma once

#include <array>
#include <unordered_map>

#include "core/holograms/cell_grating.hpp"
#include "core/holograms/modulator.hpp"
#include "core/holograms/panel_response.hpp"

namespace ghostphase {

/// What a flawed panel really sends into the first order, worked out from one grating period of
/// each cell. Light is in units of that of an open cell among its like. One thread at a time.
class PanelLight {
public:
    /// A wanted transmission, and the pixels that show it.
    struct Cell {
        using Period = std::array<double, CellGrating::longest_period_px>;

        Complex wanted;
        Complex light;  ///< among cells like itself, once it has settled

        Complex plain_light;  ///< without the free terms
        Period sharp_rad;
        Period smooth_rad;  ///< after the crosstalk along the grating
    };

    PanelLight(const PanelResponse& response, const CellGrating& grating);

    Cell cell(Complex wanted);
    /// What their common edge adds. `second` is right of `first`, or else below it.
    Complex edge(const Cell& first, const Cell& second, bool is_right);
    /// What `before` adds, if the same cell showed it during the last gate.
    Complex remembered(const Cell& now, const Cell& before);

    /// The light of each cell, with half of each edge's. `before` may be empty.
    ComplexImage light_of(const ComplexImage& wanted, const ComplexImage& before);

private:
    enum class Part { inside, cut, seam, memory };

    Cell exact_cell(Complex wanted) const;
    Complex first_order(const Cell::Period& first_rad, const Cell::Period& second_rad,
                        double second_share) const;
    Complex exact(Part part, const Cell& first, const Cell& second) const;
    Complex cut_light(const Cell& first, const Cell& second) const;
    /// Over all places of the grating.
    Complex mean(Part part, Complex first, Complex second);
    Complex light(Part part, const Cell& first, const Cell& second);
    Complex free_term(int first) const;

    PanelResponse response_;
    CellGrating grating_;
    CellEncoder encoder_;
    Modulator modulator_;
    PanelResponse::Kernel along_;
    PanelResponse::Kernel across_;
    std::array<double, 256> true_phase_rad_{};
    Complex per_open_cell_ = 1;
    std::unordered_map<std::uint64_t, Complex> means_;
};

}  // namespace ghostphase
