"""The program's own log."""

import re
import sys

from program import counts, run

ECHO = "import sys\nfor _ in sys.stdin: print('{\"coincidences\": 12345}', flush=True)"
BRIDGE = {"bench.counter.driver": "bridge", "bench.counter.command": [sys.executable, "-c", ECHO]}
ONE_GATE = {"scan.size": 2, "scan.masks.count": 1, "scan.protocol": "cos", "bench.settle_s": 0}


def logged(home, *words, **options):
    done = run(*words, env={"XDG_CONFIG_HOME": str(home)}, **options)
    return done, (home / "ghostphase/logs/ghostphase.log").read_text()


def test_it_tells_of_devices_scans_calibrations_and_errors(tmp_path):
    logged(tmp_path, "scan", "--out", tmp_path / "s", settings={"scan.size": 4})
    logged(tmp_path, "calibrate", "delay", "--out", tmp_path / "bench.json")
    _, log = logged(tmp_path, "scan", "--out", tmp_path / "s", status=2)
    for line in (tmp_path / "s/scan.log").read_text().splitlines():
        assert re.match(r"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d  \S", line)
        assert line[21:] in log
    assert "Opened counter" in log and 'Calibration "delay":' in log
    assert re.search("error .*never overwritten", log)


def test_only_verbose_adds_the_traffic(tmp_path):
    _, log = logged(tmp_path, "scan", "--out", tmp_path / "a", settings=BRIDGE | ONE_GATE)
    assert "dwell_s" not in log
    words = ["scan", "--verbose", "--out", tmp_path / "b"]
    done, log = logged(tmp_path, *words, settings=BRIDGE | ONE_GATE)
    for text in (log, done.stderr):
        assert re.search(r"To .*dwell_s", text) and re.search(r"From .*12345", text)


def test_a_users_text_cannot_begin_a_line(tmp_path):
    forged = "".join(f"x{end}FORGED" for end in "\n\r\v\f\x1c\x85\u2028\u2029") + "\x1b[2J {} %v"
    words = ["scan", "--out", tmp_path / forged, "--notes", forged]
    _, log = logged(tmp_path, *words, settings={"scan.size": 2})
    assert "FORGED" in log and "{} %v" in log and "\x1b" not in log
    assert all(re.match(r"\d{4}-\d\d-\d\d ", line) for line in log.splitlines())


def test_a_log_that_cannot_be_written_stops_nothing(tmp_path):
    (tmp_path / "ghostphase/logs").mkdir(parents=True)
    (tmp_path / "ghostphase/logs/ghostphase.log").symlink_to("/dev/full")
    (tmp_path / "file").touch()
    for name in ("", "file"):
        env = {"XDG_CONFIG_HOME": str(tmp_path / name)}
        run("scan", "--out", tmp_path / f"s{name}", settings={"scan.size": 4}, env=env)
        assert len(counts(tmp_path / f"s{name}")) == 32


def test_it_rotates(tmp_path):
    (tmp_path / "ghostphase/logs").mkdir(parents=True)
    (tmp_path / "ghostphase/logs/ghostphase.log").write_text("old\n" * (2 << 20))
    _, log = logged(tmp_path, "devices")
    assert "old\n" not in log and "devices" in log
    assert (tmp_path / "ghostphase/logs/ghostphase.1.log").stat().st_size == 8 << 20
