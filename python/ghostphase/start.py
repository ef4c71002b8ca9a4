"""The two ways to a Lab."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from typing import Any

from .connection import Connection
from .errors import Error, InputError
from .lab import Lab
from .program import assignments, config_folder, failure, find_program


def launch(
    bench: str | os.PathLike[str] | None = None,
    settings: Mapping[str, Any] | None = None,
    *,
    data: str | os.PathLike[str] = ".",
) -> Lab:
    """Starts the program without its window; with no bench file, on the simulated bench.

    Sessions go into the folder `data`. If this process dies, the program finishes its scan first.
    """
    words = [find_program(), "serve", "--for-parent", f"--data={os.fspath(data)}"]
    words += [] if bench is None else [f"--bench={os.fspath(bench)}"]
    with tempfile.TemporaryFile() as messages:
        # In a group of its own, so that Ctrl-C reaches this process alone.
        process = subprocess.Popen(
            words + assignments(settings or {}),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=messages,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        assert process.stdout is not None
        greeting = process.stdout.readline()
        if not greeting:
            process.communicate()
            messages.seek(0)
            raise failure(process.returncode, messages.read().decode(errors="replace"))
    server = json.loads(greeting)
    connection = Connection(server["url"], server["token"])

    def end_program() -> None:
        try:
            connection.json("POST", "/stop")
        except Error as error:
            print(error, file=sys.stderr)
        connection.close()
        if sys.platform != "win32":
            process.terminate()  # a forked child of ours may hold its input open
        process.communicate()

    return Lab(connection, end_program)


def running_servers() -> list[dict[str, Any]]:
    """A killed program leaves its file behind, so each one is asked."""
    servers = []
    for file in sorted((config_folder() / "servers").glob("*.json")):
        try:
            server = json.loads(file.read_bytes())
            connection = Connection(server["url"], server["token"])
            connection.request("GET", "", timeout_s=5)
            connection.close()
        except (OSError, ValueError, KeyError, Error):
            continue
        servers.append(server)
    return servers


def connect(url: str | None = None, token: str | None = None) -> Lab:
    """To this user's `ghostphase serve` or `gui --serve`. Give both for one on another computer."""
    if url is None or token is None:
        servers = [s for s in running_servers() if url is None or url.rstrip("/") == s["url"]]
        servers = [server for server in servers if not server.get("is_private")] or servers
        if not servers:
            raise Error(
                f"No ghostphase of yours is serving{' at ' + url if url else ''}. Start "
                "`ghostphase serve`, or choose File > Serve scripts in the window."
            )
        if len(servers) > 1:
            urls = ", ".join(server["url"] for server in servers)
            raise InputError(f"Several are serving: {urls}. Give `connect` the one that you mean.")
        url, token = str(servers[0]["url"]), token or str(servers[0]["token"])
    lab = Lab(Connection(url, token))
    lab.status()
    return lab
