import json
import os
import pty
import shutil
import signal
import subprocess

import numpy as np
import pytest
from program import ROOT, command, counts, environment, matrix, phase_error, report, run, true_phase

NOISELESS = {"bench.simulator.noise": False}


@pytest.mark.parametrize("name", ["pi-slit", "azimuthal-ring", "spiral-flower"])
def test_a_noiseless_scan_returns_the_object(tmp_path, name):
    run("scan", "--out", tmp_path, settings=NOISELESS | {"scan.object": name})
    assert phase_error(matrix(tmp_path / "result/phase.csv"), true_phase(name, 64)) < 1e-9


def test_the_session_has_the_documented_form(tmp_path):
    said = report("scan", "--out", tmp_path, "--notes", "=µ <b>", settings={"scan.size": 4})
    rows = counts(tmp_path)
    assert ",".join(rows.dtype.names).startswith(
        "index,time_s,mask,step,alpha,beta,phi_rad,reference,dwell_s,"
        "coincidences,singles_a,singles_b,"
    )
    assert list(rows["index"]) == list(range(32)) and said["measurements"] == 32
    assert list(rows["step"]) == [0, 1] * 16 and sorted(rows["mask"][::2]) == list(range(16))
    assert np.allclose(rows["time_s"], 1.05 * np.arange(1, 33))
    info = json.loads((tmp_path / "session.json").read_text())
    assert (info["format_version"], info["outcome"], info["notes"]) == (1, "completed", "=µ <b>")
    assert info["scan"]["method"] == "exact" and info["bench"]["settle_s"] == 0.05


def test_a_sessions_recipe_can_be_repeated_at_another_size(tmp_path):
    run("scan", "--out", tmp_path / "a", settings={"scan.size": 4, "scan.protocol": "three-step"})
    again = ("--scan", tmp_path / "a/session.json", "--out", tmp_path / "b")
    assert report("scan", *again, settings={"scan.size": 8})["measurements"] == 3 * 64


def test_the_seed_decides_the_counts(tmp_path):
    for name, seed in ("a", 1), ("b", 1), ("c", 2):
        run(
            "scan",
            "--out",
            tmp_path / name,
            settings={"scan.size": 4, "bench.simulator.seed": seed},
        )
    a, b, c = ((tmp_path / name / "counts.csv").read_text() for name in "abc")
    assert a == b != c


def test_a_session_is_never_overwritten(tmp_path):
    run("scan", "--out", tmp_path, settings={"scan.size": 2})
    before = {file: file.read_bytes() for file in tmp_path.rglob("*.*")}
    assert "never overwritten" in run("scan", "--out", tmp_path, status=2).stderr
    assert before == {file: file.read_bytes() for file in tmp_path.rglob("*.*")}


@pytest.mark.parametrize(
    "settings, message",
    [
        ({"scan.sise": 8}, "scan.size"),
        ({"scan.size": 48}, "32 or 64"),
        ({"scan.size": 256, "scan.masks.family": "random"}, "up to 128"),
        ({"scan.object": "gone.png"}, "gone.png"),
        ({"scan.size": 512, "bench.slm_b.field_px": 256}, "field_px"),
        ({"bench.slm_a.centre_px": [100, 100]}, "slm_a"),
    ],
)
def test_bad_input_is_refused_before_a_session_exists(tmp_path, settings, message):
    assert message in run("scan", "--out", tmp_path / "s", settings=settings, status=2).stderr
    assert not (tmp_path / "s").exists()


def test_a_target_error_ends_the_scan_early(tmp_path):
    settings = {"scan.size": 16, "scan.repeats": 200, "scan.target_error_rad": 0.05}
    run("scan", "--out", tmp_path, settings=settings | {"scan.object": "azimuthal-ring"})
    assert 512 < len(counts(tmp_path)) < 512 * 100
    error = phase_error(matrix(tmp_path / "result/phase.csv"), true_phase("azimuthal-ring", 16))
    assert 0.025 < error < 0.07


def test_a_terminal_shows_the_time_left(tmp_path):
    reader, terminal = pty.openpty()
    settings = {"scan.size": 4, "bench.simulator.speedup": 20}
    words = command("scan", "--out", tmp_path, settings=settings)
    subprocess.run(words, stderr=terminal, env=environment(), check=True)
    assert b" left" in os.read(reader, 65536)


def interrupt_while_reconstructing(words):
    reader, terminal = pty.openpty()
    with subprocess.Popen(words, stderr=terminal, env=environment()) as process:
        os.close(terminal)
        shown = b""
        while b" so far)" not in shown:
            shown += os.read(reader, 65536)
        process.send_signal(signal.SIGINT)
        assert process.wait(timeout=300) == 130


def test_a_long_reconstruction_shows_a_clock_and_can_be_interrupted(tmp_path):
    session = tmp_path / "s"
    slow = {"scan.size": 128, "scan.masks.family": "random", "scan.method": "regularised"}
    interrupt_while_reconstructing(command("scan", "--out", session, settings=slow))
    interrupt_while_reconstructing(command("resume", session))
    interrupt_while_reconstructing(command("reconstruct", session, "--out", tmp_path / "r"))
    assert json.loads((session / "session.json").read_text())["outcome"] == "completed"
    assert not (session / "result/summary.json").exists()


def test_a_misspelt_command_gets_a_suggestion():
    assert '"scan"' in run("scna", status=2).stderr
    assert run("--version").stdout.startswith("ghostphase ")


def test_a_session_of_format_version_1_opens_whole_and_can_be_extended(tmp_path):
    session = shutil.copytree(ROOT / "tests/saved/session-1", tmp_path / "s")
    truth = matrix(session / "inputs/object.csv")
    assert report("reconstruct", session, "--out", tmp_path / "r")["measurements"] == 34
    assert phase_error(matrix(tmp_path / "r/phase.csv"), truth) < 1e-9
    run("resume", session, "--extend-s", 40)
    assert len(counts(session)) > 34
    assert phase_error(matrix(session / "result/phase.csv"), truth) < 1e-9
    assert json.loads((session / "session.json").read_text())["notes"] == "Format version 1"
