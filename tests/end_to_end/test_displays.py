"""The contract that every display keeps, and what is particular to the bridge.

A new display adds a rig to RIGS. Like `Monitors`, it has `settings`, `video` and `start`.
"""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from frames import hologram
from monitors import Monitors, wait_for
from program import ROOT, counts, environment, run
from test_monitors import SIZE, HeldScan


class MonitorRig(Monitors):
    def __init__(self, folder):
        super().__init__(folder, SIZE, desk_width=401)

    def lose(self, name):
        self.unplug(name)

    def mend(self, name):
        self.plug(name)


class BridgeRig:
    def __init__(self, folder):
        self.folder = folder
        self.processes = []
        script = str(Path(__file__).with_name("panel_bridge.py"))
        self.settings = {
            f"bench.slm_{arm}": {
                "display": "bridge",
                "command": [sys.executable, script, str(folder / f"slm-{arm}.npy")],
                "size_px": SIZE,
            }
            for arm in "ab"
        }

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self.processes:
            process.terminate()
            process.wait()

    def start(self, *words, env=None, **options):
        self.processes.append(subprocess.Popen(words, env=environment(), **options))
        return self.processes[-1]

    def video(self, name):
        return np.dstack(3 * [np.load(self.folder / f"{name}.npy")])

    def pids(self, name):
        return [int(pid) for pid in (self.folder / f"{name}.pids").read_text().split()]

    def lose(self, name):
        pid = self.pids(name)[-1]
        os.kill(pid, signal.SIGKILL)
        wait_for(lambda: "zombie" in Path(f"/proc/{pid}/status").read_text())

    def mend(self, name):
        pass


RIGS = {"monitor": MonitorRig, "bridge": BridgeRig}


@pytest.fixture(params=RIGS)
def rig(request, tmp_path):
    with RIGS[request.param](tmp_path) as started:
        yield started


@pytest.fixture
def bridges(tmp_path):
    with BridgeRig(tmp_path) as started:
        yield started


def test_every_display_has_a_rig():
    schema = json.loads((ROOT / "config/schemas/bench.schema.json").read_text())
    names = schema["properties"]["slm_a"]["properties"]["display"]["enum"]
    assert set(names) == {"simulated", *RIGS}


def test_each_gate_sees_its_own_whole_frame(rig, tmp_path):
    scan = HeldScan(rig, tmp_path)
    scan.measure(range(4))
    scan.finish()


def test_a_gate_during_which_the_panel_was_lost_is_taken_again(rig, tmp_path):
    scan = HeldScan(rig, tmp_path)
    scan.measure([0])
    scan.open_gate(1)
    rig.lose("slm-a")
    scan.close_gate(999)
    wait_for(lambda: "Paused by a fault" in scan.log())
    rig.mend("slm-a")
    scan.measure([1, 2, 3])
    scan.finish()


def test_a_second_program_cannot_have_the_panel(rig, tmp_path):
    scan = HeldScan(rig, tmp_path)
    scan.open_gate(0)
    settings = rig.settings | {"bench.slm_b.field_px": 128, "scan.size": 2}
    env = getattr(rig, "env", None)
    refusal = run("hologram", "--slm", "b", "--show", settings=settings, env=env, status=1).stderr
    assert f"process {scan.process.pid}" in refusal
    scan.check_screens(0)


@pytest.mark.parametrize(
    "mishap, message",
    [
        ("dies", "The USB cable is out."),
        ("hangs", "did not answer a frame"),
        ("errs", "too hot"),
        ("babbles", "printed 'OK'"),
        ("repeats", "exactly one line"),
    ],
)
def test_a_scripts_mishap_is_a_fault_and_no_gate_opens_under_it(bridges, tmp_path, mishap, message):
    scan = HeldScan(bridges, tmp_path, {"bench.slm_b.timeout_s": 3})
    scan.open_gate(0)
    (tmp_path / "slm-b.orders").write_text(mishap)
    scan.close_gate(100)
    scan.measure([1, 2, 3])
    assert message in scan.finish()
    assert len(bridges.pids("slm-a")) == 1


