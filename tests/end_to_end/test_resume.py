"""Kills, signals and faults, as a night brings them."""

import json
import os
import random
import resource
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
from program import command, counts, environment, matrix, phase_error, report, run, true_phase


def bridge(*behaviour):
    script = Path(__file__).with_name("counting_bridge.py")
    return {
        "bench.counter.driver": "bridge",
        "bench.counter.command": [sys.executable, script, *map(str, behaviour)],
        "bench.settle_s": 0,
    }


@contextmanager
def started(*arguments, settings=None, **options):
    words = command(*arguments, settings=settings)
    with subprocess.Popen(
        words, env=environment(), stdout=subprocess.DEVNULL, start_new_session=True, **options
    ) as program:
        try:
            yield program
        finally:
            program.kill()


def whole_lines(session):
    file = session / "counts.csv"
    text = file.read_bytes() if file.exists() else b""
    return text[: text.rfind(b"\n") + 1]


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


def wait_for_rows(session, rows):
    wait_for(lambda: whole_lines(session).count(b"\n") > rows)


def assert_complete(session, masks):
    rows = counts(session)
    assert list(rows["index"]) == list(range(len(rows)))
    assert np.all(np.diff(rows["time_s"]) > 0)
    planned = rows[rows["purpose"] == "scan"]
    assert sorted(2 * planned["mask"] + planned["step"]) == list(range(2 * masks))
    assert np.all(rows[rows["purpose"] != "scan"]["mask"] == 0)


def kill_at_random(session, settings, kills, seed):
    """Half of the kills fall in the start-up, the rest among the gates."""
    chance = random.Random(seed)
    start_up_s = 0.05
    for kill in range(kills):
        before = whole_lines(session)
        words = (
            ("resume", session)
            if (session / "session.json").exists()
            else ("scan", "--out", session)
        )
        began = time.monotonic()
        with started(*words, settings=settings, stderr=subprocess.DEVNULL) as program:
            if kill % 2 == 0:
                time.sleep(chance.uniform(0, start_up_s))
            else:
                wait_for(
                    lambda: len(whole_lines(session)) > len(before) or program.poll() is not None
                )
                start_up_s = time.monotonic() - began
                time.sleep(chance.uniform(0, 0.02))
        assert program.returncode in (-signal.SIGKILL, 0)
        assert whole_lines(session).startswith(before)
        yield program.returncode != 0


def test_200_kills_at_random_moments_lose_and_double_nothing(tmp_path):
    scan = {"scan.size": 128, "bench.simulator.noise": False}
    assert all(kill_at_random(tmp_path, scan | {"bench.simulator.speedup": 400}, 200, seed=1))
    run("resume", tmp_path, settings={"bench.simulator.speedup": 0})
    assert_complete(tmp_path, 128**2)
    assert (
        phase_error(matrix(tmp_path / "result/phase.csv"), true_phase("spiral-flower", 128)) < 1e-9
    )


def test_an_adaptive_scan_survives_kills_within_its_budget(tmp_path):
    scan = {
        "scan.size": 32,
        "scan.object": "vortex",
        "scan.protocol": "efficient",
        "scan.budget_s": 300,
    }
    assert any(list(kill_at_random(tmp_path, scan | {"bench.simulator.speedup": 300}, 16, seed=2)))
    run("resume", tmp_path, settings={"bench.simulator.speedup": 0})
    assert 280 < counts(tmp_path)["time_s"][-1] <= 300.001
    assert phase_error(matrix(tmp_path / "result/phase.csv"), true_phase("vortex", 32)) < 0.25


def test_every_gate_that_the_counter_finished_is_on_disk_after_a_kill(tmp_path):
    with started("scan", "--out", tmp_path, settings=bridge(7, "hang")) as program:
        wait_for_rows(tmp_path, 7)
        assert "another program" in run("resume", tmp_path, settings=bridge(), status=2).stderr
        assert report("reconstruct", tmp_path, "--out", tmp_path / "early")["measurements"] == 7
        children = Path(f"/proc/{program.pid}/task").glob("*/children")
        bridges = [int(pid) for file in children for pid in file.read_text().split()]
    for pid in bridges:
        subprocess.run(["kill", "-9", str(pid)], stderr=subprocess.DEVNULL)
    assert list(counts(tmp_path)["coincidences"]) == list(range(1000, 1007))


