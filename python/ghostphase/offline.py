"""Pictures from counts, by the program's `reconstruct`."""

import os
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from .program import assignments, failure, find_program
from .result import Result, read_result
from .session import Session, find

TABLE_OPTIONS = ("masks", "order", "flat_field", "compare")


def as_file(value: Any, scratch: Path) -> str:
    if isinstance(value, Session):
        return str(value.folder)
    if isinstance(value, (str, os.PathLike)):
        return str(find(value).absolute())
    file = scratch / f"array{len(list(scratch.iterdir()))}.npy"
    np.save(file, np.asarray(value), allow_pickle=False)
    return str(file)


def option_words(name: str, value: Any, scratch: Path) -> list[str]:
    flag = "--" + name.replace("_", "-")
    if value is None or isinstance(value, bool):
        return [flag] if value else []
    if name in TABLE_OPTIONS and not (name == "order" and isinstance(value, str)):
        return [f"{flag}={as_file(value, scratch)}"]
    if np.ndim(value) == 2:  # an option that is repeated, as --area is
        return [word for item in value for word in option_words(name, item, scratch)]
    return [f"{flag}={','.join(map(str, value)) if np.ndim(value) else value}"]


def reconstruct(
    *inputs: Any,
    out: str | os.PathLike[str] | None = None,
    settings: Mapping[str, Any] | None = None,
    **options: Any,
) -> Result:
    """The picture of a session, of a table's file or of an array of readings.

    The keywords are the options of `ghostphase reconstruct`, such as `method="exact"` or
    `area=[(0, 0, 4, 4), (8, 8, 4, 4)]`. The result's files are kept only if `out` names a folder.
    """
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        folder = scratch / "result" if out is None else Path(out)
        words = [find_program(), "reconstruct", *(as_file(item, scratch) for item in inputs)]
        words += [f"--out={folder}", *assignments(settings or {})]
        for option, value in options.items():
            words += option_words(option, value, scratch)
        done = subprocess.run(words, capture_output=True, encoding="utf-8", errors="replace")
        if done.returncode != 0:
            raise failure(done.returncode, done.stderr)
        return read_result(lambda file: (folder / file).read_bytes(), str(folder))
