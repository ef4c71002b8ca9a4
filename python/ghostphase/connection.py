"""Requests to the server."""

import http.client
import json
import threading
import time
from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode, urlsplit

from .errors import Busy, Error, Fault, InputError, Interrupted


class NotFound(InputError):
    pass


KINDS = {
    "bad_input": InputError,
    "forbidden": InputError,
    "not_found": NotFound,
    "busy": Busy,
    "fault": Fault,
    "interrupted": Interrupted,
}
# The server closes a connection after two idle seconds, and an order must not be sent twice.
LONGEST_IDLE_S = 1.0


class Connection:
    """Any thread may use it. It goes through no proxy."""

    def __init__(self, url: str, token: str) -> None:
        address = urlsplit(url)
        if address.scheme != "http" or not address.hostname:
            raise InputError(f"{url} is not an address like http://127.0.0.1:8000.")
        self.url = url
        self.token = token
        self._address = (address.hostname, address.port)
        self._lock = threading.Lock()
        self._idle: list[tuple[http.client.HTTPConnection, float]] = []

    def request(
        self,
        method: str,
        path: str,
        body: bytes | Mapping[str, Any] | None = None,
        timeout_s: float | None = None,
        **query: Any,
    ) -> bytes:
        is_binary = isinstance(body, bytes)
        headers = {
            "Authorization": f"Bearer {self.token}",
            "Content-Type": "application/octet-stream" if is_binary else "application/json",
        }
        data = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
        line = self._take_line(timeout_s)
        try:
            line.request(method, f"/v1{path}?{urlencode(query)}".rstrip("?"), data, headers)
            response = line.getresponse()
            reply = response.read()
        except (OSError, http.client.HTTPException) as error:
            line.close()
            raise Error(f"ghostphase does not answer at {self.url}: {error}") from None
        except BaseException:
            line.close()
            raise
        if response.status != 200:
            line.close()
            raise self._refusal(response.status, reply)
        with self._lock:
            self._idle.append((line, time.monotonic()))
        return reply

    def json(
        self, method: str, path: str, body: bytes | Mapping[str, Any] | None = None, **query: Any
    ) -> dict[str, Any]:
        reply: dict[str, Any] = json.loads(self.request(method, path, body, **query))
        return reply

    def close(self) -> None:
        with self._lock:
            while self._idle:
                self._idle.pop()[0].close()

    def _take_line(self, timeout_s: float | None) -> http.client.HTTPConnection:
        with self._lock:
            while self._idle and timeout_s is None:
                line, since_s = self._idle.pop()
                if time.monotonic() - since_s < LONGEST_IDLE_S and line.timeout is None:
                    return line
                line.close()
        return http.client.HTTPConnection(*self._address, timeout=timeout_s)

    def _refusal(self, status: int, reply: bytes) -> Error:
        try:
            refusal = json.loads(reply)
            return KINDS.get(refusal["kind"], Error)(refusal["error"])
        except (ValueError, KeyError, TypeError):
            return Error(f"What answers at {self.url} is not ghostphase (status {status}).")
