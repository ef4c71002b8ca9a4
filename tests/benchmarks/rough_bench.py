#!/usr/bin/python3
"""The phase error on a rough bench, with its response, against a flawless bench that is as dim.

`simulated` is config/benches/rough.json at 32 x 32. `other` is other_bench.py at 16 x 16, behind
monitors and the bridge. Each bench is calibrated once, and each scan has its own seed.
"""

import argparse
import contextlib
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "end_to_end"))
from held_out import held_out_objects, object_settings  # noqa: E402
from monitors import Monitors  # noqa: E402
from program import ROOT, counts, grid, report, run  # noqa: E402

Settings = dict[str, Any]
# The options for a seed, and for the open rate of a flawless bench or None for the rough one.
BenchOptions = Callable[[int, float | None], dict[str, Any]]


def rough_objects(size: int) -> dict[str, tuple[np.ndarray, np.ndarray]]:
    x, y, _, _ = grid(size)
    bars = (x > -0.2) & ((abs(y - 0.44) < 0.12) & (x < 0.45) | (abs(y) < 0.1) & (x < 0.25))
    letter = np.where(bars, 2.2, (abs(x + 0.3) < 0.13) & (abs(y) < 0.55))
    bumps = 2 * np.exp(-((x - 0.25) ** 2 + (y - 0.2) ** 2) / 0.06)
    bumps -= 1.5 * np.exp(-((x + 0.3) ** 2 + (y + 0.2) ** 2) / 0.1)
    clear = np.ones_like(x)
    return held_out_objects(size) | {"two-phase-letter": (letter, clear), "bumps": (bumps, clear)}


def simulated(seed: int, flawless_hz: float | None) -> dict[str, Any]:
    settings: Settings = {"bench.simulator.seed": seed, "bench.settle_s": 0.004}
    if flawless_hz:
        source = {"rate_hz": flawless_hz, "background_hz": 0, "accidentals_window_ps": 2500}
        settings |= {f"bench.simulator.{key}": value for key, value in source.items()}
    return {"settings": settings}


@contextlib.contextmanager
def other(folder: Path) -> Iterator[BenchOptions]:
    with Monitors(folder, size=(288, 288), desk_width=64) as monitors:

        def options(seed: int, flawless_hz: float | None) -> dict[str, Any]:
            script = [sys.executable, "-B", Path(__file__).resolve().with_name("other_bench.py")]
            words = [monitors.file, 64, 64 + 288, seed, flawless_hz or "rough"]
            counter = {"driver": "bridge", "command": list(map(str, script + words))}
            settings = {"bench.counter": counter | {"window_ps": 2500}, "bench.settle_s": 0.004}
            settings |= {f"bench.slm_{arm}.field_px": 256 for arm in "ab"}
            return {"settings": monitors.settings | settings, "env": monitors.env}

        yield options


def rough_rows(
    seeds: int = 5,
    objects: tuple[str, ...] = ("two-phase-letter", "bumps", "spiral-flower"),
    budgets_s: tuple[float, ...] = (300, 3000),
    bench: str = "simulated",
    uncalibrated: bool = False,
) -> Iterator[dict[str, Any]]:
    """For each budget and object, the mean errors in rad, their ratio, and the mean estimate."""
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        is_own = bench == "simulated"
        options = simulated if is_own else stack.enter_context(other(folder))
        size = 32 if is_own else 16
        given = ["--bench", ROOT / "config/benches/rough.json"] if is_own else []
        calibrated = ["--bench", folder / "bench.json"]
        run("calibrate", "response", *given, "--out", calibrated[1], **options(0, None))

        def scan(files: list[Any], seed: int, rate_hz: float | None, recipe: Settings) -> Any:
            chosen = options(seed, rate_hz)
            chosen["settings"] |= recipe
            return report("scan", *files, "--out", tempfile.mkdtemp(dir=folder), **chosen)

        blank = {"scan.size": 2, "scan.object": "blank", "scan.dwell_s": 5}
        first = counts(scan(calibrated, 0, None, blank)["session"])[0]
        open_hz = float(first["coincidences"] - first["accidentals"]) / 5
        pictures = rough_objects(size)
        for budget_s in budgets_s:
            for name in objects:
                recipe = {
                    "scan.protocol": "efficient",
                    "scan.budget_s": budget_s,
                    "scan.size": size,
                }
                recipe["scan.object"] = name
                if name in pictures:
                    recipe |= object_settings(folder, name, *pictures[name])
                kinds = {"flawless": ([], open_hz), "rough": (calibrated, None)}
                kinds |= {"uncalibrated": (given, None)} if uncalibrated else {}
                row: dict[str, Any] = {"budget_s": budget_s, "object": name}
                for kind, (files, rate_hz) in kinds.items():
                    scans = [scan(files, seed + 1, rate_hz, recipe) for seed in range(seeds)]
                    row[kind] = np.mean([found["phase_error_rad"] for found in scans])
                    row[f"{kind} estimate"] = np.mean(
                        [found["estimated_error_rad"] for found in scans]
                    )
                yield row | {"ratio": row["rough"] / row["flawless"]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bench", nargs="?", default="simulated", choices=["simulated", "other"])
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument(
        "--objects", nargs="+", default=["two-phase-letter", "bumps", "spiral-flower"]
    )
    parser.add_argument("--budgets-s", nargs="+", type=float, default=[300, 3000])
    parser.add_argument("--uncalibrated", action="store_true", help="also scan with no response")
    given = parser.parse_args()
    print("| Time | Object | Flawless | No response | Response (estimate) | Ratio |")
    print("|---|---|---|---|---|---|")
    for row in rough_rows(
        given.seeds, given.objects, given.budgets_s, given.bench, given.uncalibrated
    ):
        without = f"{row['uncalibrated']:.3f}" if given.uncalibrated else ""
        print(
            f"| {row['budget_s']:g} s | `{row['object']}` | {row['flawless']:.3f} | {without} | "
            f"{row['rough']:.3f} ({row['rough estimate']:.3f}) | {row['ratio']:.2f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
