"""`devices --test` as its user runs it. Each check's own failures are tried in tests/core/lab."""

import subprocess
from pathlib import Path

from program import PROGRAM, report, run


def test_an_emulated_counter_passes_and_the_report_holds_its_traffic(tmp_path):
    emulator = [Path(PROGRAM).parent / "emulate_counter", "tdc1", "--random"]
    with subprocess.Popen(emulator, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as device:
        settings = {
            "bench.counter.driver": "tdc1",
            "bench.counter.port": device.stdout.readline().decode().strip(),
            "bench.counter.timeout_s": 60,
            "bench.slm_b.display": "monitor",
            "bench.slm_b.screen": "not plugged in yet",
        }
        found = report("devices", "--test", settings=settings, cwd=tmp_path)
    assert [check["name"] for check in found["checks"] if not check["passed"]] == ["Time tags"]
    text = (tmp_path / found["report"]).read_text()
    assert "TDC1 emulator, serial 0042" in text and "pairs;counts?" in text
    assert "SLM B" not in text and len(text) < 300_000


def test_a_counter_that_does_not_open_still_leaves_a_report(tmp_path):
    command = ["sh", "-c", "echo no licence >&2"]
    settings = {"bench.counter.driver": "bridge", "bench.counter.command": command}
    done = run("devices", "--test", "--out", tmp_path / "r.txt", settings=settings, status=1)
    assert "FAILED" in done.stdout
    assert "no licence" in (tmp_path / "r.txt").read_text().partition("== Traffic")[2]
