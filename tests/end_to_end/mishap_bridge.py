"""A counter that sees the pixels of two small SLM screens, with shot noise and one mishap.

Arguments: Xvfb's frame buffer; the desktop columns at which the screens start; the mishap; and the
first gate that it spoils and the first that it no longer does.
"""

import json
import sys

import numpy as np

from monitors import map_desktop

SIZE, FIELD, PERIOD, RATE_HZ = (320, 240), 128, 8, 2e5


def first_order(desktop, screen_left):
    left, top = (SIZE[0] - FIELD) // 2, (SIZE[1] - FIELD) // 2
    grey = desktop[top : top + FIELD : PERIOD, screen_left + left : screen_left + left + FIELD, 1]
    light = np.exp(2j * np.pi * (grey / 256 - (left + np.arange(FIELD)) / PERIOD))
    return light.reshape(len(light), -1, PERIOD).mean(axis=2)


def main():
    desktop = map_desktop(sys.argv[1])
    mishap, first, end = sys.argv[4], int(sys.argv[5]), int(sys.argv[6])
    random = np.random.default_rng(1)
    before = None
    for gate, line in enumerate(sys.stdin):
        spoils = mishap if first <= gate < end else ""
        a, b = (first_order(desktop, int(left)) for left in sys.argv[2:4])
        a = np.ones_like(a) if spoils == "dead-slm-a" else a
        pairs = 0 if spoils == "no-pairs" else abs(np.mean(a * b)) ** 2
        rates = np.array([pairs + 0.002, 20 * np.mean(abs(a) ** 2), 20 * np.mean(abs(b) ** 2)])
        light = 0 if spoils == "dark" else RATE_HZ
        seen = random.poisson((light * rates + [0, 200, 200]) * json.loads(line)["dwell_s"])
        told = before if spoils == "lag" and before is not None else seen
        before = seen
        names = "coincidences", "singles_a", "singles_b"
        print(json.dumps(dict(zip(names, told.tolist()))), flush=True)


if __name__ == "__main__":
    main()
