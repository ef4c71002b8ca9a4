"""A scan that the server is taking, or has taken."""

import time
import warnings
from pathlib import Path, PurePath
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .connection import Connection, NotFound
from .counts_file import parse_counts
from .errors import Fault, Interrupted
from .progress import ProgressLine, format_duration
from .result import Result, read_live_result, read_result


def pause_between_polls(waited_s: float) -> None:
    time.sleep(min(0.002 + waited_s / 10, 0.1))


class Scan:
    def __init__(self, connection: Connection, status: dict[str, Any]) -> None:
        self._connection = connection
        self._follow(status)
        self._session = status["session"]
        self.folder = Path(self._session)

    def __repr__(self) -> str:
        return f"<Scan {self._session}>"

    def status(self) -> dict[str, Any]:
        """`state`, `measurements_done`, `remaining_s`, `verdict` and more."""
        return self._connection.json("GET", f"/scans/{self._number}")

    def pause(self) -> None:
        self._order("pause")

    def proceed(self) -> None:
        """Continues after a pause."""
        self._order("continue")

    def stop(self) -> None:
        """Returns when the scan has ended. Its counts are kept, and `resume` finishes it."""
        self._order("stop")
        self._await_end(None, False)

    def resume(self) -> "Scan":
        return self.extend(0)

    def extend(self, extra_s: float) -> "Scan":
        """Adds bench time to a finished scan."""
        body = {"session": self._session, "extend_s": float(extra_s)}
        self._follow(self._connection.json("POST", "/scans/resume", body))
        return self

    def wait(self, timeout_s: float | None = None, progress: bool = True) -> Result:
        """The result, once it is saved. Ctrl-C stops the scan; a TimeoutError leaves it running."""
        try:
            status = self._await_end(timeout_s, progress)
        except KeyboardInterrupt:
            self.stop()
            raise
        kept = f"{status['measurements_done']} measurements are in {self._session}."
        if status["state"] == "stopped":
            raise Interrupted(f"The scan was stopped. {kept}")
        if status["state"] == "failed" or not status["has_result"]:
            raise Fault(f"{status['message'] or status['result_error']} {kept}")
        return read_result(lambda name: self._file(f"result/{name}"), self._session)

    def counts(self) -> NDArray[np.void]:
        """The rows of counts.csv so far."""
        return parse_counts(self._file("counts.csv"), f"{self._session}/counts.csv")

    def picture(self) -> Result | None:
        """The live picture. None before the first, and once another scan has begun."""
        try:
            arrays = self._connection.request("GET", "/live/arrays")
            png = self._connection.request("GET", "/live/picture.png")
        except NotFound:
            return None
        is_own = self._connection.json("GET", "/status")["scan"]["number"] == self._number
        return read_live_result(arrays, png) if is_own else None

    def _follow(self, status: dict[str, Any]) -> None:
        self._number = status["number"]
        for warning in status.get("bench_warnings", []):
            warnings.warn(warning, stacklevel=4)

    def _order(self, verb: str) -> None:
        self._connection.json("POST", f"/scans/{self._number}/{verb}")

    def _file(self, name: str) -> bytes:
        return self._connection.request("GET", "/file", session=self._session, name=name)

    def _await_end(self, timeout_s: float | None, progress: bool) -> dict[str, Any]:
        start_s = time.monotonic()
        with ProgressLine(PurePath(self._session).name, progress) as line:
            while (status := self.status())["is_active"]:
                waited_s = time.monotonic() - start_s
                if timeout_s is not None and waited_s > timeout_s:
                    raise TimeoutError(f"The scan is still {status['state']}.")
                total_s = status["elapsed_s"] + status["remaining_s"]
                left = f"{format_duration(status['remaining_real_s'])} left"
                line.show(
                    status["elapsed_s"] / total_s if total_s > 0 else 0,
                    left if status["state"] == "running" else status["message"] or status["state"],
                )
                pause_between_polls(waited_s)
        return status
