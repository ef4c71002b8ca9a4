#pragma once

#include "core/measurement/response_span.hpp"
#include "core/model/gate_model.hpp"
#include "core/model/source_blur.hpp"

namespace ghostphase {

/// What a gate's α and β·e^{iφ} come to on the bench, for a field that its reference flattens.
struct TrueStep {
    Complex open;
    Complex masked;
};
TrueStep true_step(const ScanData& data, const Gate& gate);

/// The records with their pairs scaled to what a perfect bench's reference beam would give, so that
/// the change of α with a mask's edges does not pass for drift. `background` is in counts, or
/// empty.
std::vector<Record> levelled_records(const ScanData& data, std::span<const double> background);

/// The background of each record in counts, by its response and singles. Empty unless all have one.
std::vector<double> calibrated_background(const ScanData& data);

/// The light of some gates under one reference and response, cell by cell and edge by edge, with
/// what each keeps of the gate before it. It is still linear in the field, but costs a transform
/// for each step. So a fit takes its residuals from here, and its slopes from `true_step`.
class PanelGates {
public:
    /// Whether the masks and the cells allow it.
    static bool serves(const ScanData& data, const ResponseSpan* span);

    PanelGates(const ScanData& data, const ResponseSpan& span, int reference);
    void add(const Gate& gate, int place);
    /// Sets `light` at the places of the gates. `field` is on the scan's grid.
    void set_light(const ComplexImage& field, ComplexVector& light) const;

private:
    struct Member {
        int place = 0;
        int mask = 0;
        int mask_before = 0;
        SignTerms remembered;
    };

    const ScanData* data_;
    const ResponseSpan* span_;
    int reference_;
    SourceBlur blur_;
    ComplexImage pattern_;
    std::map<Step, std::vector<Member>> by_step_;
};

}  // namespace ghostphase
