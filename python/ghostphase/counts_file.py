"""counts.csv, as the program writes it and as a spreadsheet saves it."""

import codecs
import csv
import re
import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import InputError

WHOLE_COLUMNS = ("index", "mask", "step", "reference")
NUMBER_COLUMNS = WHOLE_COLUMNS + tuple(
    "time_s alpha beta phi_rad dwell_s coincidences singles_a singles_b accidentals".split()
)
NO_VALUE = ("", "na", "n/a", "#n/a", "null")
PURPOSES = ("scan", "monitor", "trial", "retake", "check")


def decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", errors="replace")
    # A power cut can leave zeros in place of the last blocks.
    return data.rstrip(b"\0").decode("utf-8-sig", errors="replace")


def split_rows(text: str, source: str) -> tuple[list[str], list[tuple[int, list[str]]]]:
    """The columns' names, and each row with its line number."""
    lines = text.splitlines()
    first = next((i for i, line in enumerate(lines) if "coincidences" in line.lower()), None)
    if first is None:
        raise InputError(f"{source}: no line names the column coincidences. Restore the header.")
    reader = csv.reader(lines[first:], delimiter=max(",;\t|", key=lines[first].count))
    names = [name.strip().lower().replace(" ", "_") for name in next(reader)]
    rows = [(first + reader.line_num, row) for row in reader if any(map(str.strip, row))]
    if rows and not text.endswith(("\n", "\r")):
        last = rows[-1][1]
        if len(last) < len(names) or names[-1] == "purpose" and last[-1].strip() not in PURPOSES:
            rows.pop()  # it is being written, or was cut off by a crash
    return names, rows


def to_number(cell: str, has_commas: bool) -> float:
    cell = cell.strip().replace("\u2212", "-")
    if cell.lower() in NO_VALUE:
        return np.nan
    group, mark = (".", ",") if has_commas else (",", r"\.")
    if re.fullmatch(rf"-?[1-9]\d{{0,2}}([{group}'\s]\d{{3}})+({mark}\d*)?", cell):
        cell = re.sub(rf"[{group}'\s]", "", cell)
    return float(cell.replace(",", ".") if has_commas else cell)


def read_column(name: str, cells: list[tuple[int, str]], source: str, has_commas: bool) -> Any:
    numbers = np.empty(len(cells))
    for i, (line, cell) in enumerate(cells):
        try:
            is_plain = not has_commas and cell.replace(".", "", 1).isdigit()
            numbers[i] = float(cell) if is_plain else to_number(cell, has_commas)
        except ValueError:
            if name in NUMBER_COLUMNS:
                raise InputError(
                    f"{source}, line {line}: {name} is {cell!r}. Mend or remove that row."
                ) from None
            return np.array([cell.strip() for _, cell in cells], str)
    is_whole = name in WHOLE_COLUMNS and np.array_equal(numbers, np.round(numbers))
    return numbers.astype(np.int64) if is_whole else numbers


def parse_counts(data: bytes, source: str) -> NDArray[np.void]:
    """A structured array in the order of `index`. An empty cell is NaN."""
    names, rows = split_rows(decode(data), source)
    cells = {
        name: [(line, row[place] if place < len(row) else "") for line, row in rows]
        for place, name in enumerate(names)
        if name
    }
    # Each step has an alpha between 0 and 1, which shows the decimal mark.
    has_commas = any("," in cell for _, cell in cells.get("alpha", [])[:100])
    columns = {name: read_column(name, cells[name], source, has_commas) for name in cells}
    counts = np.empty(len(rows), [(name, column.dtype) for name, column in columns.items()])
    for name, column in columns.items():
        counts[name] = column
    if "index" in columns:
        counts = counts[np.argsort(counts["index"], kind="stable")]
        if not np.array_equal(counts["index"], np.arange(len(counts))):
            warnings.warn(f"{source}: rows are missing or doubled. Go by `index`.", stacklevel=3)
    return counts
