"""Bell curves and the CHSH value, from two rotated sector holograms."""

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray

import ghostphase as gp

CHARGE = 1
centres = np.linspace(-1, 1, 129)[:-1] + 1 / 128
azimuth = np.arctan2(-centres[:, None], centres)


def sectors(angle_rad: float) -> NDArray[np.float64]:
    """Projects on |+l> + |-l>, turned by that angle: sectors of phase 0 and pi."""
    return np.asarray(np.cos(CHARGE * (azimuth - angle_rad)))


with gp.launch() as lab:  # gp.launch("lab.json") for a real bench

    def pairs(a_rad: float, b_rad: float) -> float:
        return lab.measure(sectors(a_rad), sectors(b_rad), dwell_s=5).coincidences

    def correlation(a_rad: float, b_rad: float) -> float:
        turn = np.pi / 2 / CHARGE
        same = pairs(a_rad, b_rad) + pairs(a_rad + turn, b_rad + turn)
        crossed = pairs(a_rad + turn, b_rad) + pairs(a_rad, b_rad + turn)
        return (same - crossed) / (same + crossed)

    angles_rad = np.linspace(0, np.pi / CHARGE, 25)
    for a in 0, np.pi / 4 / CHARGE:
        curve = [pairs(a, b) for b in angles_rad]
        plt.plot(np.degrees(angles_rad), curve, "o-", label=f"A at {np.degrees(a):.0f}°")
    a1, b1, a2, b2 = np.arange(4) * np.pi / 8 / CHARGE
    chsh = correlation(a1, b1) - correlation(a1, b2) + correlation(a2, b1) + correlation(a2, b2)

plt.xlabel("angle of B (°)")
plt.ylabel("coincidences in 5 s")
plt.legend()
plt.savefig("bell.png")
print(f"S = {chsh:.3f}, with no accidentals subtracted; local theories allow 2")
