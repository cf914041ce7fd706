"""Holds the includes to the list of folders in docs/architecture.md."""
import re
from pathlib import Path, PurePosixPath

ROOT = Path(__file__).parents[2]
INSTALLED = "frontends/cpp/include/barq"


def listed_folders():
    block = re.search(r"<!-- folders -->\n```\n(.*?)```", (ROOT / "docs/architecture.md").read_text(), re.S)[1]
    return [*(line.split()[0].rstrip("/") for line in block.splitlines()), INSTALLED]


def sources():
    files = [file for layer in ("engine", "query", "frontends") for file in (ROOT / layer).rglob("*.[ch]pp")]
    return {file.relative_to(ROOT).as_posix(): file.read_text() for file in files}


def folder_of(path):
    return str(PurePosixPath(path).parent)


def wrong_includes(texts, folders):
    return [
        (name, included)
        for name, text in texts.items()
        for included in re.findall(r'^#include "(.*/.*)"', text, re.M)
        if folder_of(included) not in folders[folders.index(folder_of(name)) :]
    ]


def test_the_list_has_just_the_folders_that_hold_code():
    assert sorted(listed_folders()) == sorted({folder_of(name) for name in sources()})


def test_no_include_points_up_the_list():
    assert wrong_includes(sources(), listed_folders()) == []


def test_an_include_that_points_up_or_goes_round_the_list_is_found():
    includes = ["engine/text/utf8.hpp", "engine/tree/arena.hpp", "engine/match/pattern.hpp", "../match/pattern.hpp"]
    texts = {"engine/tree/tree.hpp": "".join(f'#include "{name}"\n' for name in includes)}
    assert [included for _, included in wrong_includes(texts, listed_folders())] == includes[2:]