LARGER_THAN_A_PIPE = {"bench.slm_b.size_px": [1920, 1080]}


def test_a_script_that_stops_reading_is_a_fault(bridges, tmp_path):
    scan = HeldScan(bridges, tmp_path, LARGER_THAN_A_PIPE | {"bench.slm_b.timeout_s": 3})
    for index in range(4):
        scan.open_gate()
        if index == 0:
            (tmp_path / "slm-b.orders").write_text("stops reading")
        scan.close_gate(100 + index)
    assert "did not read a frame" in scan.finish()


@pytest.mark.parametrize("mishap", ["hangs", "stops reading"])
def test_stop_works_while_the_script_is_stuck(bridges, tmp_path, mishap):
    scan = HeldScan(bridges, tmp_path, LARGER_THAN_A_PIPE | {"bench.slm_b.timeout_s": 3600})
    scan.open_gate()
    (tmp_path / "slm-b.orders").write_text(mishap)
    scan.close_gate(100)
    wait_for(lambda: not (tmp_path / "slm-b.orders").exists())
    scan.process.send_signal(signal.SIGINT)
    assert scan.process.wait(60) == 130
    assert len(counts(scan.session)) == 1
    assert not Path(f"/proc/{bridges.pids('slm-b')[-1]}").exists()


def test_a_bridge_needs_its_size(bridges, tmp_path):
    settings = bridges.settings | {"bench.slm_b.size_px": None, "bench.slm_a.field_px": 128}
    assert "size_px" in run("scan", "--out", tmp_path / "s", settings=settings, status=2).stderr


def one_gate(tmp_path, slm_a):
    settings = {"bench.slm_a": {"display": "bridge"} | slm_a, "scan.size": 8, "scan.masks.count": 1}
    run("scan", "--out", tmp_path / "s", settings=settings)
    return settings


def test_a_hamamatsu_gets_its_chips_columns_and_a_santec_ten_bits(bridges, tmp_path):
    command = bridges.settings["bench.slm_a"]["command"]
    settings = one_gate(tmp_path, {"command": command, "panel": "hamamatsu-x15213"})
    assert bridges.video("slm-a").shape[:2] == (1024, 1272)
    assert np.array_equal(
        bridges.video("slm-a")[..., 0], hologram(tmp_path, "a", settings=settings)
    )

    plain = {"command": command, "panel": "santec-slm-200"}
    settings = {
        "bench.slm_a": {"display": "bridge"} | plain,
        "scan.object": "blank",
        "scan.size": 2,
    }
    run("scan", "--out", tmp_path / "t", settings=settings)
    assert list(np.load(tmp_path / "slm-a.npy")[600, 960:968]) == list(range(0, 1024, 128))


# slmsuite's interface, with its habits: it prints, and takes only frames of the panel's own type.
SLMSUITE = """
import numpy as np
class Meadowlark:
    def __init__(self, wav_um, lut_path):
        print("Constructing Blink SDK...success")
        self.shape, self.bitdepth, self.file = (250, 322), 12, lut_path
        self.display = np.zeros(self.shape, np.uint16)
    def set_phase(self, frame):
        assert frame.dtype == self.display.dtype
        np.save(self.file, frame)
    def close(self): pass
"""


def test_the_slmsuite_bridge_passes_levels_on(tmp_path, monkeypatch):
    (tmp_path / "slmsuite/hardware/slms").mkdir(parents=True)
    (tmp_path / "slmsuite/hardware/slms/meadowlark.py").write_text(SLMSUITE)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    command = [sys.executable, str(ROOT / "examples/bridge/slmsuite_slm.py"), "meadowlark"]
    command += ["wav_um=0.81", f"lut_path={tmp_path / 'shown.npy'}"]
    settings = one_gate(tmp_path, {"command": command, "size_px": SIZE, "field_px": 128})
    assert np.array_equal(
        np.load(tmp_path / "shown.npy") / 16, hologram(tmp_path, "a", settings=settings)
    )
