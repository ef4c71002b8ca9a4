"""`calibrate response` and `all` on a small rough bench, and scans that use the result."""

import json
import shutil
import signal
import subprocess

import numpy as np
import pytest
from monitors import wait_for
from program import command, counts, environment, matrix, report, run

PANEL = {"size_px": [320, 320], "field_px": 256}
FLAWS = {"crosstalk_px": 0.6, "stroke": 0.92, "flicker": 0.04, "memory": 0.05}
ASTIGMATISM_RAD = 0.4
BENCH = {
    "settle_s": 0.004,
    "slm_a": PANEL | {"flip_x": True},
    "slm_b": PANEL,
    "simulator": {
        "mode": "optical",
        "rate_hz": 40_000,
        "background_hz": 0,
        "accidentals_window_ps": 600,
        "flip_x": True,
        "blur_px": 5,
        "rotation_deg": -2.5,
        "wander": 0.1,
        "coupling_jitter": 0.03,
        "slm_a": FLAWS | {"waist_px": 163, "zernike_rad": [0, 0, 0, ASTIGMATISM_RAD]},
        "slm_b": FLAWS | {"offset_px": [3, -2]},
    },
}
SCAN = {
    "scan.size": 16,
    "scan.object": "azimuthal-ring",
    "scan.protocol": "efficient",
    "scan.budget_s": 100,
}


def save(file, bench):
    file.write_text(json.dumps(bench))
    return file


@pytest.fixture(scope="module")
def rough(tmp_path_factory):
    """The folder with the bench before and after, and what the calibration said."""
    folder = tmp_path_factory.mktemp("rough")
    before = save(folder / "before.json", BENCH)
    return folder, report(
        "calibrate", "response", "--bench", before, "--out", folder / "after.json"
    )


def scan(bench, out, **more):
    return report("scan", "--bench", bench, "--out", out, settings=SCAN | more)


def test_it_finds_each_flaw_within_its_uncertainty(rough):
    found = rough[1]
    neighbours = np.exp(-np.arange(-3, 4) ** 2 / (2 * FLAWS["crosstalk_px"] ** 2))
    truths = {
        "rotation_deg": 2.5,  # as the mirror shows it
        "shift_x_px": 3,
        "shift_y_px": -2,
        "stretch": 0,
        "wavefront_noll_5_rad": ASTIGMATISM_RAD,
        "wavefront_noll_6_rad": 0,
        "scatter": 0.03,
    }
    for arm in "slm_a", "slm_b":
        truths[f"{arm}.stroke"] = FLAWS["stroke"]
        truths[f"{arm}.memory"] = FLAWS["memory"]
        truths[f"{arm}.crosstalk_share"] = 1 - 1 / neighbours.sum()
    for name, truth in truths.items():
        result = found["results"][name]
        assert abs(result["value"] - truth) < 4 * result["uncertainty"], name
        assert result["uncertainty"] < 0.2 * max(abs(truth), 0.1), name
    # The simulator's blocks blur a turned picture a little more.
    assert 4.8 < found["results"]["blur_y_px"]["value"] < 5.7
    assert found["results"]["worthwhile_size"]["value"] == 16
    assert "16 × 16 are worth scanning" in found["verdict"]
    assert found["bench_time_s"] < 900


def test_a_scan_with_the_response_is_far_better_and_says_how_good(rough, tmp_path):
    before = scan(rough[0] / "before.json", tmp_path / "before")
    after = scan(rough[0] / "after.json", tmp_path / "after")
    assert after["phase_error_rad"] < min(0.17, before["phase_error_rad"] / 2)
    assert after["estimated_error_rad"] > after["phase_error_rad"] / 2
    assert (
        "blur_px" in json.loads((tmp_path / "after/session.json").read_text())["bench"]["response"]
    )

    again = report("reconstruct", tmp_path / "after", "--out", tmp_path / "again")
    assert again["phase_error_rad"] == pytest.approx(after["phase_error_rad"], rel=1e-6)
    exact = report(
        "reconstruct", tmp_path / "after", "--method", "exact", "--out", tmp_path / "exact"
    )
    assert any("Only the method regularised" in warning for warning in exact["warnings"])

    kept = tmp_path / "after/responses.json"
    responses = json.loads(kept.read_text())
    responses["responses"][0]["response"]["unexplained_rad"] = 0.5
    save(kept, responses)
    doubtful = report("reconstruct", tmp_path / "after", "--out", tmp_path / "doubtful")
    assert doubtful["estimated_error_rad"] > 0.5
    assert matrix(tmp_path / "doubtful/phase_sigma.csv").min() > 0.5

    kept.write_text('{"responses": [{"start_s": 0}]}')
    refused = run("reconstruct", tmp_path / "after", "--out", tmp_path / "broken", status=2)
    assert "responses.json" in refused.stderr and "remove it" in refused.stderr


