"""Inside core, a folder includes only folders on lower floors, as the manual's table has them."""

import re

from program import ROOT


def floors():
    page = (ROOT / "docs/architecture.md").read_text()
    rows = re.findall(r"^\| (\d+) \| ([^|]*) \|", page, re.MULTILINE)
    return {name: int(floor) for floor, names in rows for name in re.findall(r"`(\w+)`", names)}


def upward_includes(core):
    floor = floors()
    for file in sorted(core.rglob("*.[ch]pp")):
        own = file.relative_to(core).parts[0]
        for path in re.findall(r'^\s*#\s*include\s*["<]([^">]*)', file.read_text(), re.MULTILINE):
            other = re.match(r"core/(\w+)/", path)
            if ".." in path or other and other[1] != own and floor[other[1]] >= floor[own]:
                yield f"{file.relative_to(core)} includes {path}"


def test_every_folder_of_core_has_a_floor():
    folders = {folder.name for folder in (ROOT / "core").iterdir() if folder.is_dir()}
    assert folders - set(floors()) == set()


def test_no_include_points_up_or_sideways():
    assert list(upward_includes(ROOT / "core")) == []


def test_such_an_include_would_be_found(tmp_path):
    (tmp_path / "formats").mkdir()
    paths = ["core/base/text.hpp", "core/scan/scan.hpp", "core/masks/mask.hpp", "../lab/lab.hpp"]
    (tmp_path / "formats/a.cpp").write_text("".join(f'#include "{path}"\n' for path in paths))
    assert [line.split()[-1] for line in upward_includes(tmp_path)] == paths[1:]
