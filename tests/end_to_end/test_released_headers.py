"""Every header, name and member of release 0.1.0 is still there in an installed copy."""

import re
import subprocess
from pathlib import Path

import pytest
from program import PROGRAM, ROOT

BUILD = Path(PROGRAM).parents[1]


def released():
    """{header: [[kind, name, member...]]}"""
    headers = {}
    for line in (ROOT / "tests/saved/headers-0.1.0.txt").read_text().splitlines()[1:]:
        if line.startswith(" "):
            headers[next(reversed(headers))].append(line.split())
        else:
            headers[line] = []
    return headers


def checks(kind, words):
    if kind == "names":
        return [f"using ghostphase::{name};" for name in words]
    name, members = f"ghostphase::{words[0]}", words[1:]
    if kind == "class":
        return ["struct Heir : " + name + " {", *(f"using {name}::{m};" for m in members), "};"]
    if kind == "enum":
        order = zip(members, members[1:])
        return [f"static_assert({name}::{a} < {name}::{b});" for a, b in order]
    # A struct of the old fields alone has them at the same places, unless one came in between.
    fields = [f"decltype({name}::{field}) {field};" for field in members]
    places = [f"static_assert(offsetof(Old, {f}) == offsetof({name}, {f}));" for f in members]
    return ["struct Old {", *fields, "};", *places]


def compile_against(include, headers, folder):
    lines = [f'#include "{header}"' for header in headers] + ["#include <cstddef>"]
    for header, entries in headers.items():
        for kind, *words in entries:
            lines += [f"namespace check_{len(lines)} {{ // {header}", *checks(kind, words), "}"]
    (folder / "old.cpp").write_text("\n".join(lines))
    words = ["c++", "-std=c++20", "-w", "-fsyntax-only", f"-I{include}", folder / "old.cpp"]
    done = subprocess.run(words, capture_output=True, text=True)
    assert done.returncode == 0, "\n".join(re.findall(".*error.*", done.stderr))


@pytest.fixture(scope="module")
def include(tmp_path_factory):
    prefix = tmp_path_factory.mktemp("core")
    words = ["cmake", "--install", BUILD, "--component", "core", "--prefix", prefix]
    subprocess.run(words, check=True, capture_output=True)
    return prefix / "include/ghostphase"


def test_all_released_names_and_members_are_installed(include, tmp_path):
    compile_against(include, released(), tmp_path)


def test_each_old_path_leads_to_the_names_that_it_had(include):
    def text_behind(header, seen):
        text = (include / header).read_text()
        fresh = set(re.findall(r'#include "(.*)"', text)) - seen
        seen |= fresh
        return text + "".join(text_behind(other, seen) for other in fresh)

    for header, entries in released().items():
        words = set(re.findall(r"\w+", text_behind(header, {header})))
        names = {name.split("::")[-1] for name in entries[0][1:]} if entries else set()
        assert names <= words, header


def test_installed_headers_include_only_installed_ones(include):
    for header in include.rglob("*.hpp"):
        for other in re.findall(r'#include "(.*)"', header.read_text()):
            assert (include / other).exists(), f"{header.name} includes {other}"
