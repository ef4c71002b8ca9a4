"""The result folder, as other tools open it."""

import ctypes.util
import json
import resource
import shutil
import signal
import subprocess

import h5py
import numpy as np
import pytest
import scipy.io
import tifffile
from PIL import Image
from silx.io import nxdata

import program
import tables

SCAN = {"scan.size": 16, "scan.dwell_s": 2.5, "bench.simulator.seed": 3}
NAMES = ["phase", "amplitude", "cos", "sin"]


@pytest.fixture(scope="module")
def session(tmp_path_factory):
    folder = tmp_path_factory.mktemp("results") / "Größe 測定"
    program.run("scan", "--out", folder, settings=SCAN)
    return folder


@pytest.mark.parametrize("name", NAMES)
def test_every_format_holds_the_same_numbers(session, name):
    result = session / "result"
    values = program.matrix(result / f"{name}.csv")
    assert values.shape == (16, 16)
    assert np.array_equal(np.load(result / f"{name}.npy"), values)
    assert np.array_equal(tifffile.imread(result / f"{name}.tif"), values.astype(np.float32))
    variable = f"{name}_image" if name in ("cos", "sin") else name
    assert np.array_equal(scipy.io.loadmat(result / "result.mat")[variable], values)
    with h5py.File(result / "result.h5") as file:
        assert np.array_equal(file[f"entry/{name}/{name}"], values)
    assert Image.open(result / f"{name}.png").size == (512, 512)


def test_the_complex_field(session):
    result = session / "result"
    field = np.load(result / "field.npy")
    assert np.allclose(
        field,
        program.matrix(result / "amplitude.csv")
        * np.exp(1j * program.matrix(result / "phase.csv")),
    )
    assert np.array_equal(scipy.io.loadmat(result / "result.mat")["field"], field)
    with h5py.File(result / "result.h5") as file:
        assert file["entry/field/field"].dtype == np.complex128
        assert np.array_equal(file["entry/field/field"], field)


def test_nexus_leads_to_the_phase_and_keeps_counts_and_settings(session):
    with h5py.File(session / "result/result.h5") as file:
        entry = file[file.attrs["default"]]
        plot = entry[entry.attrs["default"]]
        assert [node.attrs["NX_class"] for node in (file, entry, plot)] == [
            "NXroot",
            "NXentry",
            "NXdata",
        ]
        assert plot.attrs["signal"] == "phase" and plot["phase"].attrs["units"] == "rad"
        assert [len(plot[axis]) for axis in plot.attrs["axes"]] == [16, 16]
        counts = program.counts(session)
        for name in counts.dtype.names[1:12]:
            assert np.array_equal(entry["counts"][name], counts[name]), name
        assert entry["settings/scan/dwell_s"].attrs["units"] == "s"
        described = json.loads((session / "session.json").read_text())
        for section in ("bench", "scan"):
            assert_same_settings(entry["settings"][section], described[section])


def assert_same_settings(node, described):
    if isinstance(described, dict):
        for key, value in described.items():
            if value not in (None, {}):
                assert_same_settings(node[key], value)
    else:
        assert np.array_equal(
            node.asstr()[()] if node.dtype == object else node[()], described
        ), node.name


def test_silx_opens_on_the_phase(session):
    with h5py.File(session / "result/result.h5") as file:
        plot = nxdata.get_default(file)
        assert plot.is_image and plot.signal.name == "/entry/phase/phase"
        for group in file["entry"].values():
            if group.attrs.get("NX_class") == "NXdata":
                assert nxdata.NXdata(group).issues == []


@pytest.mark.parametrize("source", ["", "counts.csv", "copy"])
def test_reconstruct_repeats_the_scans_own_result(session, source, tmp_path):
    path = shutil.copy(session / "counts.csv", tmp_path) if source == "copy" else session / source
    summary, field = tables.reconstruct(tmp_path, path)
    assert np.array_equal(field, np.load(session / "result/field.npy"))
    error = program.phase_error(np.angle(field), program.true_phase("spiral-flower", 16))
    assert summary["phase_error_rad"] == (None if source == "copy" else pytest.approx(error))


def test_the_method_and_its_assumptions_can_be_set(session, tmp_path):
    summary, field = tables.reconstruct(
        tmp_path, session, "--method", "correlation", "--set", "scan.correct_drift=false"
    )
    assert summary["method"] == "correlation" and not summary["assumptions"]["correct_drift"]
    assert not np.allclose(field, np.load(session / "result/field.npy"))
    assert "cannot change" in tables.refusal(tmp_path, session, "--set", "scan.size=8")


def test_a_cosine_scan_leaves_no_phase_not_even_an_old_one(session, tmp_path):
    shutil.copytree(session / "result", tmp_path / "out")
    np.save(
        tmp_path / "cos scan.npy", tables.readings(abs(tables.field(8)), tables.masks(8), "cos")
    )
    summary, _ = tables.reconstruct(tmp_path, tmp_path / "cos scan.npy", "--protocol", "cos")
    assert not summary["has_phase"]
    assert {file.stem for file in (tmp_path / "out").iterdir()} == {
        "cos",
        "field",
        "result",
        "summary",
    }
    with h5py.File(tmp_path / "out/result.h5") as file:
        assert file["entry"].attrs["default"] == "cos"


def test_a_dark_reference_is_said_and_not_drawn(tmp_path):
    program.run("scan", "--out", tmp_path / "s", settings=SCAN | {"scan.object": "vortex"})
    done = program.run("reconstruct", tmp_path / "s", "--out", tmp_path)
    assert "reference is dark" in done.stdout
    assert json.loads((tmp_path / "summary.json").read_text())["dark_reference"]
    assert len(Image.open(tmp_path / "phase.png").getcolors()) == 2


def test_the_result_never_replaces_its_input(tmp_path):
    files = [tmp_path / "cos.csv", tmp_path / "sin.csv"]
    for file in files:
        file.write_text("9\n4\n5\n6\n")
    done = program.run("reconstruct", *files, "--protocol", "cos-sin", "--out", tmp_path, status=2)
    assert "would replace" in done.stderr and files[0].read_text() == "9\n4\n5\n6\n"


def test_a_full_disk_leaves_the_earlier_files_whole(session, tmp_path):
    def allow_small_files_only():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

    shutil.copytree(session / "result", tmp_path, dirs_exist_ok=True)
    before = {file.name: file.read_bytes() for file in tmp_path.iterdir()}
    for name in ("phase.csv", "result.mat", "result.h5"):
        limit = len(before[name]) - 1
        words = program.command("reconstruct", session, "--out", tmp_path)
        assert (
            subprocess.run(words, preexec_fn=allow_small_files_only, capture_output=True).returncode
            == 1
        )
        assert {file.name: file.read_bytes() for file in tmp_path.iterdir()} == before


def test_a_broken_library_costs_the_files_that_need_it_and_no_count(tmp_path):
    library = ctypes.util.find_library("matio")
    (tmp_path / library).write_text("not a library")
    broken = {"LD_LIBRARY_PATH": str(tmp_path)}
    program.run("--version", env=broken)
    done = program.run("scan", "--out", tmp_path / "s", settings=SCAN, env=broken, status=1)
    assert f"{library} cannot be loaded" in done.stderr
    assert len(program.counts(tmp_path / "s")) == 512
    program.run("resume", tmp_path / "s")
    assert scipy.io.loadmat(tmp_path / "s/result/result.mat")["phase"].shape == (16, 16)
