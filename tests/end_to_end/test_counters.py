"""Real counter drivers through the program: `devices`, the examples, and scans on emulators."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

import numpy as np
import pytest
from monitors import Monitors, map_desktop
from pixel_bridge import first_order
from program import PROGRAM, ROOT, command, counts, environment, matrix, phase_error, report, run

BUILD = Path(PROGRAM).parents[1]
STAND_INS = {"LD_LIBRARY_PATH": f"{BUILD}/emulators:{BUILD}/emulators/qutag"}
SMALL = {"scan.size": 2, "scan.dwell_s": 0.02, "bench.settle_s": 0}
NO_MONITORS = {"bench.slm_a.display": "simulated", "bench.slm_b.display": "simulated"}
NOBODY = 65534
BENCHES = ROOT / "config/benches"

TIME_TAGGER = """
class Tagger:
    synced, overflows, delays = False, 0, {}
    def setTriggerLevel(self, channel, volts): pass
    def setInputDelay(self, channel, delay): self.delays[channel] = delay
    def sync(self): self.synced = True
    def getOverflowsAndClear(self):
        overflows, self.overflows = self.overflows, 0
        return overflows

class Coincidence:
    def __init__(self, tagger, channels, coincidenceWindow):
        # The partner reaches input 2 later by 5000 ps, with a spread of 900 ps.
        apart = 5000 + tagger.delays.get(2, 0) - tagger.delays.get(1, 0)
        tagger.meet = abs(apart) + 900 <= coincidenceWindow < 1800
    def getChannel(self): return 1000

class Countrate:
    def __init__(self, tagger, channels): self.tagger, self.channels = tagger, channels
    def stop(self): pass
    def startFor(self, duration, clear):
        self.duration, self.stale, self.tagger.synced = duration, not self.tagger.synced, False
        self.tagger.overflows = int(duration > 1e12)
    def waitUntilFinished(self): pass
    def getCaptureDuration(self): return self.duration
    def getCountsTotal(self):
        totals = {1: 3000, 2: 2000, 1000: 70 * self.tagger.meet}
        return [totals[channel] + 999 * self.stale for channel in self.channels]

def createTimeTagger(serial): return Tagger()
def freeTimeTagger(tagger): pass
"""


def scan(bench, out, settings=None, **options):
    settings = SMALL | NO_MONITORS | (settings or {})
    return run("scan", "--bench", bench, "--out", out, settings=settings, **options)


def test_devices_lists_counters_without_a_screen():
    found = report("devices", env=STAND_INS)
    assert found["screens"] == []
    listed = {(counter["driver"], counter["port"]) for counter in found["counters"]}
    assert {("picoharp", "1040042"), ("hydraharp", "1040042"), ("multiharp", "1040042")} <= listed


def test_devices_says_why_the_chosen_library_is_not_there():
    settings = {"bench.counter.driver": "multiharp", "bench.counter.library": "absent/mhlib.so"}
    assert "Install PicoQuant's MHLib" in run("devices", settings=settings).stdout


@pytest.mark.parametrize("bench", sorted(BENCHES.glob("*.json")), ids=lambda file: file.stem)
def test_every_example_bench_loads(bench):
    assert "counters" in report("devices", "--bench", bench)


@pytest.mark.parametrize(
    "driver", ["picoharp", "hydraharp", "multiharp", "picoharp-330", "timeharp-260", "qutools"]
)
def test_a_library_is_found_under_its_usual_name(driver, tmp_path):
    scan(BENCHES / f"{driver}.json", tmp_path / "s", env=STAND_INS)
    rows = counts(tmp_path / "s")
    assert np.allclose(rows["coincidences"], 200, atol=2)
    assert np.allclose(rows["singles_a"], 300, atol=2)


@pytest.mark.parametrize("bench", ["tdc1", "abacus"])
def test_a_serial_counter_works_from_its_example_bench(bench, tmp_path):
    emulator = [BUILD / "bin/emulate_counter", bench]
    with subprocess.Popen(emulator, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as device:
        port = device.stdout.readline().decode().strip()
        settings = {"bench.counter.port": port, "bench.counter.timeout_s": 60, "scan.dwell_s": 0.05}
        scan(BENCHES / f"{bench}.json", tmp_path / "s", settings)
    assert np.allclose(counts(tmp_path / "s")["coincidences"], 500, atol=1)


def test_a_denied_serial_port_names_the_remedy():
    master, slave = os.openpty()
    os.fchmod(slave, 0)
    settings = {"bench.counter.driver": "tdc1", "bench.counter.port": os.ttyname(slave)}
    with tempfile.TemporaryDirectory() as folder:
        os.chmod(folder, 0o777)
        done = subprocess.run(
            ["./ghostphase", *command("scan", "--out", f"{folder}/s", settings=settings)[1:]],
            cwd=BUILD / "bin",
            env=environment(GHOSTPHASE_LOCK_FOLDER=folder),
            user=NOBODY if os.geteuid() == 0 else None,  # root may open anything
            capture_output=True,
            text=True,
        )
    os.close(slave)
    os.close(master)
    assert done.returncode == 1
    assert "permission denied" in done.stderr and "dialout" in done.stderr


def shine_from_pixels(device, screens):
    """Answers the emulator's question before each gate with the light that the screens give."""
    desktop = map_desktop(screens.file)
    for _ in device.stdout:
        a, b = (first_order(desktop, screens.left[f"slm-{arm}"]) for arm in "ab")
        pairs_hz = 1e7 * abs(np.mean(a * b)) ** 2
        print(pairs_hz, 1e7 - pairs_hz, file=device.stdin, flush=True)


