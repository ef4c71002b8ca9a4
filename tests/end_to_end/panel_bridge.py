"""A bridge display that keeps its frame in a file: panel_bridge.py FILE.npy

If FILE.orders exists, it is removed, and the next frame meets the mishap that it names.
"""

import json
import os
import sys
import time
from pathlib import Path

import numpy as np

file = Path(sys.argv[1])
orders = file.with_suffix(".orders")
with open(file.with_suffix(".pids"), "a") as pids:
    print(os.getpid(), file=pids)
while line := sys.stdin.buffer.readline():
    header = json.loads(line)
    mishap = orders.read_text() if orders.exists() else ""
    orders.unlink(missing_ok=True)
    if mishap == "stops reading":
        time.sleep(3600)
    kind = np.dtype("<u2" if header["bits"] > 8 else "u1")
    data = sys.stdin.buffer.read(header["width"] * header["height"] * kind.itemsize)
    if mishap == "dies":
        sys.exit("The USB cable is out.")
    if mishap == "hangs":
        time.sleep(3600)
    if not mishap:
        np.save(file, np.frombuffer(data, kind).reshape(header["height"], header["width"]))
    answers = {"errs": '{"error": "too hot"}', "babbles": "OK", "repeats": "{}\n{}"}
    print(answers.get(mishap, "{}"), flush=True)
