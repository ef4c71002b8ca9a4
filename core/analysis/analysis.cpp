#include "core/analysis/analysis.hpp"

#include "core/base/geometry.hpp"

namespace ghostphase {

double SampleScale::path_nm_per_rad() const {
    return wavelength_nm / two_pi;
}

std::vector<std::string> Analysis::all_warnings() const {
    std::vector<std::string> all = warnings;
    all.insert(all.end(), main.result.warnings.begin(), main.result.warnings.end());
    return all;
}

std::string Analysis::field_unit() const {
    if (main.is_transmission) {
        return "";
    }
    return counts->photon_counts ? "√Hz" : "a.u.";
}

}  // namespace ghostphase
