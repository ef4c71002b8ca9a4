"""From a hidden sample to numbers, figures and a colleague's zip."""

import json
import re
import subprocess
import zipfile
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image
from program import grid, matrix, phase_error, report, run

STEP_RAD = 1.2
AREAS = ["--area", "3,5,3,6", "--area", "9,5,4,6"]


def step(size):
    return STEP_RAD * (grid(size)[0] > 0)


def scan(folder, phase=None, **changes):
    settings = {"scan.size": 16, "scan.object": "sample"}
    if phase is not None:
        np.savetxt(folder.with_suffix(".csv"), phase, delimiter=",")
        settings["bench.simulator.sample"] = folder.with_suffix(".csv")
    run("scan", "--out", folder, settings=settings | changes)
    return folder


def clean_scan(folder, phase=None, **changes):
    clean = {"bench.simulator.noise": False, "scan.protocol": "four-step"}
    return scan(folder, phase, **clean | changes)


@pytest.fixture(scope="module")
def repeats(tmp_path_factory):
    """Of the step, each with its own seed, rate and background."""
    folder = tmp_path_factory.mktemp("repeats")
    return [
        scan(
            folder / f"step{k}",
            step(16),
            **{
                "scan.name": f"=step <b>{k}",
                "bench.simulator.seed": k,
                "bench.simulator.rate_hz": rate,
                "bench.simulator.background_hz": 100 * (1 + k),
            },
        )
        for k, rate in enumerate([10000, 14000, 8000, 11000])
    ]


def optical(field_px, centre=(256, 256)):
    settings = {"bench.simulator.mode": "optical", "scan.size": 8}
    for arm in ("bench.slm_a", "bench.slm_b"):
        settings |= {f"{arm}.size_px": [512, 512], f"{arm}.field_px": field_px}
        settings[f"{arm}.centre_px"] = centre
    return settings


def test_a_blank_of_another_field_and_centre_is_put_in_its_place(tmp_path):
    blank = clean_scan(tmp_path / "blank", **optical(448))
    clear = clean_scan(tmp_path / "clear", **optical(192, (288, 224)))
    summary = report("reconstruct", clear, "--flat-field", blank, "--out", tmp_path / "out")
    assert matrix(tmp_path / "out/amplitude.csv") == pytest.approx(1, abs=0.025)
    assert summary["flat_field"]["name"] == "blank"

    summary = report("reconstruct", blank, "--flat-field", clear, "--out", tmp_path / "out")
    assert "covers only" in summary["warnings"][0]
    assert matrix(tmp_path / "out/amplitude.csv")[7, 0] == 0

    aside = clean_scan(tmp_path / "aside", **optical(128, (80, 400)))
    for option in ("--flat-field", "--compare"):
        done = run("reconstruct", clear, option, aside, "--out", tmp_path / "no", status=2)
        assert "does not overlap" in done.stderr and not (tmp_path / "no").exists()


@pytest.mark.parametrize("size, region", [(8, [0, 0, 1]), (32, [0, 0, 1]), (8, [0.5, 0.25, 0.25])])
def test_one_blank_serves_every_size_and_region(tmp_path, size, region):
    blank = clean_scan(tmp_path / "blank")
    clear = clean_scan(tmp_path / "clear", **{"scan.size": size, "scan.region": region})
    run("reconstruct", clear, "--flat-field", blank, "--out", tmp_path / "out")
    assert matrix(tmp_path / "out/amplitude.csv")[grid(size)[2] < 0.9] == pytest.approx(1, abs=0.02)


