"""One scan gives one picture, however it was saved."""

import io
import json

import h5py
import numpy as np
import pytest
import scipy.io

import program
import tables
from tables import hdf5, lines, workbook

HEADER = ["Mask", "Phase 0°", "Phase 120°", "Phase 240°"]


def german(pattern):
    return lambda value: pattern.format(value).replace(".", ",")


def with_header(table, delimiter=",", **options):
    return delimiter.join(HEADER) + options.get("end", "\n") + lines(table, delimiter, **options)


def saved(save, *arguments, **options):
    stream = io.BytesIO()
    save(stream, *arguments, **options)
    return stream.getvalue()


def matlab_7_3(array):
    stream = io.BytesIO()
    with h5py.File(stream, "w", userblock_size=512) as file:
        file["counts"] = array.T
        text = h5py.h5t.C_S1.copy()
        text.set_size(6)
        label = h5py.h5a.create(
            file["counts"].id, b"MATLAB_class", text, h5py.h5s.create(h5py.h5s.SCALAR)
        )
        label.write(np.array(b"double"), text)
    return b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + stream.getvalue()[128:]


def column(table):
    return table[:, 1:].reshape(-1, 1)


LABVIEW = "LabVIEW Measurement\t\nWriter_Version\t2\nDate\t2024/03/01\n***End_of_Header***\t\n\n"
LABVIEW += "Channels\t3\t\t\t\nSamples\t1024\t1024\t1024\t\nX0\t0\t0\t0\t\n"
LABVIEW += "***End_of_Header***\t\t\t\t\nX_Value\tUntitled\tUntitled 1\tUntitled 2\tComment\n"

