"""A bridge counter for a rough bench that shares no formula with the simulator.

It sees only the pixels of two screens. The panels' crosstalk is exponential and lopsided, their
phase bends, the pairs' correlation has a wide skirt, and light is followed pixel by pixel.

Arguments: Xvfb's frame buffer, the desktop column of each screen, a seed, and `rough` or the open
rate of a flawless bench.
"""

import json
import sys
from pathlib import Path

import numpy as np
from scipy import ndimage

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "end_to_end"))
from monitors import map_desktop  # noqa: E402

SCREEN, FIELD, PERIOD, SETTLE_S = 288, 256, 8, 0.004
ACROSS = ((np.arange(SCREEN) + 0.5 - SCREEN / 2) / (FIELD / 2)).astype(np.float32)
X, Y = np.meshgrid(ACROSS, -ACROSS)
BEAM = (
    np.exp(-(X**2 + Y**2) / 0.9**2)
    / np.sum(np.exp(-ACROSS[abs(ACROSS) < 1] ** 2 / 0.81)) ** 2
)
GRATING = (2 * np.pi * np.arange(SCREEN) / PERIOD).astype(np.float32)


class Panel:
    def __init__(self, desktop: np.ndarray, left: str, is_rough: bool) -> None:
        self.pixels = desktop[:SCREEN, int(left) : int(left) + SCREEN, 1]
        self.is_rough = is_rough
        self.greys = [np.zeros((SCREEN, SCREEN), np.uint8)] * 2
        self.light = np.zeros((SCREEN, SCREEN), np.complex64)

    def look(self) -> bool:
        """Returns whether the light has changed."""
        greys = [np.array(self.pixels), self.greys[0]]
        if all(map(np.array_equal, greys, self.greys)):
            return False
        self.greys = greys
        turns = np.arange(256, dtype=np.float32) / 256
        phase = 2 * np.pi * turns[greys[0]]
        if self.is_rough:
            table = 2 * np.pi * 0.96 * turns**1.08
            phase = 0.955 * table[greys[0]] + 0.045 * table[greys[1]]
            phase = ndimage.convolve1d(phase, [0.01, 0.04, 0.13, 0.58, 0.17, 0.055, 0.015], 1)
            phase = ndimage.convolve1d(phase, [0.01, 0.03, 0.12, 0.68, 0.12, 0.03, 0.01], 0)
        self.light = np.cos(phase - GRATING) + 1j * np.sin(phase - GRATING)
        return True

    def power(self) -> float:
        periods = self.light[::3].reshape(SCREEN // 3, -1, PERIOD).mean(axis=2)
        return float(3 * PERIOD * np.sum(BEAM[::3, PERIOD // 2 :: PERIOD] * abs(periods) ** 2))


def carried_to_b(light: np.ndarray, is_rough: bool) -> np.ndarray:
    if not is_rough:
        return BEAM * light.reshape(SCREEN, -1, PERIOD).mean(axis=2).repeat(PERIOD, axis=1)
    light = light * np.exp(1j * (0.9 * (X**2 + Y**2) + 1.1 * X * Y + 0.3 * X**3))
    frequency = 2 * np.pi * np.fft.fftfreq(SCREEN)
    squares = frequency**2 + frequency[:, None] ** 2
    transfer = 0.8 * np.exp(-squares * 4.5**2 / 2) + 0.2 * np.exp(-squares * 9**2 / 2)
    light = np.fft.ifft2(np.fft.fft2(light) * transfer)
    return BEAM * ndimage.shift(
        ndimage.rotate(light, -2.2, reshape=False, order=1), (1, -2), order=0
    )


def main() -> None:
    desktop, left_a, left_b, seed, kind = sys.argv[1:]
    is_rough = kind == "rough"
    rate_hz = 1e4 if is_rough else float(kind)
    a, b = (Panel(map_desktop(desktop), left, is_rough) for left in (left_a, left_b))
    random = np.random.default_rng(int(seed))
    partner, walk = 0 * BEAM, 0.0
    for line in sys.stdin:
        dwell_s = json.loads(line)["dwell_s"]
        if a.look():
            partner = carried_to_b(a.light, is_rough)
        b.look()
        walk += 0.13 * np.sqrt((dwell_s + SETTLE_S) / 1000) * random.normal()
        gain = np.exp(walk + 0.025 * random.normal()) if is_rough else 1
        singles_hz = [20 * rate_hz * panel.power() + 200 for panel in (a, b)]
        pairs_hz = gain * rate_hz * abs(np.sum(partner * b.light)) ** 2
        rates_hz = [pairs_hz + singles_hz[0] * singles_hz[1] * 2.5e-9, *singles_hz]
        counts = random.poisson(dwell_s * np.array(rates_hz)).tolist()
        print(json.dumps(dict(zip(["coincidences", "singles_a", "singles_b"], counts))), flush=True)


if __name__ == "__main__":
    main()
