"""The picture work of `reconstruct`, and `reproduce`, without a screen."""

import csv
import json

import numpy as np
import pytest
from PIL import Image
from program import grid, matrix, phase_error, report, run, true_phase

SIZE = 32


def scan(folder, **changes):
    settings = {"scan.size": SIZE, "bench.simulator.noise": False}
    run("scan", "--out", folder, settings=settings | changes)
    return folder


@pytest.fixture(scope="module")
def ring(tmp_path_factory):
    changes = {"scan.object": "azimuthal-ring", "bench.simulator.noise": True}
    return scan(tmp_path_factory.mktemp("ring") / "session", **changes)


def picture_scan(folder, phase):
    file = folder.with_suffix(".csv")
    np.savetxt(file, phase, delimiter=",")
    return scan(folder, **{"scan.object": file, "scan.protocol": "four-step"})


def test_a_flat_field_removes_the_beam_and_the_optics(tmp_path):
    x, y, r, _ = grid(SIZE)
    optics = 1.5 * r**2 + 0.7 * x * y
    truth = true_phase("azimuthal-ring", SIZE)
    blank = picture_scan(tmp_path / "blank", optics)
    sample = picture_scan(tmp_path / "sample", optics + truth)
    run("reconstruct", sample, "--flat-field", blank, "--out", tmp_path / "out")
    assert phase_error(matrix(sample / "result/phase.csv"), truth) > 0.2
    assert phase_error(matrix(tmp_path / "out/phase.csv"), truth) < 1e-6
    assert matrix(tmp_path / "out/amplitude.csv")[r < 1] == pytest.approx(1, abs=1e-6)


def test_a_tilted_lens_comes_out_as_its_optical_path(tmp_path):
    x, _, r, _ = grid(SIZE)
    lens = -7 * np.exp(-3 * r**2)
    session = picture_scan(tmp_path / "lens", lens + 2 * x)
    run("reconstruct", session, "--remove-tilt", "--wavelength-nm", 810, "--out", tmp_path / "out")
    path_nm = matrix(tmp_path / "out/optical_path_nm.csv")
    assert np.ptp((path_nm - lens * 810 / (2 * np.pi))[r < 1]) < 1


def test_circle_denoise_and_crop_leave_the_counts_alone(ring, tmp_path):
    before = (ring / "counts.csv").read_bytes()
    options = ["--lit-circle", "auto", "--denoise-px", 0.5, "--crop", "2,0,28,24"]
    run("reconstruct", ring, *options, "--contrast-percent", 5, "--out", tmp_path)
    amplitude = matrix(tmp_path / "amplitude.csv")
    r = grid(SIZE)[2][:24, 2:30]
    assert amplitude.shape == (24, 28)
    assert (amplitude[r > 1.05] == 0).all() and (amplitude[r < 0.8] > 0).all()
    assert np.isclose(amplitude, amplitude.max()).sum() == pytest.approx(0.05 * 570, abs=6)
    assert "denoised" in json.dumps(json.loads((tmp_path / "summary.json").read_text()))
    assert (ring / "counts.csv").read_bytes() == before


def test_sections_terms_and_figures(ring, tmp_path):
    second = scan(tmp_path / "second", **{"scan.object": "blank"})
    paths = ["--section-circle", "15.5,15.5,7.6", "--section-line", "0,16,31,16"]
    options = [*paths, "--compare", second, "--three-terms", "--figure", "pdf"]
    done = report("reconstruct", ring, *options, "--out", tmp_path / "out")
    out = tmp_path / "out"
    section = np.genfromtxt(out / "section_circle.csv", delimiter=",", names=True)

    def spread(name, truth):
        turn = np.exp(1j * (section[name + "_phase_rad"] - truth))
        return np.std(np.angle(turn / turn.mean()))

    assert spread("simulated", section["angle_rad"]) < 0.02
    assert 0.03 < spread("measured", section["angle_rad"]) < 0.25
    assert spread("second", 0) < 1e-6
    terms = sum(
        matrix(out / f"step1_{name}.csv") for name in ("partial_image", "artefact", "spike")
    )
    assert terms == pytest.approx(matrix(out / "step1_correlation.csv"), abs=1e-9)
    figures = [name for name in done["extra_files"] if name.endswith(".pdf")]
    assert len(figures) == 4
    assert all((out / name).read_bytes().startswith(b"%PDF") for name in figures)


@pytest.mark.parametrize(
    "options, message",
    [
        (["--crop", "1,2,3"], "LEFT,TOP,WIDTH,HEIGHT"),
        (["--crop", "0,0,4.5,4"], "whole"),
        (["--crop", "20,0,20,4"], "does not fit"),
        (["--lit-circle", "yes"], "auto or"),
        (["--lit-circle", "3,3,0"], "radius"),
        (["--section-line", "50,50,60,60"], "misses"),
        (["--area", "30,0,4,4"], "Area 1"),
        (["--area", "0,0,4"], "LEFT,TOP,WIDTH,HEIGHT"),
        (["--refractive-index", "1"], "surroundings"),
        (["--figure", "svg", "--panels", "height"], "no panel"),
        (["--figure", "svg", "--width-mm", "40", "--font-pt", "20"], "no room"),
        (["--range", "phaze=0,1"], "panel's name"),
        (["--denoise-px", "-1"], "--denoise-px"),
    ],
)
def test_a_bad_option_is_explained_and_nothing_is_written(ring, tmp_path, options, message):
    assert message in run("reconstruct", ring, *options, "--out", tmp_path / "out", status=2).stderr
    assert not (tmp_path / "out").exists()


def test_reproduce_draws_every_figure_from_real_sessions(tmp_path):
    done = report("reproduce", "--out", tmp_path)
    pictures = sorted(tmp_path.glob("*.png"))
    assert [file.name[0] for file in pictures] == list("123456")
    for file in pictures:
        grey = np.asarray(Image.open(file).convert("L"))
        border = np.concatenate([grey[:20].flat, grey[-20:].flat, grey[:, -20:].flat])
        assert grey.std() > 30 and (border == 255).all(), "blank or clipped: " + file.name
    with open(tmp_path / "errors.csv") as file:
        errors = {(r["scan"], r["method"]): r["phase_error_rad"] for r in csv.DictReader(file)}
    for masks in ("hadamard", "random"):
        assert float(errors[f"pi-slit_32_{masks}_noise-free", "exact"]) < 1e-9
    name = "spiral-flower_128_hadamard_noisy"
    again = tmp_path / "again"
    run("reconstruct", f"{done['sessions']}/{name}", "--method", "correlation", "--out", again)
    error = phase_error(matrix(again / "phase.csv"), true_phase("spiral-flower", 128))
    assert float(errors[name, "correlation"]) == pytest.approx(error, abs=1e-6)