# Each takes rows of a mask number and three readings, and gives a file or one for each step.
FORMS = {
    "bare": lambda t: lines(t[:, 1:]),
    "numbered": lines,
    "numbered from 1": lambda t: lines(t + [1, 0, 0, 0]),
    "shuffled": lambda t: with_header(np.random.default_rng(1).permutation(t)),
    "semicolons, decimal commas": lambda t: with_header(t, ";", number=german("{:.2f}")),
    "tabs, three decimal commas": lambda t: lines(t, "\t", german("{:.3f}"), "\r\n"),
    "aligned": lambda t: "  ".join(HEADER)
    + "\n----  ----  ----  ----\n"
    + lines(t, "", "{:9.1f}".format),
    "aligned, decimal commas": lambda t: lines(t[:, 1:], " ", german("{:8.2f}")),
    "exponents": lambda t: saved(np.savetxt, t, header="mask a b c"),
    "German exponents": lambda t: lines(t, "\t", german("{:.6E}")),
    "quoted": lambda t: with_header(t, number='"{:g}"'.format),
    "quoted decimal commas": lambda t: lines(t, number=german('"{:.1f}"')),
    "UTF-8 with a mark": lambda t: lines(t).encode("utf-8-sig"),
    "UTF-16": lambda t: with_header(t, "\t", end="\r\n").encode("utf-16"),
    "UTF-16 big, no mark": lambda t: with_header(t).encode("utf-16-be"),
    "Windows-1252": lambda t: with_header(t, ";").encode("cp1252"),
    "CR": lambda t: with_header(t, end="\r"),
    "CR CR LF": lambda t: lines(column(t), end="\r\r\n"),
    "title": lambda t: "Boat, 3 May,,\nDwell,0.5,,\n,,,\n" + with_header(t) + ",,,\n,,,\n",
    "comments": lambda t: "# run 7\n" + lines(t[:9, 1:]) + "% pause\n\n" + lines(t[9:, 1:]),
    "double spaced": lambda t: lines(t[:, 1:], end="\n\n"),
    "footer": lambda t: with_header(t) + "Total,1,2,3\n",
    "repeated header": lambda t: with_header(t[:20]) + with_header(t[20:]),
    "trailing delimiter": lambda t: lines(t, ";", end=";\n"),
    "LabVIEW": lambda t: LABVIEW + lines(t, "\t", "{:.6f}".format),
    "pandas": lambda t: ",0,1,2\n" + lines(t),
    "pandas, no index": lambda t: "0,1,2\n" + lines(t[:, 1:]),
    "angles as header": lambda t: "0,120,240\n" + lines(t[:, 1:]),
    "times of day": lambda t: "".join("12:00:01," + line for line in lines(t).splitlines(True)),
    "seconds": lambda t: lines(t * [0.37, 1, 1, 1]),
    "NumPy scalars": lambda t: lines(column(t), number="np.float64({})".format),
    "Python lists": lambda t: "".join(f"{row}\n" for row in t[:, 1:].tolist()),
    "one Python list": lambda t: str(column(t).ravel().tolist()),
    "printed array": lambda t: np.array2string(t, threshold=10**6),
    "time order": lambda t: "Counts\n" + lines(column(t)),
    "time order, decimal commas": lambda t: lines(column(t), number=german("{:.2f}")),
    "time order, tenths": lambda t: lines(column(t), number=german("{:.1f}")),
    "line of units": lambda t: "mask,a,b,c\n-,-,-,-\n" + lines(t),
    "time order, numbered": lambda t: lines(enumerate(column(t).ravel())),
    "long form": lambda t: lines((row[0], k, row[k + 1]) for row in t for k in range(3)),
    "one row": lambda t: lines(column(t).T, "\t"),
    "transposed": lambda t: lines(t[:, 1:].T),
    "transposed, named": lambda t: "".join(f"{n}," + lines([r]) for n, r in zip(HEADER, t.T)),
    "npy": lambda t: saved(np.save, t),
    "npy, big-endian Fortran": lambda t: saved(np.save, np.asfortranarray(t.astype(">i2"))),
    "npy, half": lambda t: saved(np.save, t[:, 1:].T.astype("f2")),
    "npy, long double": lambda t: saved(np.save, column(t).astype(np.longdouble)),
    "npy, complex": lambda t: saved(np.save, t.astype(">c8")),
    "npy, steps last": lambda t: saved(np.save, t[:, 1:].reshape(32, 32, 3).astype("u1")),
    "npy, steps first": lambda t: saved(np.save, t[:, 1:].T.reshape(3, 32, 32)),
    "mat": lambda t: saved(scipy.io.savemat, {"dwell": 0.1, "note": "boat", "I": t}),
    "mat 4": lambda t: saved(scipy.io.savemat, {"I": t}, format="4"),
    "mat, compressed struct": lambda t: saved(
        scipy.io.savemat, {"run": {"n": 32, "I": t.astype("u2")}}, do_compression=True
    ),
    "mat 7.3": matlab_7_3,
    "xlsx": lambda t: workbook({"Data": t[:, 1:].tolist()}),
    "xlsx, sheets and a title": lambda t: workbook(
        {
            "Read me": [["Boat, 3 May"], ["dwell", 0.5], ["size", 32], ["power", 1.25]],
            "Messung 1": [[], [None, 'Boat; "32 × 32"\n3 May'], [], [None, *HEADER]]
            + [[None, *row] for row in t.tolist()],
            "Empty": [],
        }
    ),
    "xlsx, one column of texts": lambda t: workbook(
        {
            "Data": [["Run 7 of 3 May"], ["Counts"]]
            + [[f"{v:.1f}".replace(".", ",")] for v in column(t).ravel()]
        },
        inline=True,
    ),
    "npz": lambda t: saved(np.savez, t),
    "npz, among others": lambda t: saved(
        np.savez_compressed,
        I=t[:, 1:],
        time=np.arange(1024.0),
        phases=[0, 2.1, 4.2],
        note="boat",
        frame=np.ones((9, 9)),
    ),
    "npz, a list per step": lambda t: saved(
        np.savez, mask=t[:, 0], z=t[:, 1], y=t[:, 2], x=t[:, 3]
    ),
    "HDF5": lambda t: hdf5(
        {"run/counts": t.astype(">i2"), "run/time": t[:, 0], "dwell": 0.5, "note": "boat"}
    ),
    "HDF5, a list per step": lambda t: hdf5(
        {"mask": t[:, 0], "at_0": t[:, 1], "at_95": t[:, 2], "at_240": t[:, 3]}
    ),
    "HDF5, records": lambda t: hdf5(
        {"rows": np.rec.fromarrays(t.T, names="mask,z,y,x")}, userblock_size=1024
    ),
    "mat 7.3, no labels": lambda t: b"MATLAB 7.3 MAT-file".ljust(512)
    + hdf5({"run/I": t[:, 1:].T.reshape(3, 32, 32).T, "#refs#/a": t}, userblock_size=512)[512:],
    "JSON, rows": lambda t: json.dumps([HEADER] + t.tolist(), indent=1),
    "JSON, among settings": lambda t: json.dumps(
        {"size": 32, "phases": [0, 2.1, 4.2], "run": {"dark": np.nan, "counts": t[:, 1:].tolist()}}
    ),
    "JSON, records": lambda t: json.dumps([dict(zip(HEADER, row), note="x") for row in t.tolist()]),
    "JSON, nested records": lambda t: json.dumps(
        {"scan": [{"mask": r[0], "counts": r[1:]} for r in t.tolist()]}
    ),
    "JSON, a record a line": lambda t: "".join(
        json.dumps(dict(zip(HEADER, r))) + "\n" for r in t.tolist()
    ),
    "JSON, typed": lambda t: "```json\n// boat\n[\n"
    + "".join(f'{{"a": {a}, "b": {b}, "c#": {c},}}, // [\n' for _, a, b, c in t)
    + "]\n```",
    "JSON, a list per step": lambda t: json.dumps(dict(zip(HEADER, t.T.tolist()))).encode("utf-16"),
    "JSON, pandas": lambda t: json.dumps(
        {n: {str(i): v for i, v in enumerate(c)} for n, c in zip("abc", t.T[1:].tolist())},
        sort_keys=True,
    ),
    "JSON, pandas split": lambda t: json.dumps(
        {"columns": HEADER[1:], "index": list(range(1024)), "data": t[:, 1:].tolist()}
    ),
    "notes of several lines": lambda t: '"Boat\n1,2,3,4",,,,\nMask,a,b,"c\n(240°)",Note\n'
    + "".join(line + ',"re-aligned:\r\n7,8,9,10"\n' for line in lines(t).splitlines()),
    "ditto marks": lambda t: "".join(line + ',"\n' for line in lines(t).splitlines()),
    "file per step": lambda t: [lines(t[:, [k]]) for k in (1, 2, 3)],
    "file per step, numbered": lambda t: [lines(t[:, [0, k]]) for k in (1, 2, 3)],
    "matrix per step": lambda t: [lines(t[:, k].reshape(32, 32), "\t") for k in (1, 2, 3)],
}


