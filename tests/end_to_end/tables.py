"""Other labs' scans, made with NumPy alone."""

import io
import zipfile
from xml.sax.saxutils import escape

import h5py
import numpy as np
from scipy.linalg import hadamard

import program

HALF = np.sqrt(0.5)
STEPS = {
    "cos": [(0.5, 0.5, 0)],
    "cos-sin": [(0.5, 0.5, 0), (HALF, HALF, -np.pi / 2)],
    "pairs": [(0.5, 0.5, 0), (0.5, 0.5, np.pi)],
    "three-step": [(0.5, 0.5, 2 * np.pi * k / 3) for k in range(3)],
    "four-step": [
        (0.5, 0.5, 0),
        (0.5, 0.5, np.pi),
        (HALF, HALF, -np.pi / 2),
        (HALF, HALF, np.pi / 2),
    ],
}


def field(size, name="spiral-flower"):
    envelope = np.exp(-((program.grid(size)[2] / 0.9) ** 2))
    return envelope / envelope.sum() * np.exp(1j * program.true_phase(name, size))


def by_sign_changes(matrix):
    return matrix[np.argsort((np.diff(matrix, axis=1) != 0).sum(axis=1))]


def masks(size, order="natural"):
    """One flattened mask per row."""
    if order == "sequency":
        walsh = by_sign_changes(hadamard(size))
        return np.kron(walsh, walsh)
    return by_sign_changes(hadamard(size**2)) if order == "sequency-1d" else hadamard(size**2)


def readings(picture, patterns, protocol, rate=1e4):
    """One row per mask, one column per step."""
    coefficients = patterns @ picture.ravel()
    return np.column_stack(
        [
            rate * abs(alpha * picture.sum() + beta * np.exp(1j * phi) * coefficients) ** 2
            for alpha, beta, phi in STEPS[protocol]
        ]
    )


def lines(rows, delimiter=",", number="{:g}".format, end="\n"):
    return "".join(delimiter.join(number(value) for value in row) + end for row in rows)


def hdf5(datasets, **options):
    stream = io.BytesIO()
    with h5py.File(stream, "w", **options) as file:
        for name, values in datasets.items():
            file.create_dataset(name, data=values, compression="gzip" if np.ndim(values) else None)
    return stream.getvalue()


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def workbook(sheets, inline=False):
    """An .xlsx file with a list of rows for each sheet, or its XML. None is an empty cell."""
    texts = []

    def cell(place, value):
        if not isinstance(value, str):
            return (
                f'<c r="{place}" s="1"/>' if value is None else f'<c r="{place}"><v>{value}</v></c>'
            )
        runs = f"<r><t>{escape(value[:2])}</t></r><r><t>{escape(value[2:])}</t></r>"
        if inline:
            return f'<c t="inlineStr"><is>{runs}</is></c>'
        texts.append(f"<si>{runs}</si>")
        return f'<c r="{place}" t="s"><v>{len(texts) - 1}</v></c>'

    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    main = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
    members, listed = {}, ""
    links = f'<Relationship Id="t" Type="{kinds}/sharedStrings" Target="sharedStrings.xml"/>'
    for number, (name, rows) in enumerate(sheets.items()):
        if not isinstance(rows, str):
            cells = [
                "".join(cell(f"{chr(65 + c)}{r + 1}", v) for c, v in enumerate(row))
                for r, row in enumerate(rows)
            ]
            rows = "".join(f'<row r="{r + 1}">{row}</row>' for r, row in enumerate(cells) if row)
            rows = f"<worksheet {main}><sheetData>{rows}</sheetData></worksheet>"
        members[f"xl/worksheets/s{number}.xml"] = rows
        listed += f'<sheet name="{name}" sheetId="{number + 1}" r:id="r{number}"/>'
        links += f'<Relationship Id="r{number}" Type="{kinds}/worksheet" '
        links += f'Target="/xl/worksheets/s{number}.xml"/>'
    members[
        "xl/workbook.xml"
    ] = f'<workbook {main} xmlns:r="{kinds}"><sheets>{listed}</sheets></workbook>'
    members["xl/_rels/workbook.xml.rels"] = f"<Relationships>{links}</Relationships>"
    members["xl/sharedStrings.xml"] = f"<sst {main}>{''.join(texts)}</sst>"
    return zipped(members)


def reconstruct(folder, *arguments):
    """The summary, and the complex picture."""
    summary = program.report("reconstruct", *arguments, "--out", folder / "out")
    return summary, np.load(folder / "out/field.npy")


def refusal(folder, *arguments):
    message = program.run("reconstruct", *arguments, "--out", folder / "refused", status=2).stderr
    assert message.count("\n") == 1 and not (folder / "refused").exists()
    return message
