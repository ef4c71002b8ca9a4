"""The phase error with each staged mishap over that of clean scans, as means over some seeds.

Arguments: the program, and optionally the number of seeds.
"""

import json
import statistics
import subprocess
import sys
import tempfile

# Each mishap begins within a gate, 30 % into the scan, and lasts for about 30 gates.
SCANS: dict[str, tuple[dict[str, object], float, float]] = {
    "cos-sin": ({"scan.dwell_s": 2}, 315.4, 2.05),
    "efficient": ({"scan.budget_s": 150}, 45.08, 0.2),
}
PASSING = (
    "blocked-beam blocked-arm-a blocked-arm-b tripped-a tripped-b room-light zeros not-cleared "
    "frozen-counter counter-lag frozen-slm display-lag"
).split()
BRIEF = "burst-a burst-b burst-both overflow".split()
LASTING = "knock tilt".split()


def error_rad(settings: dict[str, object]) -> float | None:
    """None if the scan ends with a fault."""
    with tempfile.TemporaryDirectory() as folder:
        words = [sys.argv[1], "scan", "--json", "--out", folder]
        for key, value in settings.items():
            words += ["--set", f"{key}={json.dumps(value)}"]
        done = subprocess.run(words, capture_output=True, text=True, check=False)
    assert done.returncode in (0, 1), done.stderr
    return float(json.loads(done.stdout)["phase_error_rad"]) if done.returncode == 0 else None


def main() -> None:
    seeds = range(1, 1 + int(sys.argv[2] if sys.argv[2:] else 4))
    for protocol, (recipe, begin_s, gate_s) in SCANS.items():
        clean_rad = 1.0
        for mishap in ["none", *PASSING, *BRIEF, *LASTING]:
            settings = recipe | {
                "scan.size": 16,
                "scan.protocol": protocol,
                "bench.give_up_s": 100,
                "bench.simulator.mishap": mishap,
                "bench.simulator.mishap_at_s": begin_s,
            }
            if mishap not in LASTING:
                gates = 30 if mishap in PASSING else 0.5
                settings["bench.simulator.mishap_lasts_s"] = gates * gate_s
            runs = [error_rad(settings | {"bench.simulator.seed": seed}) for seed in seeds]
            errors = [error for error in runs if error is not None]
            mean_rad = statistics.fmean(errors) if errors else float("nan")
            clean_rad = mean_rad if mishap == "none" else clean_rad
            print(
                f"{protocol:10} {mishap:15} {mean_rad:6.3f} rad {mean_rad / clean_rad:5.2f} x clean"
                f" {len(runs) - len(errors)} faults",
                flush=True,
            )


if __name__ == "__main__":
    main()