def test_a_response_measured_before_a_resume_holds_from_that_gate_on(tmp_path):
    def bench(blur_px, known_px):
        flaws = {"mode": "optical", "rate_hz": 1e6, "blur_px": blur_px, "slm_a": {"waist_px": 163}}
        known = {"response": {"blur_px": [known_px, known_px]}}
        settings = {"slm_a": PANEL, "slm_b": PANEL, "simulator": flaws} | known
        return save(tmp_path / f"{blur_px}-{known_px}.json", settings)

    scan(bench(2, 2), tmp_path / "renewed")
    first_s = counts(tmp_path / "renewed")["time_s"][-1]
    shutil.copytree(tmp_path / "renewed", tmp_path / "stale")
    errors = {
        name: report("resume", tmp_path / name, "--extend-s", 100, "--bench", bench(7, known_px))
        for name, known_px in [("renewed", 7), ("stale", 2)]
    }
    assert errors["renewed"]["phase_error_rad"] < min(0.06, errors["stale"]["phase_error_rad"] / 2)
    spans = json.loads((tmp_path / "renewed/responses.json").read_text())["responses"]
    assert [span["start_s"] for span in spans] == [0, pytest.approx(first_s)]


def test_a_response_of_the_wrong_shape_is_refused(tmp_path):
    done = run("scan", "--out", tmp_path / "s", settings={"bench.response.blur_px": [1]}, status=2)
    assert "takes 2 numbers" in done.stderr and not (tmp_path / "s").exists()


def test_without_pairs_it_says_so(tmp_path):
    bench = save(tmp_path / "bench.json", {"simulator": {"rate_hz": 0}})
    found = report("calibrate", "response", "--bench", bench, "--out", bench, status=1)
    assert "No signal of pairs" in found["verdict"] and found["bench_time_s"] < 30


def unaligned_bench(tmp_path, **simulator):
    flaws = {"mode": "optical", "flip_y": True, "blur_px": 4, "rotation_deg": 1} | simulator
    flaws["slm_a"] = {"waist_px": 150, "offset_px": [9, -6], "grey_2pi": 210, "crosstalk_px": 0.5}
    flaws["slm_b"] = {"delay_s": 0.06, "grey_2pi": 225, "gamma": 1.25}
    return save(tmp_path / "bench.json", {"slm_a": PANEL, "slm_b": PANEL, "simulator": flaws})


def test_calibrate_all_goes_from_plugged_in_to_checked(tmp_path):
    bench = unaligned_bench(tmp_path)
    found = report("calibrate", "all", "--bench", bench, "--out", bench, settings={"scan.size": 16})
    assert found["complete"] and "true phase error" in found["verdict"]
    assert found["results"]["phase_error_rad"]["value"] < 0.15
    written = json.loads(bench.read_text())
    assert written["settle_s"] > 0.06 and written["slm_b"]["flip_y"] and "lut" in written["slm_b"]
    assert scan(bench, tmp_path / "scan", **{"scan.budget_s": 300})["phase_error_rad"] < 0.15


def test_an_interrupted_run_keeps_what_it_has_found(tmp_path):
    out = tmp_path / "out.json"
    words = command(
        "calibrate", "all", "--bench", unaligned_bench(tmp_path, speedup=100), "--out", out
    )
    with subprocess.Popen(words, env=environment(), stdout=subprocess.PIPE, text=True) as process:
        wait_for(lambda: out.exists() and "grey_2pi" in json.loads(out.read_text())["slm_a"], 120)
        process.send_signal(signal.SIGINT)
        assert "is kept" in process.communicate(timeout=60)[0]
    assert process.returncode == 130
    written = json.loads(out.read_text())
    assert written["slm_b"]["grey_2pi"] == pytest.approx(225, rel=0.02)
    assert "response" not in written
