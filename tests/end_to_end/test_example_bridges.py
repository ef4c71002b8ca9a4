"""The example bridges, each against a stand-in for its maker's package."""

import json
import subprocess
import sys

import pytest
from program import ROOT, environment

NIDAQMX = """
from types import SimpleNamespace as Space
RATES = {"/Dev2/PFI0": 100, "/Dev2/PFI1": 3000}
tasks = []

class Pulse:
    def __setattr__(self, name, value): self.__dict__[name] = round(value, 3)  # a coarse timebase

class Task:
    def __init__(self):
        self.ci_channels = self.co_channels = self
        self.triggers, self.running, self.pulse = Space(pause_trigger=Space()), False, None
        tasks.append(self)
    def __enter__(self): return self
    def __exit__(self, *error): pass
    def reserve(self, counter):
        assert all(getattr(task, "counter", "") != counter for task in tasks)
        self.counter = counter
    def add_co_pulse_chan_time(self, counter, idle_state, low_time, high_time):
        self.reserve(counter)
        self.pulse = Pulse()
        return self.pulse
    def add_ci_count_edges_chan(self, counter):
        self.reserve(counter)
        self.channel = Space()
        return self.channel
    def start(self):
        assert not self.running
        self.running, self.open_s = True, 0
    def wait_until_done(self, timeout):
        assert timeout > self.pulse.co_pulse_high_time
        output = f"/Dev2/Ctr{self.counter[-1]}InternalOutput"
        for task in tasks:
            pause = vars(task.triggers.pause_trigger)
            gated = pause == {"trig_type": "level", "dig_lvl_src": output, "dig_lvl_when": "low"}
            task.open_s = task.running * (self.pulse.co_pulse_high_time if gated else 99)
    def read(self): return round(RATES[self.channel.ci_count_edges_term] * self.open_s)
    def stop(self): self.running = False
"""
NIDAQMX_CONSTANTS = "class Level: LOW = 'low'\nclass TriggerType: DIGITAL_LEVEL = 'level'\n"

LOGIC16 = """
import time
clock = [50.0]
time.sleep = lambda seconds: clock.append(clock[-1] + seconds + 0.01)

class UQDLogic16:
    resolution = 78.125e-12
    def __init__(self, device_id): pass

class LogicMode:
    def __init__(self, unit): self.delays, self.read_s = {}, 0
    def set_window_width(self, ticks): self.reach = ticks * 78.125
    def set_delay(self, channel, ticks):
        assert ticks >= 0
        self.delays[channel] = ticks * 78.125
    def read_logic(self): self.span_s, self.read_s = clock[-1] - self.read_s, clock[-1]
    def get_time_counter(self): return round(self.span_s / 5e-9) % 2**31
    def calc_count_pos(self, pattern):
        # The partner reaches input 3 earlier by 5000 ps, with a spread of 900 ps.
        meet = abs(self.delays[3] - self.delays[1] - 5000) + 900 <= self.reach < 1800
        return round(self.span_s * {1: 3000, 4: 2000, 5: 100 * meet}[pattern])
"""


def answers(script, folder, *options, gates):
    done = subprocess.run(
        [sys.executable, "-S", ROOT / "examples/bridge" / script, *options],
        input="".join(json.dumps({"dwell_s": gate}) + "\n" for gate in gates),
        env=environment(PYTHONPATH=str(folder)),
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return list(map(json.loads, done.stdout.splitlines()))


def test_the_nidaqmx_bridge_gates_each_counter_and_gives_the_true_gate(tmp_path):
    (tmp_path / "nidaqmx").mkdir()
    (tmp_path / "nidaqmx/__init__.py").write_text(NIDAQMX)
    (tmp_path / "nidaqmx/constants.py").write_text(NIDAQMX_CONSTANTS)
    options = "--device", "Dev2", "--singles-a", "PFI1"
    assert answers("nidaqmx_counters.py", tmp_path, *options, gates=[0.5004, 2]) == [
        {"coincidences": 50, "singles_a": 1500, "dwell_s": 0.5},
        {"coincidences": 200, "singles_a": 6000, "dwell_s": 2},
    ]


def test_the_uqdevices_bridge_drops_old_counts_and_outlasts_the_time_counter(tmp_path):
    (tmp_path / "logicallyUQD.py").write_text(LOGIC16)
    options = "--channel-b", "3", "--delay-ps=-5000"
    short, long = answers("uqdevices.py", tmp_path, *options, gates=[0.5, 30])
    assert short == pytest.approx(
        {"coincidences": 51, "singles_a": 1530, "singles_b": 1020, "dwell_s": 0.51}
    )
    assert (long["coincidences"], long["dwell_s"]) == pytest.approx((3006, 30.06))
