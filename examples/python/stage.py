"""Steps a sample across the beam, with a scan at each place."""

from pathlib import Path

import numpy as np

import ghostphase as gp

SIZE = 16
FIELD_MM = 1.0


class StandInStage:
    """Moves a simulated sample, a strip of 1 rad. Put your stage's own library in its place."""

    def __init__(self, lab: gp.Lab) -> None:
        self.lab = lab

    def move_to(self, x_mm: float) -> None:
        columns_mm = ((np.arange(SIZE) + 0.5) / SIZE - 0.5) * FIELD_MM
        strip = np.tile(abs(columns_mm - x_mm) < 0.125, (SIZE, 1)) * 1.0
        self.lab.set({"bench.simulator.sample": strip})


with gp.launch(data=Path("stage")) as lab:  # gp.launch("lab.json", ...) for a real bench
    stage = StandInStage(lab)
    for x_mm in -0.25, 0.0, 0.25:
        stage.move_to(x_mm)
        notes = f"The stage is at {x_mm} mm."
        scan = lab.scan(f"x={x_mm}", notes=notes, object="sample", size=SIZE, dwell_s=10)
        profile = np.angle(scan.wait().field.sum(axis=0))
        centre_px = np.flatnonzero(profile > profile.min() + 0.5).mean() + 0.5
        print(f"stage {x_mm:+.3f} mm: strip at {(centre_px / SIZE - 0.5) * FIELD_MM:+.3f} mm")
