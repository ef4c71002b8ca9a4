"""Files that hold several tables, or unpack to more than they seem to."""

import io
import json
import struct

import h5py
import numpy as np
import pytest

import program
import tables
from tables import hdf5, reconstruct, refusal, workbook

COS_SIN = "--protocol", "cos-sin"
FIELD = tables.field(8)
SCAN = tables.readings(FIELD, tables.masks(8), "cos-sin")


def npz(arrays):
    stream = io.BytesIO()
    np.savez(stream, **arrays)
    return stream.getvalue()


CONTAINERS = {
    "xlsx": lambda arrays: workbook({name: values.tolist() for name, values in arrays.items()}),
    "npz": npz,
    "hdf5": hdf5,
    "json": lambda arrays: json.dumps({k: v.tolist() for k, v in arrays.items()}).encode(),
}


def saved(folder, content):
    (folder / "scan").write_bytes(content)
    return folder / "scan"


def assert_is_the_scan(field):
    assert abs(np.angle(field * np.conj(FIELD) * FIELD.sum())).max() < 1e-6


@pytest.mark.parametrize("kind", CONTAINERS)
def test_the_only_table_that_fits_is_taken_and_several_are_listed(tmp_path, kind):
    arrays = {"notes": np.ones((4, 2)), "half": SCAN[:50], "Run 2": SCAN}
    summary, field = reconstruct(tmp_path, saved(tmp_path, CONTAINERS[kind](arrays)), *COS_SIN)
    assert_is_the_scan(field)
    assert "[Run 2]" in summary["import"]["description"] and not summary["warnings"]

    file = saved(tmp_path, CONTAINERS[kind](arrays | {"Run 1": SCAN[::-1]}))
    message = refusal(tmp_path, file, *COS_SIN)
    assert "Run 1 (64 x 2)" in message and "Run 2 (64 x 2)" in message and "--variable" in message
    assert "half" not in message
    assert_is_the_scan(reconstruct(tmp_path, file, *COS_SIN, "--variable", "run 2")[1])
    assert "half (50 x 2)" in refusal(tmp_path, file, *COS_SIN, "--variable", "other")

    del arrays["Run 2"]  # the notes are as long as a scan of 2 × 2
    arrays["half"] = np.tile(SCAN, (2, 1))[:100]
    file = saved(tmp_path, CONTAINERS[kind](arrays))
    assert "[half]: the length is wrong" in refusal(tmp_path, file, *COS_SIN)


@pytest.mark.parametrize("kind", ["npz", "hdf5", "json"])
def test_one_file_serves_for_readings_and_masks(tmp_path, kind):
    arrays = {"sin": SCAN[::-1, 1], "cos": SCAN[::-1, 0], "patterns": tables.masks(8)[::-1]}
    file = saved(tmp_path, CONTAINERS[kind](arrays))
    assert_is_the_scan(reconstruct(tmp_path, file, *COS_SIN, "--masks", file)[1])


def test_lists_whose_names_give_no_order_get_a_warning(tmp_path):
    file = saved(tmp_path, hdf5({"plus": SCAN[:, 0], "minus": SCAN[:, 1]}))
    assert "order of their names" in reconstruct(tmp_path, file, *COS_SIN)[0]["warnings"][0]
    assert_is_the_scan(reconstruct(tmp_path, file, *COS_SIN, "--columns", "plus,minus")[1])


def test_a_bad_cell_is_named_by_its_sheet_and_its_row(tmp_path):
    rows = [["Title"], [], ["cos", "sin"]] + SCAN.tolist()
    rows[20][1] = "oops"
    message = refusal(tmp_path, saved(tmp_path, workbook({"Data": rows})), *COS_SIN)
    assert "[Data], line 21, column 2 (sin)" in message and "oops" in message
    records = [{"cos": c, "sin": s} for c, s in SCAN.tolist()]
    records[4]["sin"] = "oops"
    file = saved(tmp_path, json.dumps(records).encode())
    assert "row 5, column 2 (sin)" in refusal(tmp_path, file, *COS_SIN)


