#pragma once

#include "core/calibration/response/wavefront.hpp"
#include "core/holograms/panel_response.hpp"

namespace ghostphase {

struct PanelSurvey {
    PanelResponse response;
    ProbeFit probes;  ///< its first parameters are the response's terms
    /// The RMS error of a cell's light that the terms' uncertainty leaves.
    double uncertainty = 0;

    Measured derive(const std::function<double(const PanelResponse&)>& function) const;
};

/// Shows stripes and chequers of two levels at random on one SLM, and a blank on the other. The
/// pairs then give the mean light of the cells, with all that edges and the last gate add to it.
PanelSurvey survey_panel(Prober& prober, Arm arm, int gates, const ProbeNoise& noise,
                         const Envelope& envelope);

}  // namespace ghostphase
