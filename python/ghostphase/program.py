"""Finding the program, and speaking to its command line."""

import json
import os
import shutil
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .errors import Error, Fault, InputError, Interrupted
from .settings import plain


def find_program() -> str:
    wanted = os.environ.get("GHOSTPHASE") or "ghostphase"
    found = shutil.which(wanted)
    if found is None:
        raise Error(
            f"The program {wanted} was not found. Install it, or set the variable GHOSTPHASE to it."
        )
    return os.path.abspath(found)


def config_folder() -> Path:
    """Where the program keeps the user's files."""
    if sys.platform == "win32":
        return Path(os.environ["LOCALAPPDATA"]) / "ghostphase"
    return Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config") / "ghostphase"


def assignments(settings: Mapping[str, Any]) -> list[str]:
    return [f"--set={key}={json.dumps(plain(key, value))}" for key, value in settings.items()]


def failure(status: int, messages: str) -> Error:
    """The exception for a command that has ended with this exit status."""
    text = messages.rpartition("Error: ")[2].strip() or f"The program ended with status {status}."
    return {2: InputError, 130: Interrupted}.get(status, Fault)(text)