@pytest.fixture(scope="module")
def scan():
    """The sailing boat's table and its phase."""
    boat = program.shared_data("sailing-boat")
    table = np.loadtxt(boat / "counts.csv", delimiter=",", skiprows=1)
    return table, program.matrix(boat / "expected-phase.csv")


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_picture(scan, form, tmp_path):
    table, phase = scan
    contents = FORMS[form](table)
    files = []
    for content in contents if isinstance(contents, list) else [contents]:
        files.append(
            tmp_path / f"Messung {len(files)} 測定.{'mat' if 'mat' in form.split() else 'dat'}"
        )
        files[-1].write_bytes(content.encode() if isinstance(content, str) else content)
    summary, field = tables.reconstruct(tmp_path, *files, "--protocol", "three-step")
    assert summary["measurements"] == 3072
    assert abs(np.angle(field * np.exp(-1j * phase))).max() < 1e-4
    assert len(summary["warnings"]) == (form == "footer")


def test_the_sailing_boat_matches_an_independent_reconstruction(tmp_path):
    folder = program.shared_data("sailing-boat")
    program.run("reconstruct", folder / "counts.csv", "--protocol", "three-step", "--out", tmp_path)
    difference = program.matrix(tmp_path / "phase.csv") - program.matrix(
        folder / "expected-phase.csv"
    )
    assert abs(np.angle(np.exp(1j * difference))).max() < 1e-4
    amplitude = program.matrix(tmp_path / "amplitude.csv")
    assert (
        abs(amplitude / amplitude.max() - program.matrix(folder / "expected-amplitude.csv")).max()
        < 1e-5
    )
