"""The window under real clicks, on a desk monitor beside two SLM monitors."""

import json
import signal
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy import ndimage

from monitors import Monitors, map_desktop, wait_for
from program import command, counts, matrix, phase_error, run, true_phase

BUTTON, PRIMARY, REAL_BADGE = 0x2B2E35, 0x2F6DB5, 0x1B3D2A
PATIENCE_S = 180


class Desk:
    """The program on the desk monitor. Its buttons are found by their colour."""

    def __init__(self, screens, home, *arguments, settings=None):
        self.screens = screens
        self.sessions = home / "Documents/ghostphase"
        self.config = home / ".config/ghostphase"
        places = {"HOME": str(home), "XDG_CONFIG_HOME": str(home / ".config")}
        self.process = screens.start(*command(*arguments, settings=settings), env=places)
        wait_for(lambda: self.patches(PRIMARY), PATIENCE_S)

    def patches(self, colour):
        """The middles of the button-sized areas of a colour, from the top left."""
        pixels = map_desktop(self.screens.file)[:, : self.screens.left["slm-a"]]
        labels, _ = ndimage.label((pixels.view("<u4")[..., 0] & 0xFFFFFF) == colour)
        return [
            ((columns.start + columns.stop) // 2, (rows.start + rows.stop) // 2)
            for rows, columns in ndimage.find_objects(labels)
            if rows.stop - rows.start > 15 and columns.stop - columns.start > 30
        ]

    def click(self, x, y):
        self.screens.call("xdotool", "mousemove", x, y, "click", 1)

    def show_page(self, index):
        self.click(40 + 80 * index, 55)

    def outcomes(self):
        return [json.loads(f.read_text())["outcome"] for f in self.sessions.glob("*/session.json")]


@pytest.fixture
def screens(tmp_path):
    with Monitors(tmp_path) as started:
        started.start("openbox", env={"HOME": str(tmp_path)})
        wait_for(lambda: "window id" in started.call("xprop", "-root", "_NET_SUPPORTING_WM_CHECK"))
        yield started


def test_choose_the_screens_and_scan_with_the_mouse(screens, tmp_path):
    bridge = [sys.executable, "-B", Path(__file__).with_name("pixel_bridge.py"), screens.file]
    settings = {
        "bench.counter.driver": "bridge",
        "bench.counter.command": [*bridge, str(screens.left["slm-a"]), str(screens.left["slm-b"])],
        "bench.settle_s": 0,
        "scan.size": 8,
        "scan.object": "azimuthal-ring",
        "scan.protocol": "three-step",
    }
    desk = Desk(screens, tmp_path, "gui", settings=settings)
    assert desk.patches(REAL_BADGE)

    desk.show_page(0)
    wait_for(lambda: not desk.patches(PRIMARY) and len(desk.patches(BUTTON)) > 4, PATIENCE_S)
    identify_buttons = desk.patches(BUTTON)[2:4]  # after Dim and Save as
    for arm, (x, y) in zip("ab", identify_buttons):
        name = f"slm-{arm}"
        desk.click(x - 100, y)
        screens.call("xdotool", "type", name)
        screens.call("xdotool", "key", "Return")
        bench = desk.config / "default-bench.json"
        wait_for(lambda: json.loads(bench.read_text())[f"slm_{arm}"].get("screen") == name, 60)
        desk.click(x, y)
        wait_for(lambda: (screens.video(name)[::4, ::4] == 255).mean() > 0.01, PATIENCE_S)

    desk.show_page(2)
    wait_for(lambda: desk.patches(PRIMARY), PATIENCE_S)
    desk.click(*desk.patches(PRIMARY)[-1])
    wait_for(lambda: list(desk.sessions.glob("*/result/summary.json")), PATIENCE_S)

    (session,) = desk.sessions.iterdir()
    assert desk.outcomes() == ["completed"]
    assert np.unique(counts(session)["mask"]).size == 64
    phase = matrix(session / "result/phase.csv")
    assert phase_error(phase, true_phase("azimuthal-ring", 8)) < 0.03
    screens.call("xdotool", "key", "ctrl+q")
    assert desk.process.wait(PATIENCE_S) == 0


def test_a_signal_leaves_a_scan_that_the_resume_command_finishes(screens, tmp_path):
    desk = Desk(screens, tmp_path, "gui", settings={"scan.size": 16})
    desk.click(*desk.patches(PRIMARY)[-1])
    wait_for(desk.outcomes, PATIENCE_S)
    desk.process.send_signal(signal.SIGTERM)
    assert desk.process.wait(PATIENCE_S) == 130
    assert desk.outcomes() == ["stopped"]

    (session,) = desk.sessions.iterdir()
    run("resume", session, env={"XDG_CONFIG_HOME": str(tmp_path / ".config")})
    assert desk.outcomes() == ["completed"]


def test_the_holograms_stay_up_when_counting_stops(screens, tmp_path):
    desk = Desk(screens, tmp_path, "gui", settings=screens.settings)
    desk.show_page(1)
    log = desk.config / "logs/ghostphase.log"

    def scan_beside():
        settings = screens.settings | {"scan.size": 2}
        return run("scan", "--out", tmp_path / "s", settings=settings, env=screens.env, status=1)

    for times in (1, 2):
        screens.call("xdotool", "key", "F5")
        wait_for(lambda: log.read_text().count("Opened slm_b") == times, PATIENCE_S)
        wait_for(lambda: np.unique(screens.video("slm-b")[540]).size == 8, PATIENCE_S)
        grating = screens.video("slm-b")
        screens.call("xdotool", "key", "F5")
        wait_for(lambda: "Release SLMs" in scan_beside().stderr, PATIENCE_S)
        assert (screens.video("slm-b") == grating).all()


def test_refusals_need_no_screen(tmp_path):
    assert "nowhere" in run("gui", tmp_path / "nowhere", status=2).stderr
    assert "scan.size" in run("gui", settings={"scan.sise": 8}, status=2).stderr
    assert "no screen" in run("gui", status=1).stderr
