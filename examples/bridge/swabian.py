#!/usr/bin/env python3
"""A bridge counter for a Swabian Instruments Time Tagger, through the maker's Python package.

ghostphase has this script built in, as the driver `swabian`. Copy it to change what it does.
Written from the Time Tagger User Manual, and tried only against a stand-in for that package.
"""

import argparse
import contextlib
import importlib
import json
import sys
from types import ModuleType
from typing import Any


def import_time_tagger() -> ModuleType:
    """The package from PyPI and the one from the maker's installer have different names."""
    for name in ("Swabian.TimeTagger", "TimeTagger"):
        try:
            return importlib.import_module(name)
        except ModuleNotFoundError:
            continue
    raise ImportError(
        f"Its Python package is missing: run `{sys.executable} -m pip install Swabian-TimeTagger`, "
        "or set bench.counter.python to the Python that has it."
    )


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--serial", default="", help="or HOST:PORT (default: the first tagger)")
    parser.add_argument("--channel-a", type=int, default=1, help="negative for the falling edge")
    parser.add_argument("--channel-b", type=int, default=2)
    parser.add_argument("--window-ps", type=int, default=2000, help="the full width")
    parser.add_argument("--delay-ps", type=int, default=0, help="of B after A")
    parser.add_argument("--threshold-v", type=float, default=0.5)
    parser.add_argument("--driven", action="store_true", help=argparse.SUPPRESS)
    return parser.parse_args()


def count(tagger: Any, rates: Any, dwell_s: float, window_ps: int) -> dict[str, float | str]:
    # Tags of the settling time may still be on their way through the maker's buffers.
    tagger.sync()
    tagger.getOverflowsAndClear()
    rates.startFor(round(dwell_s * 1e12), clear=True)
    rates.waitUntilFinished()
    if tagger.getOverflowsAndClear():
        return {"error": "The Time Tagger lost tags. Lower the count rate."}
    singles_a, singles_b, coincidences = (int(total) for total in rates.getCountsTotal())
    gate_ps = rates.getCaptureDuration()
    return {
        "coincidences": coincidences,
        "singles_a": singles_a,
        "singles_b": singles_b,
        "accidentals": singles_a * singles_b * window_ps / gate_ps,
        "dwell_s": gate_ps / 1e12,
    }


def open_tagger(api: ModuleType, serial: str) -> Any:
    try:
        if ":" in serial:
            return api.createTimeTaggerNetwork(serial)
        return api.createTimeTagger(serial)
    except RuntimeError as error:
        raise RuntimeError(
            f"{str(error).strip().rstrip('.')}. Check its cable and bench.counter.port. Is the "
            "maker's own software running? Close that program."
        ) from error


def set_up(api: ModuleType, tagger: Any, options: argparse.Namespace) -> tuple[Any, Any]:
    """The virtual channel of the pairs, which must be kept alive, and the totals."""
    channels = [options.channel_a, options.channel_b]
    for channel in channels:
        tagger.setTriggerLevel(abs(channel), options.threshold_v)
    tagger.setInputDelay(options.channel_a, options.delay_ps)
    tagger.setInputDelay(options.channel_b, 0)  # a tagger on the network keeps others' settings
    # The maker's window is the longest time between the two clicks, whichever comes first.
    pairs = api.Coincidence(tagger, channels, coincidenceWindow=options.window_ps // 2)
    rates = api.Countrate(tagger, [*channels, pairs.getChannel()])
    rates.stop()
    return pairs, rates


def main() -> None:
    options = parse_arguments()
    with contextlib.ExitStack() as cleanup:
        try:
            api = import_time_tagger()
            tagger = open_tagger(api, options.serial)
            cleanup.callback(api.freeTimeTagger, tagger)
            _pairs, rates = set_up(api, tagger, options)
        except (ImportError, RuntimeError, ValueError) as error:
            if options.driven:
                print(json.dumps({"error": str(error)}), flush=True)
            sys.exit(str(error))
        if options.driven:
            print("{}", flush=True)
        for request in sys.stdin:
            counts = count(tagger, rates, json.loads(request)["dwell_s"], options.window_ps)
            if options.driven:
                counts.pop("accidentals", None)  # the driver knows whether the pump is pulsed
            print(json.dumps(counts), flush=True)


if __name__ == "__main__":
    main()
