#!/usr/bin/env python3
"""A bridge display for the panels of slmsuite: Meadowlark, Santec, Hamamatsu and Holoeye.

    slmsuite_slm.py meadowlark wav_um=0.81 lut_path=slm1234_at810.lut

The first word is the maker. Each NAME=VALUE goes to that class of slmsuite, as JSON or else as
text. Levels reach the panel unchanged: ghostphase has applied its own correction and phase table.
"""

import importlib
import json
import os
import sys
from typing import Any, BinaryIO

import numpy as np

CLASSES = {
    "meadowlark": "Meadowlark",
    "santec": "Santec",
    "hamamatsu": "Hamamatsu",
    "holoeye": "Holoeye",
    "simulated": "SimulatedSLM",
}


def read_keywords(words: list[str]) -> dict[str, Any]:
    keywords = {}
    for word in words:
        name, _, text = word.partition("=")
        try:
            keywords[name] = json.loads(text)
        except ValueError:
            keywords[name] = text
    return keywords


def open_slm(maker: str, keywords: dict[str, Any]) -> Any:
    # Left to its defaults, slmsuite retunes a Santec to 1 µm, and gives a Meadowlark any table.
    for needed in ["wav_um"] + (["lut_path"] if maker == "meadowlark" else []):
        if needed not in keywords:
            sys.exit(f"Add {needed}=… to the command.")
    module = importlib.import_module(f"slmsuite.hardware.slms.{maker}")
    return getattr(module, CLASSES[maker])(**keywords)


def show(slm: Any, levels: Any, bits: int) -> None:
    # slmsuite would crop a larger frame without a word.
    if levels.shape != tuple(slm.shape):
        raise ValueError(f"set size_px to the panel's, [{slm.shape[1]}, {slm.shape[0]}]")
    if bits > slm.bitdepth:
        raise ValueError(f"the panel has {slm.bitdepth} bits, not {bits}: change pixel_format")
    frame = levels.astype(slm.display.dtype) << (slm.bitdepth - bits)
    (slm.set_phase if hasattr(slm, "set_phase") else slm.write)(frame)


def serve(slm: Any, requests: BinaryIO, answers: BinaryIO) -> None:
    while line := requests.readline():
        header = json.loads(line)
        shape = (header["height"], header["width"])
        kind = np.dtype("<u2" if header["bits"] > 8 else "u1")
        data = requests.read(shape[0] * shape[1] * kind.itemsize)
        answer = {}
        try:
            show(slm, np.frombuffer(data, kind).reshape(shape), header["bits"])
        except Exception as error:
            answer["error"] = str(error)
        answers.write(json.dumps(answer).encode() + b"\n")
        answers.flush()


def main() -> None:
    if len(sys.argv) < 2 or sys.argv[1] not in CLASSES:
        sys.exit(f"The first argument must be one of: {', '.join(CLASSES)}.")
    # slmsuite and the makers' libraries print as they go, and that must not pass for an answer.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    slm = open_slm(sys.argv[1], read_keywords(sys.argv[2:]))
    try:
        serve(slm, sys.stdin.buffer, answers)
    finally:
        slm.close()


if __name__ == "__main__":
    main()
