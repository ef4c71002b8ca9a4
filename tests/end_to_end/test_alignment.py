"""`calibrate beam`, `phase` and `settle` on benches whose flaws only the test knows."""

import itertools
import json
import os
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
from monitors import Monitors
from program import command, environment, matrix, phase_error, report, run, true_phase

SIZE = 16
ORDERS = list(itertools.permutations(["beam", "phase", "settle"]))


def draw_flaws(seed):
    random = np.random.default_rng(seed)

    def away_from_zero(least, most):
        return random.choice([-1, 1]) * random.uniform(least, most)

    flaws = {"mode": "optical", "seed": seed, "blur_px": random.uniform(1, 4)}
    flaws["flip_x"], flaws["flip_y"] = [(True, False), (False, True), (True, True)][seed % 3]
    flaws["scale"] = 1 + away_from_zero(0.03, 0.15)
    flaws |= {"drift": away_from_zero(0.02, 0.1), "wobble": random.uniform(0, 0.03)}
    for arm, scale in ("slm_a", 1), ("slm_b", flaws["scale"]):
        flaws[arm] = {
            "offset_px": [round(away_from_zero(20, 150)), round(away_from_zero(10, 70))],
            "waist_px": scale * random.uniform(500, 680),
            "grey_2pi": random.uniform(185, 240),
            "gamma": random.choice([1, random.uniform(0.8, 1.3)]),
            "zernike_rad": list(random.uniform(-0.15, 0.15, 7)),
            "delay_s": random.uniform(0.01, 0.04),
            "time_constant_s": random.uniform(0.02, 0.06),
        }
    return flaws


def write_bench(folder, flaws, **settings):
    file = folder / "bench.json"
    file.write_text(json.dumps({"simulator": {"mode": "optical"} | flaws} | settings))
    return file


def calibrate(name, bench, *options, **more):
    return report("calibrate", name, "--bench", bench, "--out", bench, *options, **more)


def assert_honest(result, truth, allowance=0.0):
    assert abs(result["value"] - truth) <= 4 * result["uncertainty"] + allowance


def flat_fielded_error(bench, folder):
    for name in "blank", "spiral-flower":
        settings = {"scan.size": SIZE, "scan.object": name, "bench.simulator.rate_hz": 1e9}
        run("scan", "--bench", bench, "--out", folder / name, settings=settings)
    run("reconstruct", folder / name, "--flat-field", folder / "blank", "--out", folder / "result")
    return phase_error(matrix(folder / "result/phase.csv"), true_phase(name, SIZE))


@pytest.mark.parametrize("seed", range(len(ORDERS)))
def test_a_spoiled_bench_recovers_its_object_after_calibration(tmp_path, seed):
    if seed and os.environ.get("GHOSTPHASE_SANITISE") == "thread":
        pytest.skip("each order takes minutes under this sanitiser, and all use the same threads")
    flaws = draw_flaws(seed)
    bench = write_bench(tmp_path, flaws)
    assert flat_fielded_error(bench, tmp_path / "before") > 0.5

    results = {}
    for name in ORDERS[seed]:
        results |= calibrate(name, bench)["results"]
    found = json.loads(bench.read_text())
    for arm in "slm_a", "slm_b":
        hidden = flaws[arm]
        centre = np.add([960, 540], hidden["offset_px"])
        assert np.hypot(*(found[arm]["centre_px"] - centre)) <= 3
        assert_honest(results[f"{arm}.beam_x_px"], centre[0], 0.5)
        assert_honest(results[f"{arm}.beam_y_px"], centre[1], 0.5)
        assert results[f"{arm}.waist_x_px"]["value"] == pytest.approx(hidden["waist_px"], rel=0.01)
        assert found[arm]["grey_2pi"] == pytest.approx(hidden["grey_2pi"], rel=0.02)
        assert results[f"{arm}.delay_s"]["value"] == pytest.approx(hidden["delay_s"], abs=0.006)
        fall_s = results[f"{arm}.fall_time_constant_s"]["value"]
        assert fall_s == pytest.approx(hidden["time_constant_s"], rel=0.15)
    assert [found["slm_b"][key] == flaws[key] for key in ("flip_x", "flip_y")] == [True, True]
    assert_honest(results["scale"], flaws["scale"], 0.001)
    needed_s = max(
        flaws[arm]["delay_s"] + np.log(100) * flaws[arm]["time_constant_s"]
        for arm in ("slm_a", "slm_b")
    )
    assert 0.9 * needed_s < found["settle_s"] < 1.3 * needed_s

    error = flat_fielded_error(bench, tmp_path / "after")
    print(f"phase error after calibration: {error:.3f} rad")
    assert error < 0.1


