"""The Python package, as a notebook's user meets it."""

import importlib
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
from monitors import Monitors, wait_for
from program import PROGRAM, ROOT, counts, environment, grid, matrix, phase_error, run, true_phase
from served import Served

sys.path.insert(0, str(ROOT / "python"))
gp = importlib.import_module("ghostphase")
SAVED = ROOT / "tests/saved"
SLOW = {"bench.simulator.speedup": 21, "scan.size": 8, "scan.repeats": 10000}


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("GHOSTPHASE", PROGRAM)


def python(*words, package=ROOT / "python", **options):
    env = environment(PYTHONPATH=str(package), MPLBACKEND="Agg")
    return subprocess.Popen(
        [sys.executable, "-B", *map(str, words)],
        env=env,
        stdout=subprocess.PIPE,
        text=True,
        **options,
    )


def output_of(process):
    text = process.communicate(timeout=600)[0]
    assert process.returncode == 0, text
    return text


def test_arrays_go_in_and_come_out():
    truth = true_phase("spiral-flower", 16)
    with gp.launch(settings={"bench.simulator.noise": False, "scan.size": np.int64(16)}) as lab:
        scan = lab.scan("a", object=truth, masks={"order": "natural"}, notes="é")
        result = scan.wait()
        assert np.array_equal(scan.counts(), gp.load("a").counts)
        assert np.array_equal(scan.picture().phase, result.phase)
        dimmed = lab.scan("b", object=0.5 * np.exp(1j * truth)).wait()
        assert lab.scan(protocol="cos").wait().phase is None
    assert phase_error(result.phase, truth) < 1e-9
    assert np.allclose(result.field, result.amplitude * np.exp(1j * result.phase))
    assert np.allclose(dimmed.field, result.field / 2)
    assert result._repr_png_().startswith(b"\x89PNG") and "16 x 16" in repr(result)
    assert gp.load("a").settings["scan.masks.order"] == "natural"
    assert gp.load("a").info["notes"] == "é"


def test_a_measurement_follows_the_formula():
    random = np.random.default_rng(1)
    a, b = random.random((2, 12, 12)) * np.exp(2j * random.random((2, 12, 12)))
    envelope = np.exp(-((grid(12)[2] / 0.9) ** 2))
    rate_hz = 1e4 * abs((envelope * a * b).sum() / envelope.sum()) ** 2 + 100
    with gp.launch(settings={"bench.simulator.noise": False}) as lab:
        assert lab.measure(a, b, dwell_s=2).coincidences == pytest.approx(2 * rate_hz)
        assert lab.measure(1, 1).coincidences == pytest.approx(10100)
        assert lab.measure(a, b).coincidences == pytest.approx(rate_hz)
        lab.set({"bench.simulator.noise": True})
        draws = []
        for _ in range(40):
            draws.append(lab.measure(a, b).coincidences)
            lab.stop()  # closes the bench, whose noise must not start over
    assert 0.4 < np.var(draws) / rate_hz < 2


def test_errors_are_exceptions_with_the_programs_words(tmp_path):
    with pytest.raises(gp.InputError, match="missing.json"):
        gp.launch("missing.json")
    with pytest.raises(gp.Error, match="No ghostphase"):
        gp.connect()
    with gp.launch(settings=SLOW) as lab:
        with pytest.raises(gp.InputError, match="scan.dwell_s"):
            lab.scan("s", dwell=1)
        scan = lab.scan("s")
        with pytest.raises(gp.Busy):
            lab.measure(1, 1)
        with pytest.raises(TimeoutError):
            scan.wait(timeout_s=0)
        gp.connect().stop()
        with pytest.raises(gp.Interrupted):
            scan.wait()
    dying = {"bench.counter.driver": "bridge", "bench.counter.command": ["sh", "-c", "read x"]}
    with gp.launch(settings=dying) as lab, pytest.raises(gp.Fault, match="ended with status"):
        with pytest.warns(UserWarning, match="SLM B is simulated"):
            scan = lab.scan("t", size=2)
        scan.wait()
    with pytest.raises(gp.InputError, match="nowhere"):
        gp.reconstruct("nowhere")


