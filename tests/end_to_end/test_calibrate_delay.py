import json

import numpy as np
import pytest
import tag_files as files
from program import report, run, shared_data


def test_finds_the_simulated_delay_and_keeps_the_rest_of_the_bench(tmp_path):
    bench = tmp_path / "bench.json"
    bench.write_text('{"settle_s": 0.2, "simulator": {"delay_ps": -43210, "jitter_ps": 300}}')
    options = "--bench", bench, "--out", bench, "--histogram", tmp_path / "curve.csv"
    found = report("calibrate", "delay", *options, "--dwell-s", 1)
    assert found["delay_ps"] == pytest.approx(-43210, abs=20)
    assert found["window_ps"] == pytest.approx(5 * 300, rel=0.1)
    assert found["pairs"] == pytest.approx(10_000, rel=0.05)
    written = json.loads(bench.read_text())
    assert written["settle_s"] == 0.2
    assert written["counter"]["delay_ps"] == found["delay_ps"]
    assert written["counter"]["window_ps"] == found["window_ps"]
    delays, pairs = np.loadtxt(tmp_path / "curve.csv", delimiter=",", skiprows=1, unpack=True)
    assert delays[np.argmax(pairs)] == pytest.approx(-43210, abs=200)


def test_a_peak_beyond_the_span_is_no_peak_and_writes_nothing(tmp_path):
    words = "calibrate", "delay", "--out", tmp_path / "bench.json", "--dwell-s", 0.5
    settings = {"bench.simulator.delay_ps": 3e6}
    assert "no peak" in run(*words, settings=settings, status=1).stdout
    assert not (tmp_path / "bench.json").exists()
    found = report(*words, "--span-ps", 1e7, settings=settings)
    assert found["delay_ps"] == pytest.approx(3e6, abs=50)


def test_from_a_file(tmp_path):
    file = tmp_path / "dump"
    file.write_bytes(files.swabian(*files.pair_source(delay=7000, jitter=100)))
    words = "calibrate", "delay", "--tags", file, "--out", tmp_path / "bench.json"
    assert report(*words, "--channels", "2,1")["delay_ps"] == pytest.approx(-7000, abs=30)
    assert not report(*words, "--channels", "1,3", status=1)["found"]
    assert "--channels" in run(*words, status=2).stderr


def test_the_comb_of_a_real_single_photon_source_is_no_peak(tmp_path):
    file = shared_data("time-tags/200204_HH400_T2_320MHz_HBT.timeres")
    options = "--tags", file, "--channels", "1,2", "--out", tmp_path / "bench.json"
    assert "pulsed" in report("calibrate", "delay", *options, status=1)["verdict"]


def test_a_counter_with_neither_tags_nor_a_delay_says_so(tmp_path):
    settings = {"bench.counter.driver": "bridge", "bench.counter.command": ["cat"]}
    done = run("calibrate", "delay", "--out", tmp_path / "b.json", settings=settings, status=2)
    assert "no time tags" in done.stderr


@pytest.mark.parametrize("pairs", [0, 40, 600])
def test_the_pairs_tooth_is_told_from_the_others_or_not_at_all(tmp_path, pairs):
    file = tmp_path / "dump"
    file.write_bytes(files.swabian(*files.pulsed_source(76.3e6, 31_000, pairs, 80_000 - pairs)))
    words = "calibrate", "delay", "--tags", file, "--channels", "1,2", "--out", tmp_path / "b.json"
    found = report(*words, status=0 if pairs > 40 else 1)
    assert found["pump_rate_hz"] == pytest.approx(76.3e6, rel=1e-5)
    if pairs <= 40:
        assert "cannot be told from the others" in found["verdict"]
        return
    assert found["delay_ps"] == pytest.approx(31_000, abs=60)
    assert found["accidentals"] / found["pairs"] == pytest.approx(1600 / pairs, rel=0.25)
    assert "no second tooth" in run(*words, "--span-ps", 5000, "--centre-ps", 31e3, status=1).stdout
