"""A sample hidden in arm A, and scans of a part of the field."""

import numpy as np
import pytest
from monitors import monitors  # noqa: F401
from PIL import Image
from program import matrix, phase_error, report, run, true_phase

CLEAN = {"bench.simulator.noise": False, "scan.protocol": "four-step"}


def save(file, values):
    np.savetxt(file, values, delimiter=",")
    return file


def speckle(size):
    return np.random.default_rng(1).uniform(-0.8, 0.8, (size, size))


def scanned_phase(folder, settings, **options):
    run("scan", "--out", folder, settings=CLEAN | settings, **options)
    return matrix(folder / "result/phase.csv")


def test_a_hidden_sample_is_seen_and_nothing_is_claimed_of_it(tmp_path):
    sample = {"bench.simulator.sample": save(tmp_path / "s.csv", speckle(16)), "scan.size": 16}
    for name in ("sample", "blank"):
        phase = scanned_phase(tmp_path / name, sample | {"scan.object": name})
        assert np.ptp(phase - speckle(16)) < 1e-9
        summary = report("reconstruct", tmp_path / name, "--out", tmp_path / "out")
        assert summary["phase_error_rad"] is None


@pytest.mark.parametrize("key", ["scan.object", "bench.simulator.sample"])
def test_a_region_shows_its_part_at_the_objects_own_resolution(tmp_path, key):
    settings = {"scan.object": "sample", "scan.size": 16, "scan.region": [0.5, 0.125, 0.25]}
    phase = scanned_phase(
        tmp_path / "part", settings | {key: save(tmp_path / "s.csv", speckle(64))}
    )
    assert np.ptp(phase - speckle(64)[8:24, 32:48]) < 1e-9


def test_a_region_of_a_built_in_object_is_finer_and_as_bright_as_that_part(tmp_path):
    part = scanned_phase(tmp_path / "part", {"scan.size": 16, "scan.region": [0.25, 0.5, 0.5]})
    assert phase_error(part, true_phase("spiral-flower", 32)[16:, 8:24]) < 1e-9
    scanned_phase(tmp_path / "all", {"scan.size": 32})
    amplitude = matrix(tmp_path / "all/result/amplitude.csv")[16:, 8:24]
    assert matrix(tmp_path / "part/result/amplitude.csv") == pytest.approx(amplitude)


@pytest.mark.parametrize("flip", [False, True])
def test_the_masks_fill_the_region_alone(tmp_path, flip):
    settings = {"scan.size": 2, "scan.region": [0.125, 0.5, 0.25], "bench.slm_b.flip_x": flip}
    run("hologram", "--slm", "b", "--mask", 1, "--out", tmp_path / "b.png", settings=settings)
    rows, columns = np.nonzero(np.asarray(Image.open(tmp_path / "b.png")))
    left = 448 + (768 if flip else 128)
    assert (rows.min(), rows.max()) == (28 + 512, 28 + 767)
    assert left <= columns.min() <= left + 1 and columns.max() == left + 127


def test_a_region_scan_on_monitors_shows_the_right_part(monitors, tmp_path):  # noqa: F811
    # The optical bench sees nothing but the frames that the monitors get.
    settings = monitors.settings | {
        "bench.simulator.mode": "optical",
        "bench.simulator.sample": save(tmp_path / "s.csv", speckle(16)),
        "scan.object": "sample",
        "scan.size": 4,
        "scan.region": [0.5, 0.1875, 0.25],
    }
    phase = scanned_phase(tmp_path / "part", settings, env=monitors.env)
    assert np.ptp(phase - speckle(16)[3:7, 8:12]) < 0.05


@pytest.mark.parametrize("region", [[0.5, 0.5], [0.6, 0, 0.5], [0, 0, 0], [0, 0, 0.01]])
def test_a_region_that_cannot_be_is_refused(tmp_path, region):
    done = run("scan", "--out", tmp_path / "s", settings={"scan.region": region}, status=2)
    assert "scan.region" in done.stderr and not (tmp_path / "s").exists()