def test_areas_and_sections_give_heights_beyond_a_wavelength(tmp_path):
    x = grid(16)[0]
    ramp = 7.5 * np.clip(1.6 * x + 0.5, 0, 1)
    np.savetxt(tmp_path / "t.csv", np.where(x > 0, 0.6, 1.0), delimiter=",")
    hidden = {"bench.simulator.sample_amplitude": tmp_path / "t.csv", "bench.magnification": 20}
    sample = clean_scan(tmp_path / "ramp", ramp, **hidden)
    options = ["--flat-field", clean_scan(tmp_path / "blank"), "--refractive-index", 1.5]
    options += ["--area", "2,5,3,6", "--area", "11,5,3,6", "--area", "6,5,4,6"]
    out = tmp_path / "out"
    summary = report("reconstruct", sample, *options, "--section-line", "2,8,13,8", "--out", out)

    nm_per_rad = 810 / (2 * np.pi) / 0.5
    base, top, slope = summary["areas"]
    assert (base["phase_rad"], base["transmission"]) == (0, pytest.approx(1))
    assert (top["phase_rad"], top["transmission"]) == pytest.approx((7.5, 0.6))
    assert top["height_nm"] == pytest.approx(7.5 * nm_per_rad)
    assert slope["phase_rad"] == pytest.approx(ramp[5:11, 6:10].mean())
    assert matrix(out / "height_nm.csv")[8] == pytest.approx(ramp[8] * nm_per_rad, abs=1e-4)
    section = np.genfromtxt(out / "section_line.csv", delimiter=",", names=True)
    assert section["measured_height_nm"] == pytest.approx(ramp[8, 2:14] * nm_per_rad, abs=1e-4)
    assert section["distance_um"][-1] == pytest.approx(11 * 8 * 64 / 20)
    assert (section["measured_height_sigma_nm"] > 0).all()
    assert not [name for name in section.dtype.names if "simulated" in name]


def test_sessions_together_halve_the_error(repeats, tmp_path):
    summary = report("reconstruct", *repeats, *AREAS, "--out", tmp_path)
    rates = [part["relative_rate"] for part in summary["combined"]]
    assert rates == pytest.approx([1, 1.4, 0.8, 1.1], rel=0.01)
    alone = phase_error(matrix(repeats[0] / "result/phase.csv"), step(16))
    assert phase_error(matrix(tmp_path / "phase.csv"), step(16)) < 0.6 * alone
    area = summary["areas"][1]
    assert abs(area["phase_rad"] - STEP_RAD) < 4 * area["sigma_rad"] < 0.08


def test_a_step_is_not_lowered_by_the_prior(tmp_path):
    efficient = {"scan.protocol": "efficient", "scan.budget_s": 60}
    session = scan(tmp_path / "s", step(16), **efficient)
    fitted, exact = (
        report("reconstruct", session, "--method", method, *AREAS, "--out", tmp_path / "o")[
            "areas"
        ][1]
        for method in ("regularised", "exact")
    )
    assert abs(fitted["phase_rad"] - STEP_RAD) < 3 * fitted["sigma_rad"]
    assert fitted["phase_rad"] == pytest.approx(exact["phase_rad"], abs=0.5 * exact["sigma_rad"])
    assert fitted["sigma_rad"] == pytest.approx(exact["sigma_rad"], rel=0.4)


def test_sessions_of_other_sizes_and_references_go_together(repeats, tmp_path):
    np.savetxt(tmp_path / "r.csv", -0.5 * step(16), delimiter=",")
    changes = {"scan.reference": tmp_path / "r.csv", "bench.simulator.rate_hz": 20000}
    turned = scan(tmp_path / "turned", step(16), **changes, **{"bench.simulator.seed": 7})
    coarse = scan(tmp_path / "coarse", step(16), **{"scan.size": 8, "bench.simulator.seed": 8})
    summary = report("reconstruct", repeats[0], turned, coarse, "--out", tmp_path / "out")
    rates = [part["relative_rate"] for part in summary["combined"]]
    assert rates == pytest.approx([1, 2, 1], rel=0.05)
    alone = phase_error(matrix(repeats[0] / "result/phase.csv"), step(16))
    assert phase_error(matrix(tmp_path / "out/phase.csv"), step(16)) < 0.7 * alone


@pytest.mark.parametrize(
    "phase, changes, message",
    [
        (0.85 * step(16), {}, "disagree"),
        (np.roll(step(16), 1, axis=1), {}, "disagree"),
        (step(16), {"scan.region": [0, 0, 0.5]}, "different parts"),
        (step(16), {"scan.masks.family": "random"}, "masks differ"),
        (step(16), {"bench.simulator.seed": 0}, "very same counts"),
    ],
)
def test_sessions_that_do_not_belong_together_are_refused(
    repeats, tmp_path, phase, changes, message
):
    other = scan(tmp_path / "other", phase, **{"bench.simulator.seed": 9} | changes)
    done = run("reconstruct", repeats[0], other, "--out", tmp_path / "out", status=2)
    assert message in done.stderr and not (tmp_path / "out").exists()


