"""The server's routes and its guards, on a server of the test's own."""

import io
import json
import os
import signal
import socket
import subprocess
from pathlib import Path

import numpy as np
import pytest
from monitors import wait_for
from program import counts, run
from served import API, Served


@pytest.fixture
def server(tmp_path):
    with Served(tmp_path) as started:
        yield started


def npy(array):
    stream = io.BytesIO()
    np.save(stream, array)
    return stream.getvalue()


def measure(server, a, b, status=200):
    return server.ask("POST", f"/v1/measure?a_bytes={len(npy(a))}", npy(a) + npy(b), status)


def described_routes():
    return {f"{verb.upper()} {path}" for path, verbs in API["paths"].items() for verb in verbs}


def announcement(server):
    return Path(os.environ["XDG_CONFIG_HOME"]) / f"ghostphase/servers/{server.address[1]}.json"


def test_every_route_answers_as_the_openapi_file_says(server):
    ask = server.ask
    assert set(ask("GET", "/v1")["routes"]) == described_routes()
    assert ask("GET", "/v1/openapi.json") == API
    ask("GET", "/v1/live/arrays", status=404)
    assert ask("PATCH", "/v1/settings", {"scan.dwell_s": 2})["scan"]["dwell_s"] == 2
    assert measure(server, np.ones((4, 4)), np.ones((2, 2)))["coincidences"] > 9000

    number = server.start_endless_scan("slow")["number"]
    wait_for(lambda: ask("GET", f"/v1/scans/{number}")["measurements_done"] > 1)
    assert ask("POST", f"/v1/scans/{number}/pause")["state"] == "paused"
    assert ask("GET", "/v1/file?name=counts.csv").startswith(b"index,")
    assert ask("POST", f"/v1/scans/{number}/continue")["state"] == "running"
    ask("POST", f"/v1/scans/{number}/stop")
    assert server.await_idle()["scan"]["state"] == "stopped"

    server.start_scan("quick")
    first_s = server.await_idle()["scan"]["elapsed_s"]
    assert first_s == pytest.approx(128 * 2.05)
    ask("POST", "/v1/scans/resume", {"session": "quick", "extend_s": 100})
    assert server.await_idle()["scan"]["elapsed_s"] == pytest.approx(first_s + 100, abs=10)
    stream = io.BytesIO(ask("GET", "/v1/live/arrays"))
    assert json.loads(stream.readline())["arrays"][0] == "field"
    assert np.array_equal(np.load(stream), np.load(server.data / "quick/result/field.npy"))
    assert ask("GET", "/v1/live/picture.png").startswith(b"\x89PNG")
    assert ask("GET", "/v1/live/trace")["time_s"][-1] > first_s

    for notes in "abc":
        ask("POST", "/v1/queue", {"notes": notes, "settings": {"scan.size": 4}})
    assert [entry["notes"] for entry in ask("DELETE", "/v1/queue/1")["scans"]] == ["a", "c"]
    ask("POST", "/v1/queue/hold")
    ask("POST", "/v1/queue/run")
    wait_for(lambda: not ask("GET", "/v1/queue")["is_on"])
    assert server.await_idle()["scan"]["notes"] == "c"

    assert "delay" in [kind["name"] for kind in ask("GET", "/v1/calibrations")["calibrations"]]
    ask("POST", "/v1/calibrations/delay", {"dwell_s": 1})
    found = server.await_idle()["calibration"]["outcome"]
    assert "window_ps" not in ask("GET", "/v1/settings")["bench"]["counter"]
    applied = ask("POST", "/v1/settings/apply-calibration")
    assert applied["bench"]["counter"]["window_ps"] == found["window_ps"]
    ask("POST", "/v1/stop")
    assert server.routes_used == described_routes()


def test_a_served_scan_is_the_commands_scan(server, tmp_path):
    server.start_scan("s", protocol="efficient", budget_s=100)
    server.await_idle()
    recipe = {"scan.size": 8, "scan.protocol": "efficient", "scan.budget_s": 100}
    run("scan", "--out", tmp_path / "c", settings=recipe)
    for name in "counts.csv", "result/phase.csv":
        assert (server.data / "s" / name).read_bytes() == (tmp_path / "c" / name).read_bytes()


def test_a_second_job_is_told_busy_and_a_late_order_hits_nothing(server):
    earlier = server.start_scan("earlier")["number"]
    server.await_idle()
    server.start_endless_scan("first")
    assert "busy" in server.start_scan("second", status=409)
    assert "busy" in measure(server, np.ones((2, 2)), np.ones((2, 2)), 409)
    assert "busy" in server.ask("POST", "/v1/calibrations/delay", status=409)
    assert server.ask("POST", f"/v1/scans/{earlier}/stop")["state"] == "completed"
    assert server.ask("GET", "/v1/status")["scan"]["state"] == "running"
    assert not (server.data / "second").exists()


def test_all_data_want_the_token_and_watchers_only_read(server):
    assert server.address[0] == "127.0.0.1"
    assert announcement(server).stat().st_mode & 0o077 == 0
    watcher = json.loads(announcement(server).read_text())["watch_url"].split("=")[1]
    for route in described_routes():
        method, path = route.replace("{", "").replace("}", "").split()
        for header in None, "Bearer ", f"Bearer {server.token[:-1]}", server.token:
            server.ask(method, path, status=401, Authorization=header)
        if "watching" not in API["paths"][route.split()[1]][method.lower()]["summary"]:
            server.ask(method, path, status=403, Authorization=f"Bearer {watcher}")
    server.ask("GET", "/v1/status", Authorization=f"Bearer {watcher}")


