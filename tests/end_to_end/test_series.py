"""A series of scans, and the morning's check."""

import csv
import json
import shutil

import numpy as np
import pytest
from program import counts, report, run

SMALL = {"scan.size": 8, "scan.object": "pi-slit", "scan.protocol": "four-step"}


def table(folder):
    with open(folder / "series.csv") as file:
        return list(csv.DictReader(file))


def test_a_series_takes_every_combination_with_noise_of_its_own(tmp_path):
    options = ["--vary", "scan.dwell_s=0.1,10", "--vary", "bench.simulator.rate_hz=[1e4, 2e4]"]
    options += ["--repeats", 2, "--area", "3,3,2,2", "--area", "0,3,2,2", "--out", tmp_path]
    run("series", *options, settings=SMALL | {"scan.name": "slit"})
    rows = table(tmp_path)
    assert [row["scan.dwell_s"] for row in rows] == ["0.1", "0.1", "10", "10"] * 2
    assert [row["bench.simulator.rate_hz"] for row in rows] == ["10000", "20000"] * 4
    assert float(rows[0]["area2_sigma_rad"]) == pytest.approx(
        10 * float(rows[2]["area2_sigma_rad"]), rel=0.3
    )
    first, repeat = counts(tmp_path / rows[0]["session"]), counts(tmp_path / rows[4]["session"])
    assert (first["dwell_s"] == 0.1).all()
    assert (first["coincidences"] != repeat["coincidences"]).mean() > 0.8
    name = json.loads((tmp_path / "005/session.json").read_text())["scan"]["name"]
    assert name == "slit, dwell_s 0.1, rate_hz 10000, repeat 2"

    # The same command takes what is missing, and another one is kept out.
    shutil.rmtree(tmp_path / "008")
    written = (tmp_path / "001/counts.csv").stat().st_mtime_ns
    run("series", *options, settings=SMALL | {"scan.name": "slit"})
    assert table(tmp_path) == rows
    assert (tmp_path / "001/counts.csv").stat().st_mtime_ns == written
    assert "other scans" in run("series", "--out", tmp_path, settings=SMALL, status=2).stderr


def test_lists_and_text_can_be_varied(tmp_path):
    options = ["--vary", "scan.region=[0,0,1],[0.5,0,0.5]", "--vary", "scan.name==1+1"]
    run("series", *options, "--out", tmp_path, settings=SMALL)
    cells = [(row["scan.region"], row["scan.name"]) for row in table(tmp_path)]
    assert cells == [("[0,0,1]", "'=1+1"), ("[0.5,0,0.5]", "'=1+1")]


@pytest.mark.parametrize(
    "vary, message",
    [
        ("scan.size=8,12", "Scan 2 of the series"),
        ("scan.dwel_s=1", "scan.dwell_s"),
        ("scan.dwell_s", "lacks a value"),
        ("bench.counter.driver=simulated,bridge", "one bench"),
    ],
)
def test_a_series_is_checked_before_its_first_scan(tmp_path, vary, message):
    assert message in run("series", "--vary", vary, "--out", tmp_path / "s", status=2).stderr
    assert not (tmp_path / "s").exists()


def test_the_check_gives_the_sources_figures_beside_earlier_ones(tmp_path):
    history = tmp_path / "checks.jsonl"
    source = {"bench.simulator.noise": False, "bench.simulator.dark_hz": 0}
    first = report("check", "--history", history, settings=source)
    assert first["coincidences_hz"] == pytest.approx(10100)
    assert (first["heralding_a"], first["heralding_b"]) == pytest.approx((0.05, 0.05))
    assert first["coincidences_over_accidentals"] == pytest.approx(101)
    assert (first["earlier"], first["warnings"]) == ([], [])

    history.write_text(history.read_text() + '{"time": "cut o')
    dimmer = source | {"bench.simulator.rate_hz": 6000}
    second = report("check", "--history", history, settings=dimmer)
    assert [check["coincidences_hz"] for check in second["earlier"]] == [pytest.approx(10100)]
    assert "line 2" in second["warnings"][0] and "40 % below" in second["warnings"][1]
    assert len(report("check", "--history", history, settings=source)["earlier"]) == 2


def test_a_wider_correlation_narrows_the_spiral_spectrum(tmp_path):
    def spectrum(blur_px):
        bench = {"bench.simulator.mode": "optical", "bench.simulator.blur_px": blur_px}
        for arm in ("bench.slm_a", "bench.slm_b"):
            bench |= {f"{arm}.size_px": [272, 272], f"{arm}.field_px": 256}
        found = report("check", "--most-charge", 8, "--history", tmp_path / "h", settings=bench)
        assert found["crosstalk"] < 0.01
        return found["spiral_width"], np.array([r["rate_hz"] for r in found["spiral_spectrum"]])

    (wide, _), (narrow, rates) = spectrum(12), spectrum(24)
    assert narrow == pytest.approx(wide / 2, rel=0.25)
    assert rates.argmax() == 8 and rates[7] == pytest.approx(rates[9], rel=0.1)
