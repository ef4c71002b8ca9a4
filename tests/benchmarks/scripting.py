"""What the server adds to a measurement, and a bridge display beside a bare pipe."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import ghostphase as gp

WIDTH, HEIGHT = 1920, 1080
# Notes when each frame has arrived. From one to the next is a whole turn, with the answer.
SINK = f"""
import sys, time
frame = bytearray({WIDTH * HEIGHT})
with open(sys.argv[1], "w") as times:
    while sys.stdin.buffer.readline():
        sys.stdin.buffer.readinto(frame)
        print(time.perf_counter(), file=times, flush=True)
        print("{{}}", flush=True)
"""


def median_ms(times_s):
    return 1e3 * statistics.median(times_s)


def measurement_ms(lab, size):
    """The simulated gate takes no real time, so all of this is added. Both patterns are new."""
    patterns = np.exp(6j * np.random.default_rng(1).random((500, 2, size, size)))
    times_s = []
    for a, b in patterns:
        start = time.perf_counter()
        lab.measure(a, b)
        times_s.append(time.perf_counter() - start)
    return median_ms(times_s)


def bare_pipe_ms(sink):
    script = subprocess.Popen(sink, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
    frame = os.urandom(WIDTH * HEIGHT)
    for _ in range(500):
        script.stdin.write(b"{}\n")
        script.stdin.write(frame)
        script.stdout.readline()
    script.communicate()
    return median_ms(np.diff(np.loadtxt(sink[-1])))


def bridge_ms(lab, sink):
    """A simulated scan flat out, so this also holds the drawing of each frame, and its row."""
    lab.scan(size=16).wait(progress=False)
    return median_ms(np.diff(np.loadtxt(sink[-1])))


with tempfile.TemporaryDirectory() as folder:
    with gp.launch(data=folder) as lab:
        small_ms, full_ms = measurement_ms(lab, 1), measurement_ms(lab, 64)
    print(f"lab.measure adds {full_ms:.2f} ms at 64 x 64, {full_ms / small_ms:.1f} x that at 1 x 1")

    sink = [sys.executable, "-c", SINK, str(Path(folder) / "times.txt")]
    display = {"display": "bridge", "command": sink, "size_px": [WIDTH, HEIGHT]}
    with gp.launch(settings={"bench.slm_b": display}, data=folder) as lab:
        ours_ms = bridge_ms(lab, sink)
    bare_ms = bare_pipe_ms(sink)
    print(f"A turn with a bridge takes {ours_ms:.2f} ms, {ours_ms / bare_ms:.2f} x a bare pipe")