def test_foreign_hosts_and_origins_are_refused(tmp_path):
    with Served(tmp_path, "serve", "--allow-host", "Bench") as server:
        for host in "elsewhere.example", "localhost.example:80", "127.0.0.1.example", "":
            server.ask("GET", "/v1/status", status=403, Host=host)
        for origin in "http://elsewhere.example", "null", "http://127.0.0.1:1":
            server.ask("POST", "/v1/stop", status=403, Origin=origin)
        server.ask("GET", "/v1/status", Origin=server.url)
        for host in "localhost:9", "bench":
            server.ask("GET", "/v1/status", Host=host)


def test_bodies_past_the_limit_and_bad_ones_are_refused(server):
    assert "32 MiB" in server.ask("POST", "/v1/scans", b" " * ((32 << 20) + 1), 413)
    assert "32 MiB" in server.ask("POST", "/v1/scans", None, 413, **{"Content-Length": "9" * 12})
    server.ask("POST", "/v1/scans", b"{}", 411, **{"Content-Encoding": "gzip"})
    for body in b"{", b"[]", b"[" * 999, b'{"notes": 1}', b'{"sesion": "x"}', b'{"settings": 1}':
        server.ask("POST", "/v1/scans", body, 400)
    assert "scan.size" in server.start_scan("s", status=400, size=7)
    assert "one length" in server.start_scan("s", status=400, object=[[1, 2], [3]])
    assert "exp(1j" in measure(server, np.full((2, 2), np.pi), np.ones((2, 2)), 400)
    assert "square" in measure(server, np.ones((2, 2)), np.ones((2, 3)), 400)
    measure(server, np.full((2, 2), np.nan), np.ones((2, 2)), 400)
    assert server.ask("GET", "/v1/status")["scan"] is None


def test_no_request_chooses_a_program_or_a_device(server):
    for key, value in {
        "counter.command": ["true"],
        "counter.library": "other.so",
        "counter.driver": "bridge",
        "slm_a.command": ["true"],
        "slm_b.display": "bridge",
    }.items():
        section, name = key.split(".")
        for changes in {f"bench.{key}": value}, {"bench": {section: {name: value}}}:
            assert key in server.ask("PATCH", "/v1/settings", changes, 403)
            for path in "/v1/scans", "/v1/queue":
                assert key in server.ask("POST", path, {"settings": changes}, 403)


def test_no_request_leaves_the_data_folder(server, tmp_path):
    run("scan", "--out", tmp_path / "outside", settings={"scan.size": 2})
    (server.data / "link").symlink_to(tmp_path)
    (server.data / "dangling").symlink_to(tmp_path / "new")
    before = sorted(tmp_path.rglob("*"))
    for name in "../new", str(tmp_path / "new"), "link/new", "no/../link/new", "dangling", "", ".":
        assert "data folder" in server.start_scan(name, status=403)
    server.ask("POST", "/v1/scans/resume", {"session": "../outside", "extend_s": 9}, 403)
    server.ask("GET", "/v1/file?session=../outside&name=counts.csv", status=403)
    assert sorted(tmp_path.rglob("*")) == before

    server.start_scan(str(server.data / "day 1/ü"))
    server.await_idle()
    for name in "../../../outside/counts.csv", tmp_path / "outside/counts.csv", "result/..":
        server.ask("GET", f"/v1/file?name={name}", status=404)


def test_clients_that_stall_or_vanish_end_nothing(server):
    number = server.start_endless_scan("s")["number"]
    head = f"Host: localhost\r\nAuthorization: Bearer {server.token}\r\n"
    beginnings = [
        "",
        "GET /v1/sta",
        f"POST /v1/scans HTTP/1.1\r\n{head}Content-Length: 99\r\n\r\n{{",
        f"GET /v1/file?name=counts.csv HTTP/1.1\r\n{head}\r\n",
    ]
    clients = []
    for text in 5 * beginnings:
        clients.append(socket.create_connection(server.address))
        clients[-1].sendall(text.encode())
    for client in clients[::3]:
        client.close()
    done = server.ask("GET", f"/v1/scans/{number}")["measurements_done"]
    wait_for(lambda: server.ask("GET", f"/v1/scans/{number}")["measurements_done"] > done + 10)

    server.process.send_signal(signal.SIGINT)
    assert server.process.wait(60) == 130
    assert json.loads((server.data / "s/session.json").read_text())["outcome"] == "stopped"
    assert len(counts(server.data / "s")) > done + 10
    assert not announcement(server).exists()


def test_a_port_in_use_is_refused(server):
    assert "--port" in run("serve", "--port", server.address[1], status=1).stderr


def test_the_page_shows_a_scan_and_its_notes_as_text(server, tmp_path):
    server.start_scan("night", notes="<b id=markup>bold</b> & <img src=x onerror=alert(1)>")
    verdict = server.await_idle()["scan"]["verdict"]

    def page(url):
        words = ["chromium", "--headless", "--disable-gpu", "--disable-quic", "--no-first-run"]
        words += ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
        words += ["--no-sandbox"] if os.geteuid() == 0 else []
        words += [f"--user-data-dir={tmp_path / 'browser'}", "--virtual-time-budget=3000"]
        done = subprocess.run([*words, "--dump-dom", url], capture_output=True, timeout=200)
        return done.stdout.decode().split("<script>")[0]

    shown = page(json.loads(announcement(server).read_text())["watch_url"])
    assert "Finished" in shown and "128 of 128 measurements" in shown
    assert verdict and verdict in shown
    assert 'src="blob:' in shown and "Coincidences: 0 to" in shown
    assert "&lt;b id=markup&gt;" in shown and '<b id="markup">' not in shown
    locked = page(server.url)
    assert "Enter the token" in locked and "night" not in locked
