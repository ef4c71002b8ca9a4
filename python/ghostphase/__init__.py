"""Run a ghostphase bench from Python, and read what it has saved.

with ghostphase.launch(bench="lab.json") as lab:
    result = lab.scan("flower", size=32, protocol="efficient", budget_s=300).wait()
"""

from .errors import Busy, Error, Fault, InputError, Interrupted
from .lab import Counts, Lab
from .offline import reconstruct
from .result import Result
from .scan import Scan
from .session import Session, load
from .settings import Settings
from .start import connect, launch

__version__ = "0.1.0"

__all__ = [
    "Busy",
    "Counts",
    "Error",
    "Fault",
    "InputError",
    "Interrupted",
    "Lab",
    "Result",
    "Scan",
    "Session",
    "Settings",
    "connect",
    "launch",
    "load",
    "reconstruct",
]
