"""Settings, as the program gives them and as it takes them."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from .errors import InputError


class Settings(dict[str, Any]):
    """Nested as in session.json. `settings["scan.size"]` is `settings["scan"]["size"]`."""

    def __missing__(self, key: str) -> Any:
        first, *others = key.split(".")
        if not others:
            raise KeyError(key)
        try:
            value = self[first]
            for name in others:
                value = value[name]
        except (KeyError, TypeError):
            raise KeyError(key) from None
        return value


def plain(key: str, value: Any) -> Any:
    """The value in the types of JSON."""
    if isinstance(value, os.PathLike):
        return os.path.abspath(value)
    if isinstance(value, Mapping):
        return {name: plain(f"{key}.{name}", item) for name, item in value.items()}
    if isinstance(value, (list, tuple)):
        return [plain(key, item) for item in value]
    if isinstance(value, (np.ndarray, np.generic, float, complex)):
        array = np.asarray(value)
        if array.dtype.kind == "c" or array.dtype.kind == "f" and not np.isfinite(array).all():
            raise InputError(f"{key} must hold real and finite numbers.")
        return (array.astype(int) if array.dtype.kind == "b" and array.ndim else array).tolist()
    return value


def scan_changes(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords of `Lab.scan`, as settings for the server."""
    changes = dict(keywords)
    shown = changes.get("object")
    if isinstance(shown, np.ndarray) and np.iscomplexobj(shown):
        changes["object"] = np.angle(shown)
        changes.setdefault("object_amplitude", np.abs(shown))
    for key in ("object", "object_amplitude", "reference"):
        # The server would look in its own folder. A built-in name has neither dot nor slash.
        name = changes.get(key)
        if isinstance(name, str) and set(name) & set("./\\") and os.path.isfile(name):
            changes[key] = os.path.abspath(name)
    return {"scan": plain("scan", changes)}
