"""How often a hidden step's height lies within its stated uncertainty, and what four sessions gain.

    sample_steps.py PROGRAM [SEEDS] [KEY=VALUE ...]
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

SIZE = 32
STEP_RAD = 1.0
AREAS = ["--area", "5,10,6,12", "--area", "17,12,6,8"]


def call(program: str, *words: object) -> dict[str, Any]:
    output = subprocess.check_output(
        [program, *map(str, words), "--json"], stderr=subprocess.DEVNULL
    )
    return dict(json.loads(output))


def phase_error(file: Path, truth: np.ndarray) -> float:
    centres = (2 * np.arange(SIZE) + 1) / SIZE - 1
    lit = np.hypot(*np.meshgrid(centres, centres)) < 0.8
    turns = np.exp(1j * (np.loadtxt(file, delimiter=",") - truth))[lit]
    return float(np.sqrt(np.mean(np.angle(turns / turns.mean()) ** 2)))


def main(program: str, seeds: int, settings: list[str], folder: Path) -> None:
    sample = np.zeros((SIZE, SIZE))
    sample[9:23, 14:26] = STEP_RAD
    np.savetxt(folder / "step.csv", sample, delimiter=",")
    settings = [f"scan.size={SIZE}", "scan.object=sample", "scan.dwell_s=0.2", *settings]
    settings.append(f"bench.simulator.sample={folder / 'step.csv'}")
    options = [word for setting in settings for word in ("--set", setting)]
    call(program, "series", "--repeats", seeds, "--out", folder, *options)
    sessions = [folder / f"{k + 1:03}" for k in range(seeds)]
    out = folder / "out"
    alone = []
    for method in ("exact", "regularised"):
        areas = []
        for session in sessions:
            summary = call(
                program, "reconstruct", session, "--method", method, *AREAS, "--out", out
            )
            areas.append(summary["areas"][1])
            alone.append(phase_error(out / "phase.csv", sample))
        misses = np.array([area["phase_rad"] - STEP_RAD for area in areas])
        sigmas = np.array([area["sigma_rad"] for area in areas])
        print(
            f"{method}: {np.mean(abs(misses) < sigmas):.0%} within; stated {sigmas.mean():.4f} rad,"
            f" found {np.sqrt(np.mean(misses**2)):.4f}, of which bias {misses.mean():+.4f}",
            flush=True,
        )
    together = []
    for first in range(0, seeds - 3, 4):
        call(program, "reconstruct", *sessions[first:][:4], "--method", "exact", "--out", out)
        together.append(phase_error(out / "phase.csv", sample))
    print(f"four sessions: {np.mean(together) / np.mean(alone[:seeds]):.2f} of one's error")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(
            sys.argv[1], int(sys.argv[2]) if len(sys.argv) > 2 else 50, sys.argv[3:], Path(scratch)
        )