@pytest.mark.parametrize("sign", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_in_a_long_gate_leaves_a_session_that_resumes(tmp_path, sign):
    scan = {"scan.size": 2, "scan.dwell_s": 600}
    with started("scan", "--out", tmp_path, settings=scan | bridge(3, "hang")) as program:
        wait_for_rows(tmp_path, 3)
        os.killpg(program.pid, sign)
        assert program.wait(60) == 130
    assert json.loads((tmp_path / "session.json").read_text())["outcome"] == "stopped"
    said = run("resume", tmp_path, settings=bridge()).stderr
    assert "The bench differs: bench.counter.command" in said and said.count("differs") == 1
    assert_complete(tmp_path, 4)


@pytest.mark.parametrize("trouble", ["die", "nonsense"])
def test_a_bridge_that_fails_now_and_then_is_outlasted(tmp_path, trouble):
    run("scan", "--out", tmp_path, settings={"scan.size": 2} | bridge(3, trouble))
    assert list(counts(tmp_path)["coincidences"]) == [1000, 1001, 1002] * 2 + [1000, 1001]


def test_resume_never_starts_what_only_the_session_names(tmp_path):
    session, home = tmp_path / "s", {"XDG_CONFIG_HOME": str(tmp_path)}
    run("scan", "--out", session, settings={"scan.size": 2} | bridge(0, "die"), status=1)
    info = json.loads((session / "session.json").read_text())
    assert info["outcome"] == "failed"
    info["bench"]["counter"]["command"] = ["touch", str(tmp_path / "ran")]
    (session / "session.json").write_text(json.dumps(info))
    assert "--bench" in run("resume", session, env=home, status=2).stderr
    run("resume", session, env=home, settings={"bench.counter.driver": "bridge"}, status=2)

    (tmp_path / "ghostphase").mkdir(exist_ok=True)
    (tmp_path / "ghostphase/default-bench.json").write_text(json.dumps(bridge(), default=str))
    run("resume", session, env=home)
    assert_complete(session, 4)
    assert not (tmp_path / "ran").exists()


def test_a_disk_that_stays_full_ends_with_the_refused_row_in_hand(tmp_path):
    def fill_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20000, 20000))

    settings = {"scan.size": 16, "bench.give_up_s": 0.2}
    words = ("scan", "--out", tmp_path / "s", "--rescue", tmp_path / "rescue")
    with started(
        *words, settings=settings, preexec_fn=fill_disk, stderr=subprocess.PIPE
    ) as program:
        said = program.communicate()[1].decode()
    assert program.returncode == 1 and "Free some space" in said
    assert f"\n{len(counts(tmp_path / 's'))}," in said
    run("resume", tmp_path / "s")
    assert_complete(tmp_path / "s", 256)


def test_a_calendar_that_runs_backwards_changes_no_duration(tmp_path):
    if os.environ.get("GHOSTPHASE_SANITISE"):
        pytest.skip("faketime and the sanitisers both want to be loaded first")
    settings = {"scan.size": 2} | bridge() | {"bench.settle_s": 0.02}
    words = command("scan", "--out", tmp_path, settings=settings)
    backwards = ["faketime", "--exclude-monotonic", "-f", "@2030-01-01 00:00:00 i-3600"]
    subprocess.run(backwards + words, env=environment(), check=True, timeout=120)
    info = json.loads((tmp_path / "session.json").read_text())
    assert info["end_time"] < info["start_time"]
    steps = np.diff(counts(tmp_path)["time_s"])
    assert np.all(steps >= 0.02) and np.all(steps < 600)


def test_a_resumed_scan_keeps_its_recipe(tmp_path):
    run("scan", "--out", tmp_path, settings={"scan.size": 4})
    assert "keeps its recipe" in run("resume", tmp_path, settings={"scan.size": 8}, status=2).stderr
    assert "already complete" in run("resume", tmp_path).stdout
    assert len(counts(tmp_path)) == 32


@pytest.mark.parametrize("key", ["scan.object", "scan.object_amplitude", "scan.reference"])
def test_resume_says_that_it_keeps_its_own_copy_of_a_changed_picture(tmp_path, key):
    picture, session = tmp_path / "picture.csv", tmp_path / "session"
    picture.write_text("1,0.5\n0.5,1\n")
    settings = {"scan.size": 2, key: picture}
    run("scan", "--out", session, settings=settings)
    assert "own copy" not in run("resume", session, settings=settings).stderr
    picture.write_text("0.5,1\n1,0.5\n")
    said = run("resume", session, "--extend-s", 20, settings=settings).stderr
    assert f"is not the {key} that this scan began with" in said
    assert [file.read_text() for file in (session / "inputs").iterdir()] == ["1,0.5\n0.5,1\n"]
