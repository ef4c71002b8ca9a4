#pragma once

#include "core/calibration/response/arm_transfer.hpp"
#include "core/calibration/response/panel_survey.hpp"

namespace ghostphase {

/// All that a calibration of the response has measured.
struct Findings {
    SlmProfile given_a;  ///< as the bench was set
    SlmProfile a;        ///< as it should be
    SlmProfile b;
    ProbeNoise noise;
    Wavefront wavefront;
    PanelSurvey panel_a;
    PanelSurvey panel_b;
    /// Its rotation, stretch and shift are those of the bench as it was set.
    ArmTransfer transfer;
    /// What `a` leaves of them. It is not turned if its field would then not fit the panel.
    Complex shift_left_px;
    Complex warp_left;  ///< stretch + i·rotation

    Response response() const;
};

/// The changes, the results, and what they mean in plain words.
Calibration report_findings(const Findings& findings, int scan_size);

}  // namespace ghostphase