def test_calibrating_extending_and_the_queue():
    with gp.launch(settings={"scan.size": 4}) as lab:
        found = lab.calibrate("delay", dwell_s=1)
        assert lab.settings()["bench.counter.window_ps"] == found["window_ps"]
        scan = lab.scan("s")
        first_s = scan.wait().summary["bench_time_s"]
        assert scan.extend(100).wait().summary["bench_time_s"] > first_s + 90
        lab.add_to_queue(object=np.eye(4), notes="queued")
        lab.run_queue()
        assert lab.present_scan().wait().summary["phase_error_rad"] < 0.1


WAITING = f"""
import ghostphase as gp
lab = gp.launch(settings={SLOW})
try:
    lab.scan("s").wait()
except KeyboardInterrupt:
    print(lab.status()["scan"]["state"], lab.measure(1, 1).coincidences > 0)
"""


def test_a_long_wait_shows_progress_and_ctrl_c_stops_the_scan_alone(tmp_path):
    script = python("-c", WAITING, stderr=subprocess.PIPE, start_new_session=True)
    assert re.match(r"s \[.*%.* left", script.stderr.readline())
    os.killpg(script.pid, signal.SIGINT)
    assert output_of(script) == "stopped True\n"
    assert gp.load("s").info["outcome"] == "stopped"


def test_a_script_that_is_killed_does_not_end_its_scan(tmp_path):
    script = python("-c", WAITING, stderr=subprocess.PIPE)
    script.stderr.readline()
    script.kill()
    script.communicate()
    lab = gp.connect()
    time.sleep(0.2)
    assert lab.status()["scan"]["state"] == "running"
    lab.stop()
    wait_for(lambda: not list(gp.program.config_folder().glob("servers/*.json")))


@pytest.mark.parametrize("saved", sorted(SAVED.glob("session-*")), ids=lambda path: path.name)
def test_load_needs_no_program(saved, monkeypatch):
    monkeypatch.setenv("GHOSTPHASE", "/nowhere")
    session = gp.load(saved)
    for name in "index", "coincidences", "alpha", "purpose":
        assert np.array_equal(session.counts[name], counts(saved)[name])
    assert session.settings["scan"] == json.loads((saved / "session.json").read_text())["scan"]


def test_load_reads_counts_as_spreadsheets_and_crashes_leave_them(tmp_path):
    shutil.copytree(SAVED / "session-1", tmp_path / "s")
    file = tmp_path / "s/counts.csv"
    clean, text = gp.load("s").counts, file.read_text()
    header, *rows = text.splitlines()
    german = text.replace(",", ";").replace(".", ",").replace("\n", "\r\n")
    for data in (
        german.encode("utf-8-sig"),
        text.replace(",", "\t").encode("utf-16"),
        german.replace(";200200;", ";200.200;").encode(),
        "\n".join(["A title", header, *reversed(rows), ",,,"]).encode(),
        (text + rows[0][:-2]).encode(),
        (text + rows[0][:9]).encode() + bytes(99),
    ):
        file.write_bytes(data)
        assert gp.load("s").counts.tobytes() == clean.tobytes()
    file.write_text("\n".join([header, *rows[1:], ""]))
    with pytest.warns(UserWarning, match="missing"):
        gp.load("s")
    file.write_text(text.replace("\n3,", "\nthree,"))
    with pytest.raises(gp.InputError, match="line 5"):
        gp.load("s")


def test_saved_tags_match_the_singles():
    run("scan", "--out", "s", settings={"scan.size": 2, "scan.save_tags": True})
    session = gp.load("s")
    a, b = session.tags(3)
    assert (len(a), len(b)) == session.counts[["singles_a", "singles_b"]][3].tolist()
    assert 0.99e12 < a[-1] - a[0] < 1e12