def test_a_comparison_says_what_noise_would_give(repeats, tmp_path):
    same = report("reconstruct", repeats[0], "--compare", repeats[1], "--out", tmp_path / "same")
    found = same["comparison"]
    assert found["rms_difference_rad"] == pytest.approx(found["noise_rms_rad"], rel=0.25)
    lower = scan(tmp_path / "lower", step(16) / 2, **{"scan.size": 32, "scan.dwell_s": 4})
    found = report("reconstruct", repeats[0], "--compare", lower, "--out", tmp_path)["comparison"]
    assert found["rms_difference_rad"] > 2 * found["noise_rms_rad"]
    difference = matrix(tmp_path / "phase_difference.csv")[4:12]
    assert difference[:, 9:13].mean() - difference[:, 3:7].mean() == pytest.approx(0.6, abs=0.08)


def test_a_figure_has_its_width_and_panels_and_its_text_stays_text(repeats, tmp_path):
    options = ["--optical-path", "--section-line", "0,8,15,8", "--width-mm", 86, *AREAS]
    chosen = ["--panels", "amplitude,section_line", "--label", "amplitude=A <b>&", "--no-title"]
    run(
        "reconstruct",
        repeats[0],
        *options,
        *chosen,
        "--no-caption",
        "--figure",
        "svg",
        "--out",
        tmp_path,
    )
    svg = ElementTree.parse(tmp_path / "figure.svg").getroot()
    assert float(svg.get("width").removesuffix("mm")) == pytest.approx(86, abs=0.05)
    texts = [text.text.strip() for text in svg.iter("{http://www.w3.org/2000/svg}text")]
    assert "(a) A <b>&" in texts and "optical path (nm)" in texts
    assert not [text for text in texts if "step" in text or "Method" in text or "(c)" in text]

    run("reconstruct", repeats[0], *options, "--figure", "pdf", "--out", tmp_path)
    words = subprocess.check_output(["pdftotext", tmp_path / "figure.pdf", "-"], text=True)
    assert sorted(re.findall(r"\(([a-h])\)", words)) == list("abcde") and "Method" in words
    run("reconstruct", repeats[0], *options, "--figure", "png", "--out", tmp_path)
    assert Image.open(tmp_path / "figure.png").width == pytest.approx(86 / 25.4 * 300, abs=1)


def test_a_zip_opens_elsewhere_with_its_name_analysis_and_flat_field(tmp_path):
    (tmp_path / "lab").mkdir()
    sample, blank = scan(tmp_path / "lab/a", step(16)), scan(tmp_path / "lab/b")
    run("session", sample, "--name", "Wafer 7/µ", "--notes", "etched twice")
    here = report("reconstruct", sample, "--flat-field", blank, *AREAS, "--out", tmp_path / "here")
    (sample / "analysis.json").write_bytes((tmp_path / "here/analysis.json").read_bytes())
    found = report("sessions", tmp_path / "lab", "--search", "ETCHED wafer")["sessions"]
    assert [session["name"] for session in found] == ["Wafer 7/µ"]

    run("session", sample, "--zip", tmp_path / "wafer.zip")
    (tmp_path / "lab").rename(tmp_path / "gone")
    there = report(
        "reconstruct", tmp_path / "wafer.zip", "--saved-analysis", "--out", tmp_path / "o"
    )
    assert (there["name"], there["areas"]) == ("Wafer 7/µ", here["areas"])
    assert "256 Walsh–Hadamard masks" in (tmp_path / "o/methods.txt").read_text()
    assert json.loads((tmp_path / "o/analysis.json").read_text())["review"]["areas"][4] == 9


@pytest.mark.parametrize("name, message", [("../beside", "outside"), ("a/notes.txt", "0 sessions")])
def test_a_zip_that_is_no_session_leaves_nothing_behind(tmp_path, name, message):
    with zipfile.ZipFile(tmp_path / "odd.zip", "w") as archive:
        archive.writestr(name, "text")
    (tmp_path / "scratch").mkdir()
    scratch = {"TMPDIR": str(tmp_path / "scratch")}
    done = run("reconstruct", tmp_path / "odd.zip", "--out", tmp_path / "o", status=2, env=scratch)
    assert message in done.stderr and not list((tmp_path / "scratch").iterdir())
