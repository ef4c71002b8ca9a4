"""Bad gates, and files that someone has touched."""

import json
import shutil
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from mishap_bridge import FIELD, SIZE
from monitors import Monitors
from program import ROOT, counts, report, run


def saved_case(name):
    folder = ROOT.parent / "shared/cases" / name
    if not folder.exists():
        pytest.skip(f"the saved session {name} is not here")
    return folder


def left_out(summary):
    return [row["index"] for row in summary["left_out"]]


@pytest.mark.parametrize(
    "name, rows, word, most_rad",
    [
        ("clean-cos-sin", [], "None", 0.02),
        ("clean-efficient", [], "None", 0.1),
        ("blocked-beam", range(100, 105), "blocked beam", 0.09),
        ("frozen-counter", range(100, 131), "frozen counter", 0.18),
        ("one-burst", [101], "burst", 0.1),
        ("overflow-word", [101], "overflow", 0.1),
    ],
)
def test_sessions_of_the_first_release_are_judged_as_they_are(tmp_path, name, rows, word, most_rad):
    summary = report("reconstruct", saved_case(name), "--out", tmp_path)
    assert left_out(summary) == list(rows) and word in summary["verdict"]
    assert summary["phase_error_rad"] <= min(most_rad, 2 * summary["estimated_error_rad"])


def test_a_finished_session_of_the_first_release_gets_its_retakes(tmp_path):
    session = shutil.copytree(
        saved_case("blocked-beam"), tmp_path / "s", copy_function=shutil.copyfile
    )
    session.chmod(0o755)
    summary = report("resume", session)
    assert left_out(summary) == list(range(100, 105)) and summary["phase_error_rad"] < 0.024
    assert list(counts(session)["purpose"][512:]).count("retake") == 5
    assert "already complete" in run("resume", session).stdout


def test_rows_are_believed_left_out_and_restored_on_request(tmp_path):
    session, mishap = tmp_path / "s", {"bench.simulator.mishap": "room-light"}
    scan = {"scan.size": 8, "bench.simulator.mishap_at_s": 50, "bench.simulator.mishap_lasts_s": 9}
    done = run("scan", "--out", session, settings=scan | mishap)
    summary = json.loads((session / "result/summary.json").read_text())
    assert summary["verdict"] in done.stdout and "room light" in summary["verdict"]
    assert summary["verdict"] in "".join(
        ElementTree.parse(session / "result/night.svg").getroot().itertext()
    )
    bad = left_out(summary)
    assert bad == list(range(47, 57))

    again = "reconstruct", session, "--out", tmp_path / "r"
    assert left_out(report(*again, settings={"scan.reject_outliers": False})) == []
    assert (
        left_out(report(*again, "--leave-out", "3,5-6", "--restore", "47")) == [3, 5, 6] + bad[1:]
    )
    assert "--leave-out" in run(*again, "--leave-out", "6-5", status=2).stderr
    assert left_out(report("resume", session, "--leave-out", "9")) == [9] + bad
    assert counts(session)[-1]["mask"] == counts(session)[9]["mask"]

    file = session / "counts.csv"
    file.write_text(file.read_text().splitlines(keepends=True)[0])
    assert "no row with a count" in run(*again, status=2).stderr


@pytest.fixture(scope="module")
def screens(tmp_path_factory):
    with Monitors(tmp_path_factory.mktemp("screens"), SIZE, desk_width=401) as started:
        yield started


def on_monitors(screens, words, mishap, first=0, end=10**9, status=0):
    bridge = [sys.executable, "-B", Path(__file__).with_name("mishap_bridge.py"), screens.file]
    bridge += [screens.left["slm-a"], screens.left["slm-b"], mishap, first, end]
    settings = {
        "scan.size": 8,
        "scan.object": "pi-slit",
        "bench.settle_s": 0,
        "bench.give_up_s": 30 if status == 0 else 0,
        "bench.slm_a.field_px": FIELD,
        "bench.slm_b.field_px": FIELD,
        "bench.counter.driver": "bridge",
        "bench.counter.command": list(map(str, bridge)),
    }
    return report(*words, settings=screens.settings | settings, env=screens.env, status=status)


@pytest.mark.parametrize(
    "mishap, words",
    [("dead-slm-a", "SLM A does not"), ("no-pairs", "no pairs"), ("lag", "lag one")],
)
def test_a_long_scan_does_not_begin_on_a_bench_that_fails_its_check(
    screens, tmp_path, mishap, words
):
    assert words in on_monitors(screens, ("scan", "--out", tmp_path), mishap, status=1)["error"]
    assert (tmp_path / "counts.csv").read_text().count("\n") == 1


def test_a_counter_that_stays_behind_ends_the_scan_and_a_resume_mends_it(screens, tmp_path):
    failed = on_monitors(screens, ("scan", "--out", tmp_path), "lag", first=60, status=1)
    assert "one gate behind" in failed["error"]
    summary = on_monitors(screens, ("resume", tmp_path), "dark", first=40, end=50)
    assert "behind" in summary["verdict"] and "dead laser" in summary["verdict"]
    assert "No measurement is missing" in summary["verdict"] and summary["phase_error_rad"] < 0.06
