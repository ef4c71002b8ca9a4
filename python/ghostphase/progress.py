"""One line of progress, for a terminal or a notebook."""

import sys
import time

QUIET_S = 1.0


def format_duration(seconds: float) -> str:
    minutes, seconds = divmod(round(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    if hours:
        return f"{hours} h {minutes:02} min"
    return f"{minutes} min {seconds:02} s" if minutes else f"{seconds} s"


class ProgressLine:
    """Short waits show nothing, and a file gets a line now and then."""

    def __init__(self, label: str, is_wanted: bool) -> None:
        self._label = label
        self._redraws = sys.stderr.isatty() or "ipykernel" in sys.modules
        self._due_s = time.monotonic() + QUIET_S if is_wanted else float("inf")
        self._width = 0

    def show(self, share_done: float, detail: str = "") -> None:
        if time.monotonic() < self._due_s:
            return
        self._due_s = time.monotonic() + (0.2 if self._redraws else 60)
        bar = "#" * int(20 * share_done)
        text = f"{self._label} [{bar:.<20}] {100 * share_done:3.0f} %  {detail}".rstrip()
        if self._redraws:
            self._width = max(self._width, len(text))
        line = "\r" + text.ljust(self._width) if self._redraws else text + "\n"
        print(line, end="", file=sys.stderr, flush=True)

    def __enter__(self) -> "ProgressLine":
        return self

    def __exit__(self, *_: object) -> None:
        if self._width:
            print("\r" + " " * self._width, end="\r", file=sys.stderr, flush=True)