def test_the_ideal_bench_is_measured_in_optical_mode_and_needs_no_change(tmp_path):
    done = run("calibrate", "beam", "--out", tmp_path / "bench.json")
    assert "optical mode" in done.stdout
    found = json.loads((tmp_path / "bench.json").read_text())
    assert found["simulator"]["mode"] == "ideal"
    for arm in "slm_a", "slm_b":
        assert found[arm]["centre_px"] == pytest.approx([960, 540], abs=1)
        assert found[arm]["field_px"] == 1024
        assert not any(found[arm][key] for key in ("flip_x", "flip_y", "dark_fill"))


def test_the_beam_calibration_waits_only_as_long_as_the_panels_lag(tmp_path):
    def waiting_s(flaws):
        bench = write_bench(tmp_path, flaws | {"rate_hz": 1e7}, settle_s=0.01)
        return calibrate("beam", bench, "--dwell-s", 0.01)["bench_time_s"]

    gates = 360
    assert waiting_s({}) < gates * 0.07
    assert gates * 0.1 < waiting_s({"slm_b": {"delay_s": 0.08}}) < gates * 0.3


def test_a_second_beam_calibration_keeps_the_flip_of_the_first(tmp_path):
    bench = write_bench(tmp_path, {"flip_y": True}, slm_a={"flip_x": True})
    for _ in range(2):
        changes = calibrate("beam", bench)["changes"]
        assert changes["bench.slm_b.flip_x"] and changes["bench.slm_b.flip_y"]


@pytest.mark.parametrize(
    "panel, middle",
    [
        ({"panel": "hamamatsu-x13138", "field_px": 768}, [636, 512]),
        (
            {"panel": "santec-slm-200", "grating_period_px": 6.5, "grating_angle_deg": 60},
            [960, 600],
        ),
    ],
)
def test_a_narrow_beam_on_other_panels(tmp_path, panel, middle):
    flaws = {"scale": 0.7, "slm_a": {"offset_px": [-203, 117], "waist_px": 220}}
    bench = write_bench(tmp_path, flaws, slm_a=panel, slm_b=panel)
    found = calibrate("beam", bench)
    centre = np.add(middle, [-203, 117])
    assert np.hypot(*(found["changes"]["bench.slm_a.centre_px"] - centre)) <= 3
    assert np.hypot(*np.subtract(found["changes"]["bench.slm_b.centre_px"], middle)) <= 3
    assert found["results"]["scale"]["value"] == pytest.approx(0.7, rel=0.01)
    assert any("lights only the middle" in warning for warning in found["warnings"])


def test_arms_that_are_turned_against_each_other_get_no_false_match(tmp_path):
    bench = write_bench(tmp_path, {}, slm_b={"rotation_deg": 90})
    assert "rotation_deg" in calibrate("beam", bench, status=1)["verdict"]


