#pragma once

#include <compare>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/image.hpp"

namespace ghostphase {

/// SLM B shows T = R·(α + β·e^{iφ}·M), for a reference pattern R and a mask M of ±1.
struct Step {
    double alpha = 0;
    double beta = 0;
    double phi_rad = 0;

    /// β·e^{iφ}
    Complex masked() const { return std::polar(beta, phi_rad); }
    /// The pairs' amplitude, for the open mask's coefficient c_0 and this mask's c_j.
    Complex light_for(Complex c_0, Complex c_j) const { return alpha * c_0 + masked() * c_j; }
    /// The coincidence rate.
    double rate_for(Complex c_0, Complex c_j) const { return std::norm(light_for(c_0, c_j)); }

    auto operator<=>(const Step&) const = default;
};

/// The steps that are taken for each mask.
struct Protocol {
    std::string name;
    std::vector<Step> steps;
};

/// Chooses its steps as it goes, so it is not among `fixed_protocols`.
inline constexpr std::string_view efficient_protocol = "efficient";

const std::vector<Protocol>& fixed_protocols();
std::vector<std::string> fixed_protocol_names();
/// Throws InputError for an unknown name.
const Protocol& fixed_protocol(std::string_view name);

}  // namespace ghostphase