def test_three_monitors_and_an_emulated_tdc1_recover_the_object(tmp_path):
    row, column = np.indices((4, 4))
    truth = 0.4 * column - 0.15 * row**2 + 0.9 * ((row < 2) & (column > 1))
    np.savetxt(tmp_path / "object.csv", truth, delimiter=",")
    emulator = [BUILD / "bin/emulate_counter", "tdc1", "--ask"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with Monitors(tmp_path) as screens, subprocess.Popen(emulator, **pipes) as device:
        settings = screens.settings | {
            "scan.size": 4,
            "scan.object": tmp_path / "object.csv",
            "bench.counter.port": device.stdout.readline().strip(),
            "bench.counter.timeout_s": 60,
        }
        light = threading.Thread(target=shine_from_pixels, args=(device, screens))
        light.start()
        try:
            scan(BENCHES / "tdc1.json", tmp_path / "s", settings, env=screens.env)
        finally:
            device.stdin.close()
            light.join()
        listed = [screen["name"] for screen in report("devices", env=screens.env)["screens"]]
    assert {"slm-a", "slm-b"} <= set(listed)
    assert phase_error(matrix(tmp_path / "s/result/phase.csv"), truth) < 0.01


def test_a_scan_file_can_neither_start_a_command_nor_load_a_library(tmp_path):
    counter = {"driver": "bridge", "command": ["touch", str(tmp_path / "ran")], "library": "x.so"}
    for content in ({"counter": counter}, {"bench": {"counter": counter}}):
        (tmp_path / "scan.json").write_text(json.dumps(content))
        run("scan", "--scan", tmp_path / "scan.json", "--out", tmp_path / "s", status=2)
    assert not (tmp_path / "ran").exists()


def test_a_bridge_script_is_found_relative_to_its_bench_file(tmp_path):
    scan(BENCHES / "bridge.json", "s", cwd=tmp_path)
    rows = counts(tmp_path / "s")
    assert np.allclose(rows["accidentals"], rows["singles_a"] * rows["singles_b"] * 2e-9 / 0.02)


def test_ctrl_c_at_a_terminal_interrupts_a_bridge_in_a_long_gate(tmp_path):
    script = f"import time; input(); open({str(tmp_path / 'open')!r}, 'w'); time.sleep(600)"
    settings = {
        "bench.counter.driver": "bridge",
        "bench.counter.command": [sys.executable, "-c", script],
        "scan.size": 2,
        "scan.dwell_s": 600,
    }
    words = command("scan", "--out", tmp_path / "s", settings=settings)
    with subprocess.Popen(words, env=environment(), start_new_session=True) as program:
        while not (tmp_path / "open").exists():
            assert program.poll() is None
            time.sleep(0.02)
        os.killpg(program.pid, signal.SIGINT)
        assert program.wait(timeout=60) == 130
    assert len((tmp_path / "s/counts.csv").read_text().splitlines()) == 1


def test_the_swabian_bridge_syncs_halves_the_window_and_reports_overflows(tmp_path):
    (tmp_path / "TimeTagger.py").write_text(TIME_TAGGER)
    done = subprocess.run(
        [sys.executable, "-S", ROOT / "examples/bridge/swabian.py", "--delay-ps", "5000"],
        input='{"dwell_s": 0.5}\n{"dwell_s": 2}\n',
        env=environment(PYTHONPATH=str(tmp_path)),
        capture_output=True,
        text=True,
        check=True,
    )
    good, overflowed = map(json.loads, done.stdout.splitlines())
    assert good == {
        "coincidences": 70,
        "singles_a": 3000,
        "singles_b": 2000,
        "accidentals": pytest.approx(6000 * 4000 * 2e-9 * 0.5),
        "dwell_s": 0.5,
    }
    assert list(overflowed) == ["error"]
