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
TEXT_COLUMNS = ("purpose",)
PURPOSES = ("scan", "monitor", "trial", "retake", "check")


def decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", errors="replace")
    # A power cut can leave zeros in place of the last blocks.
    return data.partition(b"\0")[0].decode("utf-8-sig", errors="replace")


def split_rows(text: str, source: str) -> tuple[list[str], list[tuple[int, list[str]]]]:
    """The columns' names, and each row with its line number."""
    lines = text.splitlines()
    first = next((i for i, line in enumerate(lines) if "coincidences" in line.lower()), None)
    if first is None:
        raise InputError(f"{source}: no line names the column coincidences. Restore the header.")
    reader = csv.reader(lines[first:], delimiter=max(",;\t|", key=lines[first].count))
    names = [name.strip().lower() for name in next(reader)]
    rows = [(first + reader.line_num, row) for row in reader if any(map(str.strip, row))]
    if rows and not text.endswith(("\n", "\r")):
        last = rows[-1][1]
        if len(last) < len(names) or names[-1] == "purpose" and last[-1].strip() not in PURPOSES:
            rows.pop()  # it is being written, or was cut off by a crash
    return names, rows


def to_number(cell: str) -> float:
    """A comma that is left inside a cell is a decimal comma, unless it can only group digits."""
    try:
        return float(cell)
    except ValueError:
        cell = cell.strip().replace("\u2212", "-")
    if re.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+", cell):
        raise ValueError(cell)  # 1,234 could be either
    return float(cell.replace(",", ".")) if cell else np.nan


def read_column(name: str, cells: list[tuple[int, str]], source: str, has_commas: bool) -> Any:
    numbers = np.empty(len(cells))
    for i, (line, cell) in enumerate(cells):
        try:
            numbers[i] = to_number(cell.replace(",", ".") if has_commas else cell)
        except ValueError:
            if name in WHOLE_COLUMNS or name in ("coincidences", "singles_a", "singles_b"):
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
    columns = {
        name: np.array([cell.strip() for _, cell in column], str)
        if name in TEXT_COLUMNS
        else read_column(name, column, source, has_commas)
        for name, column in cells.items()
    }
    counts = np.empty(len(rows), [(name, column.dtype) for name, column in columns.items()])
    for name, column in columns.items():
        counts[name] = column
    if "index" in columns:
        counts = counts[np.argsort(counts["index"], kind="stable")]
        if not np.array_equal(counts["index"], np.arange(len(counts))):
            warnings.warn(f"{source}: rows are missing or doubled. Go by `index`.", stacklevel=3)
    return counts