def test_reconstruct_takes_a_session_a_file_or_an_array(tmp_path):
    recipe = {"scan.size": 8, "scan.masks.order": "natural", "scan.protocol": "three-step"}
    run("scan", "--out", "s", settings=recipe | {"bench.simulator.noise": False})
    phase = matrix("s/result/phase.csv")
    readings = gp.load("s").counts["coincidences"].reshape(64, 3)
    np.savetxt("table.csv", readings, delimiter=",")
    assert np.array_equal(gp.reconstruct(gp.load("s"), method="exact").phase, phase)
    for table in readings, "table.csv":
        assert phase_error(gp.reconstruct(table, protocol="three-step").phase, phase) < 1e-6
    assert gp.reconstruct("s", crop=(0, 0, 4, 2), out="kept").phase.shape == (2, 4)
    assert (tmp_path / "kept/phase.csv").exists()


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """From a wheel that is built from a git URL."""
    folder = tmp_path_factory.mktemp("package")
    shutil.copytree(ROOT / "python", folder / "repository/python")
    git = ["git", "-C", folder / "repository", "-c", "user.name=t", "-c", "user.email=t@example"]
    for words in ["init"], ["add", "."], ["commit", "-m", "All"]:
        subprocess.run([*git, *words], check=True, capture_output=True)
    pip = [sys.executable, "-m", "pip", "--quiet", "--no-cache-dir"]
    offline = ["--no-index", "--no-deps", "--no-build-isolation"]
    url = f"git+file://{folder}/repository#subdirectory=python"
    subprocess.run([*pip, "wheel", *offline, "-w", folder, url], check=True)
    (wheel,) = folder.glob("*.whl")
    subprocess.run([*pip, "install", *offline, "--target", folder / "site", wheel], check=True)
    assert (folder / "site/ghostphase/py.typed").exists()
    assert f"-{run('--version').stdout.split()[1]}-" in wheel.name
    return folder / "site"


def manuals_example(opening=None):
    code = re.search(r"```python\n(.*?)```", (ROOT / "docs/scripting.md").read_text(), re.DOTALL)[1]
    code = re.sub(r"gp\.launch\(.*?\)", opening, code) if opening else code
    return code + "print(result.summary['phase_error_rad'], len(session.counts), again.phase.shape)"


def check_example(text):
    error_rad, gates, shape = text.split(maxsplit=2)
    assert float(error_rad) < 0.3 and int(gates) > 100 and shape == "(32, 32)\n"


def test_the_manuals_example_runs_from_the_installed_package(installed, tmp_path):
    (tmp_path / "lab.json").write_text("{}")
    check_example(output_of(python("-c", manuals_example(), package=installed)))


def test_it_runs_against_an_open_window(installed, tmp_path):
    fast = {"bench.simulator.speedup": 0}
    with Monitors(tmp_path, (64, 800)) as desktop:
        env = desktop.env | {"HOME": str(tmp_path)}
        with Served(tmp_path, "gui", "--serve", settings=fast, env=env):
            script = python("-c", manuals_example("gp.connect()"), package=installed)
            check_example(output_of(script))
    assert not (tmp_path / "flower").exists() and list(tmp_path.rglob("flower/counts.csv"))


def example(name):
    text = output_of(python(ROOT / "examples/python" / name))
    return [float(number) for number in re.findall(r"-?\d[\d.]*", text)]


def test_the_series_error_falls_as_the_root_of_the_time(tmp_path):
    times_s, errors_rad = np.reshape(example("series.py"), (4, 2)).T
    assert errors_rad[0] / errors_rad[-1] == pytest.approx(8, rel=0.35)
    assert times_s[-1] == pytest.approx(512 * 16.05, abs=1)
    assert (tmp_path / "series.png").exists()


def test_the_bell_value_is_that_of_its_visibility(tmp_path):
    # Two aligned sector holograms pass a quarter of the pairs, above 100 accidentals a second.
    assert example("bell.py")[0] == pytest.approx(2 * np.sqrt(2) * 2500 / 2700, abs=0.04)
    assert (tmp_path / "bell.png").exists()


def test_the_picture_follows_the_stage():
    stage_mm, seen_mm = np.reshape(example("stage.py"), (3, 2)).T
    assert np.allclose(seen_mm, stage_mm, atol=0.02)