@pytest.mark.parametrize("kind", CONTAINERS)
def test_a_file_that_is_cut_off_is_refused(tmp_path, kind):
    content = CONTAINERS[kind]({"counts": SCAN})
    assert "again" in refusal(tmp_path, saved(tmp_path, content[: len(content) // 2]), *COS_SIN)


def test_the_limits_hold_for_the_unpacked_size(tmp_path):
    content = bytearray(tables.zipped({"counts.npy": bytes(100_000)}))
    size_at = content.index(b"PK\1\2") + 24
    struct.pack_into("<I", content, size_at, 600 << 20)
    assert "512 MiB" in refusal(tmp_path, saved(tmp_path, content), *COS_SIN)
    struct.pack_into("<I", content, size_at, 100)
    assert "damaged" in refusal(tmp_path, saved(tmp_path, content), *COS_SIN)

    corner = '<w><row r="1048576"><c r="XFD1048576"><v>1</v></c></row></w>'
    assert "limit" in refusal(tmp_path, saved(tmp_path, workbook({"a": corner})), *COS_SIN)
    entities = '<!DOCTYPE w [<!ENTITY a "1111">]><w><row><c><v>&a;</v></c></row></w>'
    assert "XML" in refusal(tmp_path, saved(tmp_path, workbook({"a": entities})), *COS_SIN)
    assert "levels" in refusal(tmp_path, saved(tmp_path, b"[" * 9999 + b"]" * 9999), *COS_SIN)

    with h5py.File(tmp_path / "large.h5", "w") as file:
        file.create_dataset("frames", (10**5, 10**5), "f8", chunks=(100, 100))
        file["counts"] = SCAN
    assert "limit" in refusal(tmp_path, tmp_path / "large.h5", *COS_SIN)
    assert_is_the_scan(
        reconstruct(tmp_path, tmp_path / "large.h5", *COS_SIN, "--variable", "/counts")[1]
    )


def test_an_hdf5_file_reads_no_other_file(tmp_path):
    (tmp_path / "other.h5").write_bytes(hdf5({"counts": SCAN}))
    SCAN.tofile(tmp_path / "raw")
    with h5py.File(tmp_path / "scan.h5", "w") as file:
        file["link"] = h5py.ExternalLink(str(tmp_path / "other.h5"), "counts")
        file.create_dataset(
            "raw", SCAN.shape, "f8", external=[(str(tmp_path / "raw"), 0, SCAN.nbytes)]
        )
        file["ring"] = file["/"]
    assert "no numeric array" in refusal(tmp_path, tmp_path / "scan.h5", *COS_SIN)


@pytest.mark.parametrize(
    "values, before, damage",
    [
        (SCAN, b"\x11\x20\x3f\x00\x08", b"\xff"),
        (np.rec.fromarrays(SCAN.T[:2], names="a,last"), b"last\0\0\0\0\x08\0", b"\x66"),
    ],
    ids=["the size of a number", "the place of a field"],
)
def test_damage_that_the_hdf5_library_would_trust_is_refused(tmp_path, values, before, damage):
    content = hdf5({"counts": values})
    at = content.index(before) + len(before)
    damaged = saved(tmp_path, content[:at] + damage + content[at + 1 :])
    assert "damaged" in refusal(tmp_path, damaged, *COS_SIN)


def test_the_readers_warnings_for_objects_and_phase_tables_are_shown(tmp_path):
    (tmp_path / "object.csv").write_text(tables.lines(np.eye(4)) + "Sum,1,1,1\n")
    (tmp_path / "lut.csv").write_text("grey,phase_rad\n0,0\n128,3.1\n255,6.3\nmeasured in May\n")
    settings = {
        "scan.size": 4,
        "scan.object": tmp_path / "object.csv",
        "bench.slm_a.lut": tmp_path / "lut.csv",
    }
    for words in (
        ["scan", "--out", tmp_path / "s"],
        ["hologram", "--slm", "a", "--out", tmp_path / "a.png"],
    ):
        shown = program.run(*words, settings=settings).stderr
        assert shown.count("Sum,1,1,1") == 1 and shown.count("measured in May") == 1


def test_an_object_comes_from_any_container(tmp_path):
    phase = np.arange(16.0).reshape(4, 4) / 8
    for kind, save in CONTAINERS.items():
        settings = {
            "scan.size": 4,
            "scan.object": saved(tmp_path, save({"phase": phase})),
            "bench.simulator.noise": False,
        }
        program.run("scan", "--out", tmp_path / kind, settings=settings)
        assert (
            program.phase_error(program.matrix(tmp_path / kind / "result/phase.csv"), phase) < 1e-6
        )
