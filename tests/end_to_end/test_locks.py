"""Two copies of the program on one bench."""

import pytest
from program import run
from test_monitors import HeldScan, screens, small_bench  # noqa: F401


@pytest.fixture
def first(screens, tmp_path):  # noqa: F811
    scan = HeldScan(screens, tmp_path, {f"bench.slm_{arm}.window_system": "qt" for arm in "ab"})
    scan.open_gate(0)
    return scan


def test_a_second_scan_on_the_same_monitors_is_refused(first, tmp_path):
    other_home = {"XDG_CONFIG_HOME": str(tmp_path / "other")}
    env = first.screens.env | other_home | {"DISPLAY": first.screens.env["DISPLAY"] + ".0"}
    settings = small_bench(first.screens) | {"bench.slm_b.window_system": "qt"}
    refusal = run("scan", "--out", tmp_path / "second", settings=settings, env=env, status=1).stderr
    assert "Screen slm-a is in use" in refusal and f"process {first.process.pid}" in refusal
    assert not (tmp_path / "second").exists()

    first.check_screens(0)
    first.close_gate(100)
    first.measure([1, 2, 3])
    first.finish()


def test_the_counter_alone_is_held_too(first, tmp_path):
    words = first.process.args
    counter = [f"--set={word}" for word in words if word.startswith("bench.counter.")]
    refusal = run("calibrate", "delay", "--out", tmp_path / "b.json", *counter, status=1).stderr
    assert "The bridge counter is in use" in refusal and "for a scan" in refusal


def test_a_killed_holder_lets_go(first, tmp_path):
    first.process.kill()
    first.process.wait()
    run("scan", "--out", tmp_path / "b", settings=small_bench(first.screens), env=first.screens.env)
