"""The optical simulator, against the ideal bench and against formulas."""

import numpy as np
import pytest
from program import counts, grid, matrix, phase_error, run, true_phase

SIZE = 8
RATE_HZ = 10_000


def scan(folder, flaws=None, settings=None, mode="optical"):
    """Noise-free, with no background and gates of 1 s, so counts are rates."""
    simulator = {"mode": mode, "noise": False, "background_hz": 0, "dark_hz": 0} | (flaws or {})
    usual = {"scan.size": SIZE, "scan.object": "blank", "scan.masks.order": "natural"}
    run("scan", "--out", folder, settings=usual | {"bench.simulator": simulator} | (settings or {}))
    return counts(folder)


def picture(folder, name):
    return matrix(folder / "result" / f"{name}.csv")


def open_rate(folder, flaws=None, settings=None):
    return scan(folder, flaws, {"scan.masks.count": 2} | (settings or {}))["coincidences"][0]


def both_slms(**values):
    return {f"bench.slm_{arm}.{key}": value for arm in "ab" for key, value in values.items()}


@pytest.mark.parametrize("name", ["spiral-flower", "double-slit"])
def test_without_flaws_it_counts_as_the_ideal_bench(tmp_path, name):
    settings = {"scan.size": 16, "scan.object": name}
    ideal = scan(tmp_path / "ideal", settings=settings, mode="ideal")
    optical = scan(tmp_path / "optical", settings=settings)
    for column in "coincidences", "singles_a", "singles_b":
        assert optical[column] == pytest.approx(ideal[column], abs=0.006 * ideal[column].max())
    if name == "spiral-flower":
        assert phase_error(picture(tmp_path / "optical", "phase"), true_phase(name, 16)) < 0.02


@pytest.mark.parametrize(
    "values",
    [
        {"grating_period_px": 7.3, "grating_angle_deg": 31},
        {"grating_angle_deg": 90, "phase_sign": -1},
        {"panel": "santec-slm-200"},
        {"panel": "hamamatsu-x10468", "field_px": 512},
    ],
)
def test_other_gratings_and_panels_give_the_same_picture(tmp_path, values):
    scan(tmp_path, settings={"scan.object": "azimuthal-ring"} | both_slms(**values))
    assert phase_error(picture(tmp_path, "phase"), true_phase("azimuthal-ring", SIZE)) < 0.05


def test_a_wrong_grey_for_2pi_costs_what_a_stepped_blaze_predicts(tmp_path):
    miss = 1 - 256 / 214
    efficiency = (np.sinc(miss) / np.sinc(miss / 8)) ** 2
    rate = open_rate(tmp_path, {"slm_b": {"grey_2pi": 214}})
    assert rate == pytest.approx(RATE_HZ * efficiency, rel=1e-3)


def test_the_picture_shows_the_offset_the_waist_and_the_aberration(tmp_path):
    beam = {"offset_px": [96, -48], "waist_px": 560}
    zernike = [0.1, -0.15, 0, 0, 0.1]
    scan(tmp_path, {"slm_a": beam | {"zernike_rad": zernike}, "slm_b": beam})
    x, y, r, _ = grid(SIZE)
    right, up = 512 * x - 96, 512 * y - 48
    envelope = np.exp(-2 * (right**2 + up**2) / 560**2)
    amplitude = picture(tmp_path, "amplitude")
    inside = r < 0.8
    assert (amplitude / amplitude[inside].sum())[inside] == pytest.approx(
        (envelope / envelope[inside].sum())[inside], rel=0.03
    )
    u, v = (offset / (560 / 0.9 / np.sqrt(2)) for offset in (right, up))
    aberration = 0.2 * u - 0.3 * v + 0.1 * np.sqrt(6) * (u**2 - v**2)
    assert phase_error(picture(tmp_path, "phase"), aberration) < 0.01


@pytest.mark.parametrize("flip, axis", [("flip_x", 1), ("flip_y", 0)])
def test_a_mirror_between_the_arms_mirrors_the_picture(tmp_path, flip, axis):
    scan(tmp_path, {flip: True}, {"scan.object": "azimuthal-ring"})
    mirrored = np.flip(true_phase("azimuthal-ring", SIZE), axis)
    assert phase_error(picture(tmp_path, "phase"), mirrored) < 0.02


