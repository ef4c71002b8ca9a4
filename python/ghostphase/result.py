"""A reconstructed picture."""

import io
import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import InputError

SUMMARY_FORMAT = 1


@dataclass(repr=False, eq=False)
class Result:
    """Row 0 is on top. What the counts cannot give, such as the phase under `cos`, is None."""

    field: NDArray[np.complex128]
    summary: dict[str, Any]
    phase: NDArray[np.float64] | None = None
    amplitude: NDArray[np.float64] | None = None
    phase_sigma: NDArray[np.float64] | None = None
    cos: NDArray[np.float64] | None = None
    sin: NDArray[np.float64] | None = None
    png: bytes | None = None

    def __repr__(self) -> str:
        height, width = self.field.shape
        error_rad = self.summary.get("estimated_error_rad")
        error = "" if error_rad is None else f", estimated error {error_rad:.2g} rad"
        warnings = "".join(f"\nWarning: {line}" for line in self.summary.get("warnings", []))
        return f"<Result: {width} x {height}, {self.summary.get('method')}{error}>{warnings}"

    def _repr_png_(self) -> bytes | None:
        return self.png


PICTURES = ("phase", "amplitude", "phase_sigma", "cos", "sin")


def read_result(read_file: Callable[[str], bytes], place: str) -> Result:
    """From the files of a result folder, wherever that is."""
    try:
        summary = json.loads(read_file("summary.json"))
        if summary["format_version"] > SUMMARY_FORMAT:
            raise InputError("its format is newer than this package. Update ghostphase")
        names = ["field", *(name for name in PICTURES if name in summary["pictures"])]
        arrays = {name: np.load(io.BytesIO(read_file(f"{name}.npy"))) for name in names}
        png = read_file("phase.png" if "phase" in arrays else "cos.png")
    except (OSError, ValueError, KeyError, EOFError) as error:
        raise InputError(f"{place}: the result cannot be read: {error}.") from None
    return Result(summary=summary, png=png, **arrays)


def read_live_result(reply: bytes, png: bytes) -> Result:
    """From a line of JSON, and the arrays that it names."""
    stream = io.BytesIO(reply)
    summary = json.loads(stream.readline())
    arrays = {name: np.load(stream) for name in summary.pop("arrays")}
    known = {name: arrays[name] for name in ("field", *PICTURES) if name in arrays}
    return Result(summary=summary, png=png, **known)
