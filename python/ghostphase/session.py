"""Saved sessions. Nothing here needs the program."""

import json
import os
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .counts_file import decode, parse_counts
from .errors import InputError
from .result import Result, read_result
from .settings import Settings

SESSION_FORMAT = 1

# The folders of the sessions that this process has started, by the names that it gave them.
started_sessions: dict[Path, Path] = {}


def find(name: str | os.PathLike[str]) -> Path:
    """A window keeps its sessions in a folder of its own, which need not be the present one."""
    folder = started_sessions.get(Path(name).absolute())
    return folder if folder is not None and folder.exists() else Path(name)


class Session:
    """A session folder. It can be read while its scan runs."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder.absolute()
        file = folder / "session.json"
        try:
            self.info: dict[str, Any] = json.loads(decode(file.read_bytes()))
            version = self.info["format_version"]
            self.settings = Settings(scan=self.info["scan"], bench=self.info.get("bench", {}))
            counts = (folder / "counts.csv").read_bytes()
        except OSError as error:
            raise InputError(
                f"{error.filename}: {error.strerror}. Name the folder that a scan wrote."
            ) from None
        except (ValueError, KeyError, TypeError) as error:
            raise InputError(f"{file}: it is damaged ({error}). Restore it.") from None
        if version > SESSION_FORMAT:
            raise InputError(
                f"{file}: its format version is {version}, and this package reads up to "
                f"{SESSION_FORMAT}. Update ghostphase."
            )
        self.counts = parse_counts(counts, str(folder / "counts.csv"))

    def __repr__(self) -> str:
        return f"<Session {self.folder}: {len(self.counts)} gates, {self.info.get('outcome')}>"

    @cached_property
    def result(self) -> Result | None:
        """None if none has been written; `reconstruct` makes one."""
        folder = self.folder / "result"
        if not (folder / "summary.json").exists():
            return None
        return read_result(lambda name: (folder / name).read_bytes(), str(folder))

    def reference(self, number: int) -> NDArray[np.float64]:
        """The phase of the reference pattern that the column `reference` names."""
        if number == 0:
            return np.zeros(2 * [self.settings["scan.size"]])
        return np.loadtxt(self.folder / f"references/{number}.csv", delimiter=",", ndmin=2)

    def tags(self, index: int) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The times in ps of the clicks of A and of B in one gate, under `scan.save_tags`."""
        folder = self.folder / "tags"
        entries = np.empty(0, "<u8,<u8,<u8,<f8")
        if (folder / "index.bin").exists():
            entries = np.fromfile(folder / "index.bin", entries.dtype)
        entries = entries[entries["f0"] == index]
        if len(entries) == 0:
            raise InputError(f"{self.folder}: it has no tags of gate {index}.")
        _, first, end, tick_ps = entries[-1].tolist()
        words = np.fromfile(folder / "times.bin", "<i8", (end - first) // 8, offset=first)
        if 8 * len(words) != end - first:
            raise InputError(f"{folder / 'times.bin'}: it ends before gate {index} does.")
        a, b = [words[:0]], [words[:0]]
        while len(words):
            count_a, count_b = words[:1].view("<u4").tolist()
            a.append(words[1 : 1 + count_a])
            b.append(words[1 + count_a : 1 + count_a + count_b])
            words = words[1 + count_a + count_b :]
        return np.concatenate(a) * tick_ps, np.concatenate(b) * tick_ps


def load(session: str | os.PathLike[str]) -> Session:
    """Reads a session folder: its `counts`, `settings` and `result`."""
    return Session(find(session))
