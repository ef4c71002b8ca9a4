#!/usr/bin/env python3
"""A bridge counter for a National Instruments board, through the package nidaqmx.

The board counts edges only, so the pairs must come from an AND gate. One counter makes the gate,
and the others count only while it is high: pairs and both singles take four counters.
Written from the maker's headers, and tried only against a stand-in for that package.
"""

import argparse
import contextlib
import json
import sys
from typing import Any

import nidaqmx
from nidaqmx.constants import Level, TriggerType


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--device", default="Dev1")
    parser.add_argument("--coincidences", default="PFI0", help="the pin of the AND gate")
    parser.add_argument("--singles-a", help="the pin of detector A, such as PFI1 (default: none)")
    parser.add_argument("--singles-b")
    return parser.parse_args()


def add_counter(task: Any, device: str, counter: int, pin: str) -> None:
    channel = task.ci_channels.add_ci_count_edges_chan(f"{device}/ctr{counter}")
    channel.ci_count_edges_term = f"/{device}/{pin}"
    pause = task.triggers.pause_trigger
    pause.trig_type = TriggerType.DIGITAL_LEVEL
    pause.dig_lvl_src = f"/{device}/Ctr0InternalOutput"
    pause.dig_lvl_when = Level.LOW


def count(gate: Any, pulse: Any, counters: dict[str, Any], dwell_s: float) -> dict[str, float]:
    pulse.co_pulse_high_time = dwell_s
    for task in counters.values():
        task.start()  # from 0, and paused until the pulse
    gate.start()
    gate.wait_until_done(timeout=dwell_s + 5)
    counts = {name: task.read() for name, task in counters.items()}
    for task in (gate, *counters.values()):
        task.stop()
    return counts | {"dwell_s": pulse.co_pulse_high_time}  # as the board has rounded it


def main() -> None:
    options = parse_arguments()
    with contextlib.ExitStack() as tasks:
        gate = tasks.enter_context(nidaqmx.Task())
        pulse = gate.co_channels.add_co_pulse_chan_time(
            f"{options.device}/ctr0", idle_state=Level.LOW, low_time=1e-6, high_time=0.1
        )
        counters: dict[str, Any] = {}
        for name in ("coincidences", "singles_a", "singles_b"):
            if pin := getattr(options, name):
                counters[name] = tasks.enter_context(nidaqmx.Task())
                add_counter(counters[name], options.device, len(counters), pin)
        for request in sys.stdin:
            counts = count(gate, pulse, counters, json.loads(request)["dwell_s"])
            print(json.dumps(counts), flush=True)


if __name__ == "__main__":
    main()
