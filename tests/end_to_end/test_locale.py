"""Under a locale with a decimal comma, files and device commands keep the point."""

import json
import subprocess
import sys

import pytest
from program import environment, matrix, run

ECHO_DWELL = """
import json, sys
for line in sys.stdin:
    print(json.dumps({"coincidences": 1000 * json.loads(line)["dwell_s"]}), flush=True)
"""


@pytest.fixture(scope="module", params=["de_DE", "fr_FR"])
def comma_locale(request, tmp_path_factory):
    folder, name = tmp_path_factory.mktemp("locales"), f"{request.param}.UTF-8"
    subprocess.run(["localedef", "-i", request.param, "-f", "UTF-8", folder / name], check=True)
    # The C library never frees its copy of LOCPATH, which the leak checker would report.
    env = {"LOCPATH": str(folder), "LC_ALL": name, "LSAN_OPTIONS": "detect_leaks=0"}
    said = subprocess.check_output(["locale", "decimal_point"], env=environment(**env), text=True)
    assert said.strip() == ","
    return env


def test_files_are_the_same_as_in_english(tmp_path, comma_locale):
    (tmp_path / "scan.json").write_text('{"size": 8, "dwell_s": 1.3}')
    for name, env in ("english", {"LC_ALL": "C"}), ("сессия 光 ü", comma_locale):
        run("scan", "--scan", "scan.json", "--out", name, env=env, cwd=tmp_path)
    for file in "counts.csv", "result/phase.csv":
        assert (tmp_path / name / file).read_text() == (tmp_path / "english" / file).read_text()
    assert json.loads((tmp_path / name / "session.json").read_text())["scan"]["dwell_s"] == 1.3
    run("reconstruct", name, "--out", "again", env=comma_locale, cwd=tmp_path)
    assert (
        matrix(tmp_path / "again/phase.csv") == matrix(tmp_path / "english/result/phase.csv")
    ).all()


def test_a_device_is_sent_a_decimal_point(tmp_path, comma_locale):
    counter = {"driver": "bridge", "command": [sys.executable, "-c", ECHO_DWELL]}
    settings = {"scan.size": 2, "scan.dwell_s": 0.125, "bench.counter": counter}
    run("scan", "--out", tmp_path, settings=settings, env=comma_locale)
    assert (tmp_path / "counts.csv").read_text().count(",0.125,125,") == 8