def test_a_curved_response_gets_a_table_beside_the_bench(tmp_path):
    flaws = {"slm_a": {"grey_2pi": 120}, "slm_b": {"grey_2pi": 230, "gamma": 1.6}}
    bench = write_bench(tmp_path, flaws)
    calibrate("phase", bench, "--curves", tmp_path / "curves.csv")
    found = json.loads(bench.read_text())
    assert found["slm_a"]["grey_2pi"] == pytest.approx(120, rel=0.005)
    assert "lut" not in found["slm_a"]
    assert found["slm_b"]["lut"] == "bench.slm_b.phase.csv"
    grey, phase = np.loadtxt(tmp_path / found["slm_b"]["lut"], delimiter=",", skiprows=1).T
    assert phase[:231] == pytest.approx(2 * np.pi * (grey[:231] / 230) ** 1.6, abs=0.05)
    assert (tmp_path / "curves.csv").read_text().count('"SLM A, binary grating"') == 65


def test_a_short_stroke_is_extrapolated_and_one_below_pi_refused(tmp_path):
    bench = write_bench(tmp_path, {"slm_a": {"grey_2pi": 330}, "slm_b": {"grey_2pi": 700}})
    found = calibrate("phase", bench, "--slm", "a")
    assert found["changes"]["bench.slm_a.grey_2pi"] == pytest.approx(330, rel=0.02)
    assert "arrizon" in found["warnings"][0]
    assert "does not reach π" in calibrate("phase", bench, status=1)["verdict"]


def test_a_display_that_only_delays(tmp_path):
    found = calibrate("settle", write_bench(tmp_path, {"slm_b": {"delay_s": 0.07}}))
    assert_honest(found["results"]["slm_b.delay_s"], 0.07)
    assert 0.07 <= found["changes"]["bench.settle_s"] < 0.095


@pytest.mark.parametrize("name", ["beam", "phase", "settle"])
def test_without_light_it_says_so_and_leaves_the_bench(tmp_path, name):
    bench = write_bench(tmp_path, {"rate_hz": 0, "dark_hz": 5000})
    before = bench.read_text()
    found = calibrate(name, bench, status=1)
    assert not found["found"] and "No signal from SLM A" in found["verdict"]
    assert bench.read_text() == before and list(tmp_path.iterdir()) == [bench]


def test_singles_without_pairs_point_to_the_delay(tmp_path):
    bench = write_bench(tmp_path, {"rate_hz": 0.2, "heralding": 1e-6})
    assert "calibrate delay" in calibrate("beam", bench, status=1)["verdict"]


def test_a_bench_file_that_was_not_read_is_kept(tmp_path):
    bench = tmp_path / "bench.json"
    bench.write_text('{"settle_s": 0.3} // the lab')
    assert "bench.json.old" in run("calibrate", "settle", "--out", bench).stderr
    assert (tmp_path / "bench.json.old").read_text() == '{"settle_s": 0.3} // the lab'


def test_ctrl_c_ends_a_real_counters_sweep_and_writes_nothing(tmp_path):
    started = tmp_path / "started"
    script = f"input(); open({str(started)!r}, 'w').close(); input()"
    counter = {"driver": "bridge", "command": [sys.executable, "-c", script]}
    words = command(
        "calibrate", "phase", "--out", tmp_path / "bench.json", settings={"bench.counter": counter}
    )
    with subprocess.Popen(words, env=environment(), stderr=subprocess.DEVNULL) as process:
        while not started.exists() and process.poll() is None:
            time.sleep(0.02)
        process.send_signal(signal.SIGINT)
        assert process.wait(30) == 130
    assert not (tmp_path / "bench.json").exists()


def test_it_calibrates_with_the_slms_on_monitors(tmp_path):
    with Monitors(tmp_path) as monitors:
        bench = write_bench(tmp_path, {"slm_b": {"grey_2pi": 200}})
        found = calibrate(
            "phase", bench, "--slm", "b", settings=monitors.settings, env=monitors.env
        )
    assert found["changes"]["bench.slm_b.grey_2pi"] == pytest.approx(200, rel=0.005)
    assert json.loads(bench.read_text())["slm_b"]["screen"] == "slm-b"
