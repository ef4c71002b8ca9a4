#!/usr/bin/python3
"""How close the method comes to its targets: rough bench, error bars and bench time."""

import argparse
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "end_to_end"))
from bench_time import OBJECTS, OURS, built_in_error, time_to_target  # noqa: E402
from held_out import held_out_objects, object_settings  # noqa: E402
from program import grid, matrix, report, true_phase  # noqa: E402

Row = tuple[str, str, str]
BUDGETS_S = {16: (100, 20000), 32: (300, 3000), 64: (100, 1000), 128: (1000,)}


def rough_bench(seeds: int) -> Iterator[Row]:
    from rough_bench import rough_rows

    rows = list(rough_rows(seeds))
    for budget_s, target in ((300, "1.5"), (3000, "2.5")):
        ratios = [row["ratio"] for row in rows if row["budget_s"] == budget_s]
        found = f"{min(ratios):.2f} to {max(ratios):.2f}"
        yield f"Rough against flawless and as dim, {budget_s} s", found, target


def error_and_bars(settings: dict[str, Any], truth: np.ndarray) -> tuple[float, float, float]:
    """The estimate over the error, and the shares of the pixels within one and two sigma."""
    with tempfile.TemporaryDirectory() as folder:
        result = Path(folder) / "session/result"
        summary = report("scan", "--out", result.parent, settings=settings)
        lit = grid(len(truth))[2] < 0.8
        turns = np.exp(1j * (matrix(result / "phase.csv") - truth))[lit]
        sigmas = matrix(result / "phase_sigma.csv")[lit]
    misses = abs(np.angle(turns * np.conj(turns.mean())))
    ratio = (summary["estimated_error_rad"] or 0) / np.sqrt(np.mean(misses**2))
    return ratio, np.mean(misses < sigmas), np.mean(misses < 2 * sigmas)


def error_bars(seeds: int) -> Iterator[Row]:
    scans = []
    with tempfile.TemporaryDirectory() as folder:
        for size, budget_s in [(size, time) for size in BUDGETS_S for time in BUDGETS_S[size]]:
            objects = {name: (true_phase(name, size), np.ones((size, size))) for name in OBJECTS}
            for name, (phase, amplitude) in (objects | held_out_objects(size)).items():
                settings = object_settings(Path(folder), name, phase, amplitude)
                settings |= {"scan.protocol": "efficient", "scan.budget_s": budget_s}
                own = [
                    error_and_bars(settings | {"bench.simulator.seed": seed + 1}, phase)
                    for seed in range(seeds)
                ]
                ratios = " ".join(f"{scan[0]:.2f}" for scan in own)
                print(f"{size:3} {budget_s:5} s {name:14} {ratios}", file=sys.stderr)
                scans += own
    ratio, one, two = np.transpose(scans)
    within = [np.mean((ratio > 1 / factor) & (ratio < factor)) for factor in (1.5, 1.2)]
    found = f"{100 * within[0]:.0f} % ({100 * within[1]:.0f} % within 1.2) of {len(ratio)}"
    yield "Scans whose estimate is within a factor of 1.5", found, "80 %"
    lowest = f"{ratio.min():.2f}; {np.sum(ratio < 0.5)} below half"
    yield "Lowest estimate, over the true error", lowest, "0.5"
    found = f"{100 * one.mean():.0f} %, and {100 * two.mean():.0f} %"
    yield "Pixels within one and two `phase_sigma`", found, "60 to 80 %, and over 90 %"


def standard_bench(seeds: int) -> Iterator[Row]:
    budgets_s = (150, 300, 450)
    worst = [
        max(built_in_error(OURS, name, 64, budget_s, seeds) for name in OBJECTS)
        for budget_s in budgets_s
    ]
    found = f"{time_to_target(budgets_s, worst)} ({worst[1]:.3f} rad at 300 s)"
    yield "Standard bench, worst of the paper's objects, 0.25 rad", found, "300 s"
    ratios = [
        built_in_error("cos-sin, regularised", name, 64, 1000, seeds)
        / built_in_error("cos-sin, exact, best blur", name, 64, 1000, seeds)
        for name in OBJECTS
    ]
    found = ", ".join(f"{ratio:.2f}" for ratio in ratios)
    yield "`regularised` over the best blur of `exact`, `cos-sin`, 1000 s", found, "1"


def main() -> None:
    parts = {"rough": rough_bench, "errors": error_bars, "standard": standard_bench}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=parts)
    parser.add_argument("--seeds", type=int, default=5)
    given = parser.parse_args()
    rows = [row for name in parts if given.part in (None, name) for row in parts[name](given.seeds)]
    print("| | Found | Target |\n|---|---|---|")
    for row in rows:
        print("|", " | ".join(row), "|")


if __name__ == "__main__":
    main()
