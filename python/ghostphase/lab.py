"""The bench, through the server."""

import io
import os
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .connection import Connection
from .errors import Fault, InputError, Interrupted
from .progress import ProgressLine
from .scan import Scan, pause_between_polls
from .session import find, started_sessions
from .settings import Settings, plain, scan_changes


@dataclass(frozen=True)
class Counts:
    """One gate, with nothing subtracted. What the counter does not give is None."""

    coincidences: float
    singles_a: float | None
    singles_b: float | None
    accidentals: float | None
    dwell_s: float


def as_npy(pattern: ArrayLike) -> bytes:
    try:
        cells = np.asarray(pattern, complex)
    except (TypeError, ValueError) as error:
        raise InputError(f"A pattern must be a square array of numbers: {error}") from None
    stream = io.BytesIO()
    np.save(stream, cells if cells.ndim else cells.reshape(1, 1))
    return stream.getvalue()


class Lab:
    """From `launch` or `connect`. One job has the bench at a time; a second raises `Busy`."""

    def __init__(self, connection: Connection, on_close: Callable[[], None] | None = None) -> None:
        self._connection = connection
        self._on_close = on_close
        self.url = connection.url
        self.token = connection.token

    def __repr__(self) -> str:
        return f"<Lab at {self.url}>"

    def __enter__(self) -> "Lab":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Ends a launched program, and stops its scan. One that was connected to goes on."""
        self._connection.close()
        if self._on_close is not None:
            self._on_close()
            self._on_close = None

    def status(self) -> dict[str, Any]:
        return self._connection.json("GET", "/status")

    def settings(self) -> Settings:
        return Settings(self._connection.json("GET", "/settings"))

    def set(self, changes: Mapping[str, Any]) -> None:
        """For the jobs that follow: `lab.set({"bench.settle_s": 0.1})`. None restores a default."""
        body = {key: plain(key, value) for key, value in changes.items()}
        self._connection.json("PATCH", "/settings", body)

    def scan(
        self, session: str | os.PathLike[str] | None = None, *, notes: str = "", **settings: Any
    ) -> Scan:
        """Starts a scan into that folder, inside the data folder; unnamed, it gets the time.

        The keywords are the `scan.` settings, such as `size=32` or `masks={"order": "natural"}`.
        An array can stand for a picture, and a complex `object` gives the amplitude too.
        """
        body = {"notes": notes, "settings": scan_changes(settings)}
        if session is not None:
            body["session"] = os.fspath(session)
        scan = Scan(self._connection, self._connection.json("POST", "/scans", body))
        if session is not None:
            started_sessions[Path(session).absolute()] = scan.folder
        return scan

    def resume(self, session: str | os.PathLike[str], extend_s: float = 0) -> Scan:
        """Finishes an interrupted scan, or adds bench time to a finished one."""
        body = {"session": str(find(session)), "extend_s": float(extend_s)}
        return Scan(self._connection, self._connection.json("POST", "/scans/resume", body))

    def present_scan(self) -> Scan | None:
        """The scan that is running, or else the last one, whoever started it."""
        status = self.status()["scan"]
        return None if status is None else Scan(self._connection, status)

    def measure(self, a: ArrayLike, b: ArrayLike, dwell_s: float = 1.0) -> Counts:
        """One gate under two square complex transmissions, each at most 1 in magnitude.

        A number stands for an even field: 1 is the plain grating. Nothing is saved.
        """
        first = as_npy(a)
        try:
            reply = self._connection.json(
                "POST", "/measure", first + as_npy(b), a_bytes=len(first), dwell_s=float(dwell_s)
            )
        except KeyboardInterrupt:
            self._stop_if("measurement")
            raise
        return Counts(**{name: reply[name] for name in Counts.__dataclass_fields__})

    def calibrate(
        self, name: str, *, apply: bool = True, progress: bool = True, **options: Any
    ) -> dict[str, Any]:
        """Runs `calibrate NAME` with its options, and makes the changes that it finds."""
        start_s = time.monotonic()
        status = self._connection.json("POST", f"/calibrations/{name}", plain(name, options))
        number = status["number"]
        try:
            with ProgressLine(f"calibrate {name}", progress) as line:
                while status["is_active"] and status["number"] == number:
                    line.show(status["share_done"])
                    pause_between_polls(time.monotonic() - start_s)
                    status = self.status()["calibration"]
        except KeyboardInterrupt:
            self._stop_if("calibration")
            raise
        if status["was_stopped"] or status["number"] != number:
            raise Interrupted("The calibration was stopped, or another took its place.")
        outcome: dict[str, Any] | None = status["outcome"]
        if outcome is None or not outcome["found"]:
            raise Fault(status["error"] if outcome is None else outcome["verdict"])
        if apply:
            self._connection.json("POST", "/settings/apply-calibration")
        return outcome

    def stop(self) -> None:
        """Stops whatever has the bench, and holds the queue."""
        self._connection.json("POST", "/stop")

    def queue(self) -> dict[str, Any]:
        return self._connection.json("GET", "/queue")

    def add_to_queue(self, *, notes: str = "", **settings: Any) -> None:
        """The keywords are those of `scan`. Queued scans go on if this script ends."""
        self._connection.json(
            "POST", "/queue", {"notes": notes, "settings": scan_changes(settings)}
        )

    def remove_from_queue(self, index: int) -> None:
        self._connection.json("DELETE", f"/queue/{index}")

    def run_queue(self) -> None:
        self._connection.json("POST", "/queue/run")

    def hold_queue(self) -> None:
        """Lets the running scan finish, and starts no other."""
        self._connection.json("POST", "/queue/hold")

    def _stop_if(self, job: str) -> None:
        if self.status()["job"] == job:
            self.stop()
            while self.status()["job"] == job:
                time.sleep(0.01)
