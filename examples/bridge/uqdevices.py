#!/usr/bin/env python3
"""A bridge counter for a UQDevices Logic16, through the third-party package logicallyUQD.

Written from that package's source, and tried only against a stand-in for it. Not confirmed: that
the unit's window is the longest time between two clicks, in ticks. The package cannot read the
unit's error flags, so an overflow goes unnoticed.
"""

import argparse
import json
import sys
import time
from typing import Any

from logicallyUQD import LogicMode, UQDLogic16

TIME_COUNTER_S = 5e-9
LONGEST_SNAPSHOT_S = 5.0  # its 32 bits would wrap after twice as long


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--device", type=int, default=1)
    parser.add_argument("--channel-a", type=int, default=1)
    parser.add_argument("--channel-b", type=int, default=2)
    parser.add_argument("--window-ps", type=float, default=2000, help="the full width")
    parser.add_argument("--delay-ps", type=float, default=0, help="of B after A")
    parser.add_argument("--threshold-v", type=float, default=0.5, help="for positive pulses")
    return parser.parse_args()


def count(logic: Any, patterns: dict[str, int], dwell_s: float) -> dict[str, float]:
    """The unit counts from one snapshot to the next, and says how long that was."""
    counts: dict[str, float] = dict.fromkeys([*patterns, "dwell_s"], 0)
    logic.read_logic()  # drops what came before this gate
    while dwell_s > 0:
        time.sleep(min(dwell_s, LONGEST_SNAPSHOT_S))
        dwell_s -= LONGEST_SNAPSHOT_S
        logic.read_logic()
        counts["dwell_s"] += logic.get_time_counter() * TIME_COUNTER_S
        for name, pattern in patterns.items():
            counts[name] += logic.calc_count_pos(pattern)
    return counts


def main() -> None:
    options = parse_arguments()
    unit = UQDLogic16(device_id=options.device)
    tick_ps = unit.resolution if unit.resolution > 1 else unit.resolution * 1e12
    for channel in (options.channel_a, options.channel_b):
        unit.input_threshold = (channel, options.threshold_v)
    logic = LogicMode(unit)
    logic.set_window_width(max(1, round(options.window_ps / 2 / tick_ps)))
    # Only the earlier input can be held back.
    logic.set_delay(options.channel_a, max(0, round(options.delay_ps / tick_ps)))
    logic.set_delay(options.channel_b, max(0, round(-options.delay_ps / tick_ps)))
    a, b = 1 << options.channel_a - 1, 1 << options.channel_b - 1
    patterns = {"coincidences": a | b, "singles_a": a, "singles_b": b}
    for request in sys.stdin:
        print(json.dumps(count(logic, patterns, json.loads(request)["dwell_s"])), flush=True)


if __name__ == "__main__":
    main()