def test_blur_mixes_neighbouring_cells_by_the_gaussians_tail(tmp_path):
    phase = np.zeros((SIZE, SIZE))
    phase[:, 4] = np.pi / 2
    np.savetxt(tmp_path / "stripe.csv", phase, delimiter=",")
    scan(tmp_path / "scan", {"blur_px": 24}, {"scan.object": tmp_path / "stripe.csv"})
    spill = 24 / np.sqrt(2 * np.pi) / 128
    row = picture(tmp_path / "scan", "phase")[4]
    assert row[3] - row[1] == pytest.approx(np.arctan2(spill, 1 - spill), rel=0.08)


def test_the_phase_lags_exponentially_after_its_delay(tmp_path):
    lag = {"slm_b": {"delay_s": 0.03, "time_constant_s": 0.04}}
    mean = open_rate(tmp_path, lag, {"bench.settle_s": 0.01, "scan.dwell_s": 0.1}) / 0.1
    missing = np.exp(-np.clip(np.linspace(0.01, 0.11, 10_001) - 0.03, 0, None) / 0.04)
    power = (np.sinc(missing) / np.sinc(missing / 8)) ** 2
    assert mean == pytest.approx(RATE_HZ * power.mean(), rel=0.01)


def blaze_power(sigma_px=0.01, strokes=(1,)):
    """The first order of an endless blaze of 8 px, from its definition."""
    ramp = np.arange(8) * np.pi / 4
    weights = np.exp(-np.arange(-4, 5) ** 2 / (2 * sigma_px**2))
    phase = sum(w * np.roll(ramp, k - 4) for k, w in enumerate(weights)) / weights.sum()
    return np.mean([abs(np.mean(np.exp(1j * (s * phase - ramp)))) ** 2 for s in strokes])


@pytest.mark.parametrize(
    "flaws, power",
    [
        ({"crosstalk_px": 0.7}, blaze_power(0.7)),
        ({"stroke": 0.8}, blaze_power(strokes=[0.8])),
        ({"flicker": 0.1}, blaze_power(strokes=1 + 0.1 * np.sin(np.arange(64) * np.pi / 32))),
    ],
)
def test_a_panels_flaw_costs_what_its_definition_gives(tmp_path, flaws, power):
    rate = open_rate(tmp_path, {"slm_a": flaws, "slm_b": flaws})
    assert rate == pytest.approx(RATE_HZ * power**2, rel=0.004)


def test_a_stroke_that_rises_outwards_acts_as_a_lens(tmp_path):
    scan(tmp_path, {"slm_a": {"stroke_rise": 0.1}})
    mean_phase = 7 * np.pi / 8
    assert phase_error(picture(tmp_path, "phase"), mean_phase * 0.05 * grid(SIZE)[2] ** 2) < 0.003


def test_memory_mixes_in_the_phase_of_the_gate_before(tmp_path):
    rates = scan(tmp_path, {"slm_b": {"memory": 0.1}}, {"scan.protocol": "pairs"})["coincidences"]
    assert rates[0] == pytest.approx(RATE_HZ, rel=1e-3)
    assert rates[1] == pytest.approx(RATE_HZ * blaze_power(strokes=[0.1]), rel=0.02)


def test_a_rotation_between_the_arms_is_undone_by_turning_the_object_back(tmp_path):
    def error(name, degrees):
        settings = both_slms(field_px=768) | {"bench.slm_a.rotation_deg": degrees}
        scan(tmp_path / name, {"rotation_deg": 9}, settings | {"scan.object": "azimuthal-ring"})
        return phase_error(picture(tmp_path / name, "phase"), true_phase("azimuthal-ring", SIZE))

    assert error("back", -9) < 0.05 < 0.1 < error("left", 0)


def test_wander_walks_jitter_does_not_and_accidentals_follow_the_singles(tmp_path):
    settings = {"scan.size": 16, "scan.protocol": "cos"}
    steady = scan(tmp_path / "steady", settings=settings)["coincidences"]

    def log_gain(name, size):
        return np.log(scan(tmp_path / name, {name: size}, settings)["coincidences"] / steady)

    assert np.std(np.diff(log_gain("wander", 0.1))) == pytest.approx(0.1 * 1.05e-3**0.5, rel=0.15)
    assert np.std(log_gain("coupling_jitter", 0.02)) == pytest.approx(0.02, rel=0.15)
    found = scan(tmp_path / "window", {"accidentals_window_ps": 2500}, settings)
    expected = found["singles_a"] * found["singles_b"] * 2.5e-9
    assert found["coincidences"] - steady == pytest.approx(expected, rel=1e-4)


def test_the_ideal_bench_says_that_it_ignores_flaws(tmp_path):
    done = run("scan", "--out", tmp_path, settings={"scan.size": 2, "bench.simulator.flip_x": True})
    assert "ignores bench.simulator.flip_x" in done.stderr
